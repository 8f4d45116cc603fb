// The answers of `termination`, `posterior` and `check`, as far as the steps of a proof give them.
#pragma once

#include "models/logic/temporal/verification.hpp"
#include "proofs/checker/verify.hpp"

namespace surely::proofs {

// What the checker built from the model, which a written proof shows.
struct RecursiveWorkings {
  std::shared_ptr<const RecursiveModel> model;
  std::optional<Equations> equations;
  std::optional<Verification> verification;
  const Equations *deciding = nullptr, *measured = nullptr;  // of the steps and of the product's steps

  bool has_product() const { return deciding != measured; }

  Variable first_added = 0;           // those before it are the model's own
  Variable first_further = no_index;  // from it on, they serve only the cost and the distribution of the time
  Buffer<Variable> time_of;           // see TerminationQuantities
  std::vector<std::pair<std::string, Variable>> quantities;  // by the key of the finding
  Variable critical = no_index;                              // of a critical component that makes the time infinite
};

// For `termination` or `posterior`.
Verified check_equations(std::shared_ptr<const RecursiveModel> model, Equations equations, const Question& question,
                         const Proof& proof);
Verified check_unbounded(const std::shared_ptr<const RecursiveModel>& model, const Question& question,
                         const Proof& proof);
Verified check_recursive(const SharedSource& source, const Question& question, const Proof& proof);

}  // namespace surely::proofs
