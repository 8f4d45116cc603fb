#include "solvers/delays/objective.hpp"

namespace surely::delays {

Objective::Objective(Valuation& valuation, ExpConstant on_ending, ExpConstant on_violation)
    : valuation_(valuation), on_ending_(std::move(on_ending)), on_violation_(std::move(on_violation)) {}

Objective Objective::to_improve(Valuation& valuation, const Conditional& reference, int direction) {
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
