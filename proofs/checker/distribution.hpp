// The expected cost and the distribution of the time, as far as the steps of a proof give them. The power series needs
// no steps beyond those for its order 0: the checker expands it again.
#pragma once

#include "models/forms/equations/costs.hpp"
#include "models/forms/equations/time_series.hpp"
#include "proofs/certificate/distribution.hpp"
#include "proofs/checker/replay.hpp"

namespace surely::proofs {

class DistributionCheck : Pinned {
 public:
  // What the steps have given for the other findings of `termination`.
  struct Facts {
    Replay& replay;
    const Question& question;
    Verdict ast;
    Number probability, time;                         // the second is over the terminating runs
    std::function<Verdict(const Threshold&)> meets;   // about the probability
    std::function<Number(const Quotient&)> value_of;  // unknown if it has no bounds
  };

  // Adds the stages, so it comes before the steps are replayed.
  DistributionCheck(Equations& equations, Variable probability, std::span<const Variable> time_of,
                    DistributionQuestion asked, const Proof& proof);

  void derive(const Facts& facts, Findings& findings) const;

 private:
  Number cost(const Facts& facts) const;
  void derive_series(const Facts& facts, DistributionAnswer& found) const;
  void derive_moments(const Facts& facts, DistributionAnswer& found) const;
  void derive_tail(const Facts& facts, DistributionAnswer& found) const;

  const System& system_;
  DistributionQuestion asked_;
  const Proof& proof_;
  std::optional<Costs> costs_;
  std::optional<TimedPart> timed_;
  std::optional<TimeSeries> series_;
  std::optional<Moments> moments_;
  Variable tilted_ = no_index;
};

}  // namespace surely::proofs
