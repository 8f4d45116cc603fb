#include "solvers/regions/cells.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "solvers/regions/notation.hpp"
#include "support/errors.hpp"
#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely::regions {
namespace {

bool is_valid(const Problem& problem, const Sample& sample) {
  return std::ranges::all_of(problem.non_negative, [&](const Polynomial& each) { return sample.sign(each) >= 0; }) &&
         std::ranges::all_of(problem.vanishing, [&](const Polynomial& each) { return sample.sign(each) == 0; });
}

// Cells of higher dimension go first, so that a cell with several right answers can join one of their regions.
void answer_cells(const Problem& problem, AnsweredCells& answered) {
  const Phase phase("answering cells");
  const std::vector<cad::Cell>& cells = answered.cad.cells();
  answered.answers.assign(cells.size(), no_index);
  std::set<Label> taken;
  std::size_t done = 0;
  for (auto dimension = static_cast<int>(problem.parameters.size()); dimension >= 0; --dimension) {
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      if (cells[cell].dimension != dimension) continue;
      const Sample sample{answered.cad, cell};
      const std::vector<Label> right =
          is_valid(problem, sample) ? problem.answers_at(sample) : std::vector{answer::invalid};
      ensure(!right.empty(), "every cell has an answer");
      const auto rank = [&](Label candidate) {
        const auto is_beside = [&](int side) {
          const auto other = answered.neighbour(cell, side);
          return other && answered.answers[*other] == candidate;
        };
        return std::tuple(!is_beside(-1), !is_beside(1), !taken.contains(candidate), candidate);
      };
      taken.insert(answered.answers[cell] = std::ranges::min(right, {}, rank));
      note_progress(++done);
    }
  }
}

// With one parameter, conditions are intervals between named points.
class Line {
 public:
  Line(const AnsweredCells& answered, const std::vector<Polynomial>& polynomials, Notation& notation, int digits)
      : answered_(answered),
        polynomials_(polynomials),
        notation_(notation),
        digits_(digits),
        range_(answered.parameters[0]),
        name_(notation.names()[0]) {}

  Boundary point(std::size_t cell) const {
    Boundary result{answered_.cad.sample(cell, digits_)[0], {}};
    const auto* exact = std::get_if<Exact>(&result.value);
    if (exact && exact->closed_form) return result;
    if (exact && !exact->minimal_polynomial.empty()) {
      result.polynomial = exact->polynomial(name_);
      return result;
    }

    const std::vector<int>& signs = answered_.cad.cells()[cell].signs;
    for (std::size_t i = 0; i < signs.size() && !result.polynomial; ++i) {
      if (signs[i] == 0 && !polynomials_[i].is_zero()) result.polynomial = notation_.exact(polynomials_[i]);
    }
    return result;
  }

  // Of the cells from the first to the last. Unless it `is_whole`, it leaves out the ends of the range.
  Expr interval(std::size_t first, std::size_t last, bool is_whole) {
    if (first == last && is_point(first)) return Expr::relation(name_, "=", end(first, -1));
    const bool has_lower = is_whole || answered_.neighbour(first, -1),
               has_upper = is_whole || answered_.neighbour(last, 1);
    if (!has_lower && !has_upper) return Expr::all_of({});
    if (!has_upper) return Expr::relation(name_, is_point(first) ? ">=" : ">", end(first, -1));
    const Expr left = has_lower ? Expr::relation(end(first, -1), is_point(first) ? "<=" : "<", name_) : name_;
    return Expr::relation(left, is_point(last) ? "<=" : "<", end(last, 1));
  }

  Expr condition(const std::vector<bool>& chosen) {
    Expr::Parts intervals;
    for (std::size_t first = 0; first < chosen.size(); ++first) {
      if (!chosen[first]) continue;
      std::size_t last = first;
      while (last + 1 < chosen.size() && chosen[last + 1]) ++last;
      intervals.push_back(interval(first, last, false));
      first = last;
    }
    return Expr::any_of(intervals);
  }

 private:
  bool is_point(std::size_t cell) const { return answered_.cad.cells()[cell].dimension == 0; }

  Expr end(std::size_t cell, int side) {
    const auto place = is_point(cell) ? std::optional(cell) : answered_.neighbour(cell, side);
    if (!place) return side < 0 ? range_.lower : range_.upper;
    return memoised(names_, *place, [&] { return notation_.root(point(*place), digits_); });
  }

