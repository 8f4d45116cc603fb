#include "solvers/delays/parametric/regions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <set>

#include "algebra/bracket.hpp"
#include "solvers/regions/boxes.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

using regions::Box;
using regions::BoxBounds;
using regions::Label;
namespace answer = regions::answer;

constexpr std::size_t few_contenders = 32, many_contenders = 1024;
constexpr slong highest_degree = 50'000;  // in the power of e; factoring is dense, and cannot be interrupted

int least_sign(cad::Signs signs) { return (signs & cad::negative) != 0 ? -1 : (signs & cad::zero) != 0 ? 0 : 1; }
int greatest_sign(cad::Signs signs) { return (signs & cad::positive) != 0 ? 1 : (signs & cad::zero) != 0 ? 0 : -1; }

Box box_at(const regions::Point& point) {
  return mapped(point, [](const Rational& value) { return regions::Interval{value, value}; });
}

}  // namespace

DelayRegions::DelayRegions(ParametricGraph model, const Query& query)
    : query_(query),
      arena_(std::move(model), query.bound, query.adversary),
      catalogue_(arena_.constant),
      envelope_((query.adversary.by_words() ? word_envelope : history_envelope)(arena_, catalogue_)),
      problem_{arena_.parameters, arena_.constant, {}, arena_.vanishing} {
  BoxBounds whole(catalogue_, regions::box_of(problem_.parameters));
  std::set<Index> seen;
  for (const Polynomial& chance : arena_.chances) {
    const Index index = catalogue_.add(chance);
    if (seen.insert(index).second && least_sign(whole.signs(index)) < 0) problem_.non_negative.push_back(chance);
  }

  problem_.polynomials = [this](const cad::Settings& settings) { return separating_polynomials(settings.work_limit); };
  problem_.answers_at = [this](const regions::Sample& sample) { return answers_at(sample); };
  problem_.answer_on = [this](const Box& box) { return answer_on(box); };
}

Box DelayRegions::enlarged(const Box& core) const {
  Box box;
  for (std::size_t i = 0; i < core.size(); ++i) {
    const Rational overlap = (core[i].upper - core[i].lower) / 32;
    box.push_back({std::max(core[i].lower - overlap, problem_.parameters[i].lower),
                   std::min(core[i].upper + overlap, problem_.parameters[i].upper)});
  }
  return box;
}

// A box is halved while that may drop a polynomial: while it has several, or one that may have no root in it.
std::vector<Polynomial> DelayRegions::separating_polynomials(double work_limit) {
  const Phase phase("dropping schedulers");
  const std::size_t dimension = problem_.parameters.size();
  const std::size_t most_boxes = 1500, fine_depth = dimension == 1 ? 12 : 7 * dimension, greatest_depth = 40;
  const double last_work = catalogue_.work() + work_limit;
  std::set<Index> factors;
  patches_.clear();
  std::deque<std::pair<Box, std::size_t>> open{{regions::box_of(problem_.parameters), 0}};
  for (std::size_t boxes = 1; !open.empty(); open.pop_front()) {
    if (catalogue_.work() > last_work) throw LimitReached("comparing the schedulers needs more work than the limit");
    const auto& [core, depth] = open.front();
    const Box box = enlarged(core);
    BoxBounds bounds(catalogue_, box);
    if (regions::validity_on(problem_, catalogue_, bounds) == regions::Validity::nowhere) continue;
    const bool is_last = depth == greatest_depth || boxes > 8 * most_boxes;
    auto contenders = envelope_->contenders(box, is_last ? many_contenders : few_contenders);
    if (!contenders && is_last)
      throw LimitReached(fmt::format("more than {} schedulers compete near one point", many_contenders));
    if (contenders) {
      const std::vector<Index> own = separating_factors(*contenders, bounds);
      const bool is_plain =
          own.empty() || (own.size() == 1 && (factors.contains(own[0]) || changes_sign_at_corners(own[0], box)));
      if (is_plain || depth >= fine_depth || boxes > most_boxes) {
        factors.insert(own.begin(), own.end());
        patches_.push_back({core, box, std::move(*contenders)});
        continue;
      }
    }
    auto [first, second] = regions::halves(core, problem_.parameters);
    open.emplace_back(std::move(first), depth + 1);
    open.emplace_back(std::move(second), depth + 1);
    note_progress(boxes += 2);
  }

  record_size("patches", patches_.size());
  std::vector<Polynomial> result;
  for (const Index factor : factors) {
    result.push_back(catalogue_[factor]);
    if (!arena_.constant || result.back().degree(arena_.constant->variable) <= highest_degree) continue;
    throw LimitReached(fmt::format("a boundary's degree in {} is beyond the limit of {}", arena_.constant->expr().str(),
                                   highest_degree));
  }
  return result;
}

// A factor of one weak sign can vanish only on faces of the box. Those lie outside its core, or are ends of the ranges.
std::vector<Index> DelayRegions::separating_factors(const std::vector<Contender>& contenders, BoxBounds& bounds) {
  std::set<Index> polynomials, factors;
  for (const Contender& contender : contenders) {
    if (query_.threshold) {
      if (bounds.signs(margin(contender.strategy)) == cad::negative) return {};
      polynomials.insert(margin(contender.strategy));
    } else {
      for (const Condition& condition : contender.conditions) polynomials.insert(condition.polynomial);
    }
  }

  for (const Index polynomial : polynomials) {
    if (!bounds.may_change_sign(polynomial)) continue;
    for (const auto& power : catalogue_.factors(polynomial).powers) {
      if (bounds.may_change_sign(power.first)) factors.insert(power.first);
    }
  }
  return {factors.begin(), factors.end()};
}

