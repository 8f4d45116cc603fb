#include "solvers/regions/boxes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "solvers/regions/notation.hpp"
#include "support/errors.hpp"
#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely::regions {
namespace {

Rational share_of(const Interval& side, const ParameterRange& range) {
  return range.lower == range.upper ? 1 : (side.upper - side.lower) / (range.upper - range.lower);
}

// Joins boxes that share a whole face, along each axis in turn.
std::vector<Box> joined(std::vector<Box> boxes) {
  for (std::size_t axis = boxes.front().size(); axis-- > 0;) {
    std::map<std::vector<Rational>, std::map<Rational, Box>> rows;
    for (Box& box : boxes) {
      std::vector<Rational> section;
      for (std::size_t other = 0; other < box.size(); ++other) {
        if (other != axis) section.insert(section.end(), {box[other].lower, box[other].upper});
      }
      const Rational start = box[axis].lower;
      rows[section].emplace(start, std::move(box));
    }

    // The boxes of a row differ only along the axis, so those that touch make one.
    boxes.clear();
    for (auto& [section, row] : rows) {
      const std::size_t first = boxes.size();
      for (auto& [start, box] : row) {
        if (boxes.size() > first && boxes.back()[axis].upper == start) {
          boxes.back()[axis].upper = box[axis].upper;
        } else {
          boxes.push_back(std::move(box));
        }
      }
    }
  }
  return boxes;
}

Region region_of(Label answer, const std::vector<Box>& boxes, const Notation& notation, int digits) {
  constexpr std::size_t most_spelled_out = 4;
  Region region{answer, static_cast<int>(boxes.front().size()), {}, {}};
  Expr::Parts conditions;
  for (const Box& box : boxes) {
    Cell& cell = region.cells.emplace_back(Cell{region.dimension, {}, notation.box(box)});
    for (const Interval& side : box) cell.sample.emplace_back(Exact::of((side.lower + side.upper) / 2, digits));
    conditions.push_back(cell.condition);
  }

  region.condition = boxes.size() > most_spelled_out ? Expr::phrase(fmt::format("in one of {} boxes", boxes.size()))
                                                     : Expr::any_of(conditions);
  return region;
}

Outline outline_of(const std::map<Label, std::vector<Box>>& regions) {
  Outline outline;
  for (const auto& [answer, boxes] : regions) {
    for (const Box& box : boxes) {
      const double left = box[0].lower.approximate(), right = box[0].upper.approximate();
      const double bottom = box.size() > 1 ? box[1].lower.approximate() : 0,
                   top = box.size() > 1 ? box[1].upper.approximate() : 1;
      outline.areas.push_back({answer, {{left, bottom}, {right, bottom}, {right, top}, {left, top}}});
    }
  }
  return outline;
}

}  // namespace

Box box_of(const std::vector<ParameterRange>& parameters) {
  return mapped(parameters, [](const ParameterRange& range) { return Interval{range.lower, range.upper}; });
}

bool holds(const Box& box, const Point& point) {
  return std::ranges::equal(box, point,
                            [](const Interval& side, const Rational& x) { return side.lower <= x && x <= side.upper; });
}

std::pair<Box, Box> halves(const Box& box, const std::vector<ParameterRange>& parameters) {
  const auto length = [&](std::size_t axis) {
    return box[axis].lower == box[axis].upper ? 0 : share_of(box[axis], parameters[axis]);
  };
  std::size_t longest = 0;
  for (std::size_t axis = 1; axis < box.size(); ++axis) {
    if (length(axis) > length(longest)) longest = axis;
  }
  std::pair result{box, box};
  result.first[longest].upper = result.second[longest].lower = (box[longest].lower + box[longest].upper) / 2;
  return result;
}

Validity validity_on(const Problem& problem, Catalogue& catalogue, BoxBounds& bounds) {
  Validity result = Validity::everywhere;
  for (const auto& [polynomials, allowed] :
       {std::pair(&problem.non_negative, cad::at_least_zero), std::pair(&problem.vanishing, cad::zero)}) {
    for (const Polynomial& polynomial : *polynomials) {
      const cad::Signs signs = bounds.signs(catalogue.add(polynomial));
      if ((signs & allowed) == 0) return Validity::nowhere;
      if ((signs & ~allowed) != 0) result = Validity::unknown;
    }
  }
  return result;
}

BoxSearch::BoxSearch(const Problem& problem)
    : problem_(problem), catalogue_(problem.constant), open_{box_of(problem.parameters)} {}

std::optional<Label> BoxSearch::test(const Box& box) {
  BoxBounds bounds(catalogue_, box);
  const Validity validity = validity_on(problem_, catalogue_, bounds);
  if (validity == Validity::nowhere) return answer::invalid;
  if (validity == Validity::unknown || !problem_.answer_on) return {};
  try {
    return problem_.answer_on(box);
  } catch (const LimitReached&) {
    has_given_up_ = true;
    return {};
  }
}

void BoxSearch::refine(std::size_t tests) {
  const Phase phase("boxes");
  const Rational finest = Rational(2).pow(-40);
  for (; tests_ < tests && !open_.empty() && !has_given_up_; note_progress(++tests_)) {
    const Box box = open_.front();
    open_.pop_front();
    const auto [first, second] = halves(box, problem_.parameters);
    const Interval& side = box[0];
    if (const auto answer = test(box)) {
      proved_.emplace_back(*answer, box);
    } else if (share_of(side, problem_.parameters[0]) <= finest) {
      proved_.emplace_back(answer::undecided, box);
    } else {
      open_.insert(open_.end(), {first, second});
    }
  }
  record_size("boxes tested", tests_);
}

Decomposition BoxSearch::result(int digits) const {
  const auto regions = std::make_shared<std::map<Label, std::vector<Box>>>();
  for (const auto& [answer, box] : proved_) (*regions)[answer].push_back(box);
  for (const Box& box : open_) (*regions)[answer::undecided].push_back(box);
  Decomposition result;
  result.is_exact = false;
  const Notation notation(problem_);
  for (auto& [answer, boxes] : *regions) {
    boxes = joined(std::move(boxes));
    result.regions.push_back(region_of(answer, boxes, notation, digits));
    for (std::size_t i = 0; answer == answer::undecided && i < boxes.size(); ++i) {
      Rational volume = 1;
      for (std::size_t axis = 0; axis < boxes[i].size(); ++axis)
        volume *= share_of(boxes[i][axis], problem_.parameters[axis]);
      result.undecided_share += volume;
    }
  }

  std::stable_partition(result.regions.begin(), result.regions.end(),
                        [](const Region& region) { return region.answer != answer::undecided; });
  result.answer_at = [regions](const Point& point) {
    for (const auto& [answer, boxes] : *regions) {
      if (answer != answer::undecided && std::ranges::any_of(boxes, [&](const Box& box) { return holds(box, point); }))
        return answer;
    }
    return answer::undecided;
  };
  result.outline = [regions] { return outline_of(*regions); };
  return result;
}

}  // namespace surely::regions
