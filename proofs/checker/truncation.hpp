// Encloses the answer about an infinite program by those about its finite part, closed in two ways. The lower closure
// gives the rim the least that it can have, and the upper one the most that a supermartingale allows. Every quantity is
// monotone in what the rim gets, under every scheduler.
#pragma once

#include <set>

#include "models/forms/affine/supermartingale.hpp"
#include "models/forms/chains/unfolding.hpp"
#include "proofs/certificate/certificate.hpp"
#include "proofs/certificate/findings.hpp"

namespace surely::proofs {

class Truncation {
 public:
  // A supermartingale that does not cover the whole rim is dropped, and so is one for a scheduler that this adversary
  // would not want.
  Truncation(Unfolding open, std::optional<Supermartingale> supermartingale, Question question);

  // A posterior needs only the upper closure, in which the rim is the remainder, and its steps bound the values
  // that it can lead to.
  std::size_t closure_count() const { return is_posterior() ? 1 : 2; }
  // The closure whose scheduler attains its bound whatever it does beyond the rim: the one that is worse for it.
  std::size_t attained() const { return terminates() == question_.angelic ? closure_count() - 1 : 0; }
  Unfolding closure(std::size_t index) const;
  Question question_of(std::size_t index) const;
  Findings combined(const std::vector<Findings>& closures) const;

  bool terminates() const { return supermartingale_ && supermartingale_->proves_termination(); }
  bool has_supermartingale() const { return supermartingale_.has_value(); }
  Argument argument() const;

 private:
  bool is_posterior() const { return open_.outcomes > 0; }
  Prospects prospects(const Unfolding::Rim& rim) const;
  Integer value_of_rim() const;
  Rational horizon() const;

  Findings termination(const Findings& low, const Findings& high) const;
  void add_distribution(Findings& findings, const Findings& low) const;
  std::set<Integer> listed_values() const;
  Findings posterior(const Findings& high) const;

  Unfolding open_;
  std::optional<Supermartingale> supermartingale_;
  Question question_;
};

}  // namespace surely::proofs