bool DelayRegions::changes_sign_at_corners(Index polynomial, const Box& box) {
  constexpr std::size_t most_axes = 6;
  unsigned signs = cad::no_sign;
  for (std::size_t corner = 0; corner < std::size_t{1} << std::min(box.size(), most_axes); ++corner) {
    regions::Point point;
    for (std::size_t i = 0; i < box.size(); ++i)
      point.push_back(corner >> (i % most_axes) & 1 ? box[i].upper : box[i].lower);
    signs |= cad::only(BoxBounds(catalogue_, box_at(point)).at_centre(polynomial).sign().value_or(0));
  }
  return (signs & cad::not_zero) == cad::not_zero;
}

const DelayRegions::Patch& DelayRegions::patch_of(const regions::Sample& sample) const {
  for (Precision accuracy = 64;; accuracy = doubled(accuracy)) {
    regions::Point below, above;
    for (Variable variable = 0; variable < problem_.parameters.size(); ++variable) {
      const Ball value = sample.cells.coordinate(sample.cell, variable, accuracy);
      below.push_back(std::max(value.lower().rational().value(), problem_.parameters[variable].lower));
      above.push_back(std::min(value.upper().rational().value(), problem_.parameters[variable].upper));
    }
    for (const Patch& patch : patches_) {
      if (!regions::holds(patch.core, below)) continue;
      regions::Point further = above;  // so that the sample is not on an upper face
      for (std::size_t i = 0; i < further.size(); ++i)
        further[i] = std::min(2 * above[i] - below[i], problem_.parameters[i].upper);
      if (regions::holds(patch.box, further)) return patch;
    }
  }
}

std::vector<Label> DelayRegions::answers_at(const regions::Sample& sample) {
  std::map<Index, int> signs;
  const auto sign_of = [&](Index polynomial) {
    return memoised(signs, polynomial, [&] { return sample.sign(catalogue_[polynomial]); });
  };

  const std::vector<Contender>& contenders = patch_of(sample).contenders;
  if (query_.threshold) {
    int least = 1;
    for (std::size_t i = 0; i < contenders.size() && least >= 0; ++i)
      least = std::min(least, sign_of(margin(contenders[i].strategy)));
    return {meets_threshold(least) ? answer::yes : answer::no};
  }

  std::vector<Label> result;
  for (const auto& [strategy, conditions] : contenders) {
    if (std::ranges::all_of(conditions,
                            [&](const Condition& each) { return sign_of(each.polynomial) * each.sign >= 0; }))
      result.push_back(answer_of(strategy));
  }
  return result;
}

std::optional<Label> DelayRegions::answer_on(const Box& box) {
  const auto contenders = envelope_->contenders(box, few_contenders);
  if (!contenders) return {};
  if (!query_.threshold) {
    const auto is_first = [&](const Contender& each) { return each.strategy == contenders->front().strategy; };
    return std::ranges::all_of(*contenders, is_first) ? std::optional(answer_of(contenders->front().strategy))
                                                      : std::nullopt;
  }

  BoxBounds bounds(catalogue_, box);
  int least = 1, greatest = 1;
  for (const Contender& contender : *contenders) {
    least = std::min(least, least_sign(bounds.signs(margin(contender.strategy))));
    greatest = std::min(greatest, greatest_sign(bounds.signs(margin(contender.strategy))));
  }
  for (int sign = least; sign < greatest; ++sign) {
    if (meets_threshold(sign) != meets_threshold(greatest)) return {};
  }
  return meets_threshold(greatest) ? answer::yes : answer::no;
}

Label DelayRegions::answer_of(Index strategy) {
  if (const auto known = answers_.find(strategy); known != answers_.end()) return known->second;
  const Prospect& own = envelope_->outcome(strategy);
  const auto is_equal = [&](Index other) { return excess(own, envelope_->outcome(other)).is_zero(); };
  const auto place = static_cast<Index>(std::ranges::find_if(representatives_, is_equal) - representatives_.begin());
  if (place == representatives_.size()) representatives_.push_back(strategy);
  return answers_[strategy] = answer::first_own + place;
}

Index DelayRegions::margin(Index strategy) {
  return memoised(margins_, strategy, [&] {
    const Prospect& own = envelope_->outcome(strategy);
    return catalogue_.add((own.ended - own.accepted() * query_.threshold->bound) * query_.adversary.direction());
  });
}

bool DelayRegions::meets_threshold(int least_margin) const {
  return query_.threshold->accepts(least_margin * query_.adversary.direction());
}

const Prospect& DelayRegions::outcome(Label answer) const {
  return envelope_->outcome(representatives_.at(answer - answer::first_own));
}

Scheduler DelayRegions::scheduler(Label answer) const {
  return envelope_->scheduler(representatives_.at(answer - answer::first_own));
}

Conditional DelayRegions::value(Label answer, const regions::Point& point) const {
  const Prospect& own = outcome(answer);
  return {regions::value_at(own.ended, point, arena_.constant),
          regions::value_at(own.violated, point, arena_.constant)};
}

Label DelayRegions::optimal_at(const regions::Point& point) {
  const auto contenders = envelope_->contenders(box_at(point), many_contenders);
  if (!contenders) throw LimitReached(fmt::format("more than {} schedulers compete at one point", many_contenders));
  const auto holds = [&](const Condition& each) {
    return regions::value_at(catalogue_[each.polynomial], point, arena_.constant).sign() * each.sign >= 0;
  };
  const auto best = std::ranges::find_if(
      *contenders, [&](const Contender& each) { return std::ranges::all_of(each.conditions, holds); });
  ensure(best != contenders->end(), "some contender is optimal at each valid point");
  return answer_of(best->strategy);
}

}  // namespace surely::delays
