// The probability of a temporal property. Its two verdicts need only the graph and which positions can diverge.
#pragma once

#include "models/forms/equations/writers.hpp"
#include "models/logic/temporal/verification.hpp"
#include "solvers/fixpoint/solver.hpp"

namespace surely {

struct CheckAnswer {
  Verdict almost_surely = Verdict::undecided, almost_never = Verdict::undecided;
  Measured probability;  // unknown in a qualitative check, unless it is 0 or 1
  std::vector<Position> failing_path;
  std::optional<Residual> residual;  // about the deciding equations if the verdicts are open, else the measured ones
  std::vector<Variable> measured;    // the variable of the probability, if it has one
};

struct CheckWitnesses {
  Witnesses deciding, measured;  // the second stays empty if the two equations are the same
};

CheckAnswer check_property(Verification& verification, const Demand& demand, bool quantitative,
                           CheckWitnesses* witnesses = nullptr,
                           const std::function<void(const CheckAnswer&)>& on_progress = {});

}  // namespace surely