  const AnsweredCells& answered_;
  const std::vector<Polynomial>& polynomials_;
  Notation& notation_;
  int digits_;
  const ParameterRange& range_;
  Expr name_;
  std::map<std::size_t, Expr> names_;  // of the points
};

// With one parameter, each run of cells with one answer is shown as an open interval and the ends that it holds.
void add_line(const AnsweredCells& answered, Line& line, std::map<Label, Region*>& regions, Decomposition& result,
              int digits) {
  const std::vector<cad::Cell>& cells = answered.cad.cells();
  for (std::size_t first = 0; first < cells.size(); ++first) {
    std::size_t last = first;
    while (cells[first].dimension == 1 && last + 2 < cells.size() && !answered.is_border(last + 1)) last += 2;
    regions[answered.answers[first]]->cells.push_back(
        {cells[first].dimension, answered.cad.sample(first, digits), line.interval(first, last, true)});
    if (answered.is_border(first)) result.boundaries.push_back(line.point(first));
    first = last;
  }
}

}  // namespace

cad::Formula domain_of(const std::vector<ParameterRange>& parameters) {
  std::vector<cad::Formula> bounds;
  for (Variable variable = 0; variable < parameters.size(); ++variable) {
    const ParameterRange& range = parameters[variable];
    const Polynomial value = Polynomial::variable(variable);
    bounds.emplace_back(value, range.includes_lower ? Relation::at_least : Relation::greater, range.lower);
    bounds.emplace_back(value, range.includes_upper ? Relation::at_most : Relation::less, range.upper);
  }
  return cad::Formula::all_of(bounds);
}

std::optional<std::size_t> AnsweredCells::neighbour(std::size_t cell, int side) const {
  const std::size_t other = side < 0 ? cell - 1 : cell + 1;
  if (other >= cad.cells().size()) return {};
  const auto &here = cad.cells()[cell].positions, &there = cad.cells()[other].positions;
  return std::equal(here.begin(), here.end() - 1, there.begin()) ? std::optional(other) : std::nullopt;
}

bool AnsweredCells::is_border(std::size_t cell) const {
  const auto differs = [&](int side) {
    const auto other = neighbour(cell, side);
    return other && answers[*other] != answers[cell];
  };
  return cad.cells()[cell].positions.back() % 2 == 1 && (differs(-1) || differs(1));
}

Decomposition exact_decomposition(const Problem& problem, std::vector<Polynomial> polynomials,
                                  const SearchLimits& effort) {
  const cad::Settings settings{problem.constant, effort.work_limit};
  const std::size_t dimension = problem.parameters.size();
  record_size("polynomials", polynomials.size());
  for (const auto* more : {&problem.non_negative, &problem.vanishing})
    polynomials.insert(polynomials.end(), more->begin(), more->end());
  const Phase phase("decomposing");
  const auto answered = std::make_shared<AnsweredCells>(
      AnsweredCells{{polynomials, {dimension, domain_of(problem.parameters), settings, true}}, problem.parameters});
  const std::vector<cad::Cell>& cells = answered->cad.cells();
  record_size("cells", cells.size());
  answer_cells(problem, *answered);

  const Phase describing("describing regions");
  Decomposition result;
  Notation notation(problem);
  Line line(*answered, polynomials, notation, effort.digits);
  std::map<Label, Region*> regions;
  result.regions.reserve(cells.size());
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const Label answer = answered->answers[cell];
    if (!regions.contains(answer)) {
      const std::vector<bool> chosen = mapped(answered->answers, [&](Label other) { return other == answer; });
      Expr condition = dimension == 1 ? line.condition(chosen) : notation.formula(answered->cad.describe(chosen));
      regions[answer] = &result.regions.emplace_back(Region{answer, 0, std::move(condition), {}});
    }
    Region& region = *regions[answer];
    region.dimension = std::max(region.dimension, cells[cell].dimension);
    if (dimension > 1)
      region.cells.push_back({cells[cell].dimension, answered->cad.sample(cell, effort.digits),
                              notation.cell(answered->cad.condition(cell, notation.names()))});
  }

  if (dimension == 1) add_line(*answered, line, regions, result, effort.digits);
  result.definitions = notation.definitions();
  result.answer_at = [answered](const Point& point) { return answered->answers[answered->cad.locate(point).value()]; };
  result.outline = [answered] { return outline_of(*answered); };
  return result;
}

}  // namespace surely::regions
