#include "solvers/delays/policy.hpp"

#include <algorithm>
#include <numeric>

#include "support/errors.hpp"
#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

enum class Decision : char { open, left, right };

class Induction {
 public:
  Induction(const Arena& arena, Objective& objective)
      : arena_(arena), objective_(objective), decisions_(arena.size(), Decision::open), equal_(arena.size()) {
    std::iota(equal_.begin(), equal_.end(), 0);
  }

  void enclose(Precision precision) {
    precision_ = precision;
    values_ = objective_.payoffs(precision);
    values_.resize(arena_.size());
    weights_ = mapped(arena_.weights, [&](const Weight& weight) { return Ball(weight.factor, precision); });
    bottom_up(arena_, [&](Index node) { visit(node); });
  }

  // Settles the open choices that count, from the bottom up. False if that takes more steps than the budget.
  bool break_ties(Coverage coverage, std::size_t budget) {
    const std::vector<bool> counts = counting_nodes(coverage);
    for (Index node = arena_.first_inner(); node < arena_.size(); ++node) {
      if (!counts[node] || !arena_.is_choice[node] || decisions_[node] != Decision::open) continue;
      const Index left = arena_.branch(node, false), right = arena_.branch(node, true);
      const Mass gap = flow(arena_, difference(unit_mass(left), unit_mass(right)), [&](Index inner) {
        if (budget == 0) return inner;
        --budget;
        if (equal_[inner] != inner) return equal_[inner];
        if (!arena_.is_choice[inner]) return spread;
        ensure(decisions_[inner] != Decision::open, "choices are settled from the bottom up");
        return arena_.branch(inner, decisions_[inner] == Decision::right);
      });
      if (budget == 0) return false;
      const int sign = objective_.sign(gap);
      budget -= std::min(budget, 8 * gap.size());
      decisions_[node] = sign > 0 ? Decision::right : Decision::left;
      if (sign == 0) equal_[std::max(left, right)] = std::min(left, right);
      record_size("exact comparisons", ++comparisons_);
    }
    return true;
  }

  Policy policy() && {
    Decisions decisions = mapped(decisions_, [](Decision decision) { return decision == Decision::right; });
    return {std::move(decisions), std::move(values_), precision_};
  }

 private:
  void visit(Index node) {
    arb_ptr value = values_[node].get();
    if (!arena_.is_choice[node]) {
      for (const Edge& edge : arena_.edges[node])
        arb_addmul(value, weights_[edge.weight].get(), values_[edge.target].get(), precision_);
      return;
    }

    arb_srcptr left = values_[arena_.branch(node, false)].get();
    arb_srcptr right = values_[arena_.branch(node, true)].get();
    Decision& decision = decisions_[node];
    if (decision == Decision::open) {
      if (left == right || arb_le(left, right)) decision = Decision::left;
      if (arb_lt(right, left)) decision = Decision::right;
    }
    if (decision == Decision::open) return arb_min(value, left, right, precision_);
    arb_set(value, decision == Decision::left ? left : right);
  }

  std::vector<bool> counting_nodes(Coverage coverage) const {
    std::vector<bool> counts(arena_.size(), coverage == Coverage::everywhere);
    counts[arena_.start] = true;
    for (Index node = arena_.size(); node-- > arena_.first_inner();) {
      if (!counts[node]) continue;
      if (decisions_[node] != Decision::open) {
        counts[arena_.branch(node, decisions_[node] == Decision::right)] = true;
      } else {
        for (const Edge& edge : arena_.edges[node]) counts[edge.target] = true;
      }
    }
    return counts;
  }

  const Arena& arena_;
  Objective& objective_;
  Precision precision_ = 0;
  std::vector<Ball> weights_, values_;
  std::vector<Decision> decisions_;
  std::vector<Index> equal_;  // an earlier node with the same value, or the node itself
  std::size_t comparisons_ = 0;
};

}  // namespace

Policy optimal_policy(const Arena& arena, Objective& objective, Coverage coverage) {
  const Phase phase("induction");
  constexpr Precision greatest_precision = 4096;  // beyond it, more exact work is the better bet
  Induction induction(arena, objective);
  std::size_t budget = arena.size() / 2 + 20'000;
  for (Precision precision = first_precision;; precision *= 3, budget *= 3) {
    induction.enclose(precision);
    if (induction.break_ties(coverage, precision * 3 > greatest_precision ? ~std::size_t{0} : budget)) break;
  }
  return std::move(induction).policy();
}

Objective::Objective(EndingValues& valuation, ExpConstant on_ending, ExpConstant on_violation)
    : valuation_(valuation), on_ending_(std::move(on_ending)), on_violation_(std::move(on_violation)) {}

Objective Objective::to_improve(EndingValues& valuation, const Conditional& reference, int direction) {
  return {valuation, reference.accepted() * direction, reference.ended * direction};
}

const std::vector<Ball>& Objective::payoffs(Precision precision) {
  const auto [entry, is_new] = payoffs_.try_emplace(precision);
  std::vector<Ball>& result = entry->second;
  if (!is_new) return result;
  const Ball on_ending = on_ending_.accurate_ball(precision), on_violation = on_violation_.accurate_ball(precision);
  const std::vector<Ball>& weights = valuation_.balls(precision);
  result.assign(weights.size(), Ball(0, precision));
  for (Index node = 1; node < weights.size(); ++node) {
    const Ball& factor = valuation_.arena().ending(node).is_violation ? on_violation : on_ending;
    arb_mul(result[node].get(), weights[node].get(), factor.get(), precision);
  }
  return result;
}

int Objective::sign(const Mass& mass) {
  const Precision precision = payoffs_.empty() ? first_precision : payoffs_.rbegin()->first;
  if (const auto sign = weighted_sum(mass, payoffs(precision), precision).sign()) return *sign;
  const Conditional exact = valuation_.of(mass);
  return sign_of_products(on_ending_, exact.ended, on_violation_, exact.violated);
}

}  // namespace surely::delays
