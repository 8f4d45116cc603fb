#include "solvers/temporal/check.hpp"

#include "solvers/termination/returns.hpp"
#include "support/progress.hpp"

namespace surely {

CheckAnswer check_property(Verification& verification, const Demand& demand, bool quantitative,
                           CheckWitnesses* witnesses, const std::function<void(const CheckAnswer&)>& on_progress) {
  Equations& deciding = verification.deciding();
  Equations& measured = verification.measured();
  record_size("equations", measured.system.size() - 1);
  Solver solver(deciding.system, witnesses ? &witnesses->deciding : nullptr);
  Returns returns(deciding, solver, witnesses ? &witnesses->deciding : nullptr);

  CheckAnswer answer;
  const auto diverges = returns.diverging_positions();
  if (!diverges) {
    const Position stuck = returns.first_undecided();
    if (deciding.system.cap(stuck) != no_index) answer.residual = Residual::divergence(deciding, stuck);
    return answer;
  }

  Likelihood likelihood = verification.analyse(*diverges, quantitative);
  record_size("equations", measured.system.size() - 1);
  answer.almost_surely = verdict_of(!likelihood.can_fail);
  answer.almost_never = verdict_of(!likelihood.can_hold);
  answer.failing_path = std::move(likelihood.failing_path);

  if (!likelihood.can_fail || !likelihood.can_hold) {
    answer.probability = Measured::of(Exact::of(likelihood.can_hold ? 1 : 0, demand.digits), demand);
  } else if (quantitative) {
    if (on_progress) on_progress(answer);
    returns.fill_remainders();
    answer.measured = {likelihood.probability};
    Solver product_solver(measured.system, witnesses ? &witnesses->measured : nullptr);
    answer.probability =
        (&measured == &deciding ? solver : product_solver).measure_probability(likelihood.probability, demand, true);
    if (demand.threshold && answer.probability.threshold == Verdict::undecided) {
      answer.residual = {
          {likelihood.probability}, *demand.threshold, one, "the probability is " + demand.threshold->str()};
    }
  }
  return answer;
}

}  // namespace surely
