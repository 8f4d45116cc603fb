// A model together with a temporal property, reduced to two questions that the one solver answers: which positions can
// diverge, and the value of one variable.
#pragma once

#include <optional>

#include "models/logic/temporal/acceptance.hpp"
#include "models/logic/temporal/property.hpp"

namespace surely {

struct PathStep {
  std::optional<Place> place;
  std::string description;
};

class Verification {
 public:
  // A formula is evaluated backwards on the model's chain. It goes through an automaton if there is no chain, or on
  // request; then it must be LTL. The model must outlive the result.
  static Verification of_formula(const RecursiveModel& model, const Formula& written, bool through_automaton);
  static Verification of_automaton(const RecursiveModel& model, const SharedSource& automaton);
  explicit Verification(Product product);

  Equations& deciding() { return plain_ ? *plain_ : product_->equations; }  // whose divergence `analyse` needs
  // Where the probability is; it may be the same.
  Equations& measured() { return product_ ? product_->equations : *plain_; }

  Likelihood analyse(const std::vector<bool>& diverges, bool quantitative);  // once

  const Account& account() const { return account_; }  // after `analyse`

  // With no more than that many steps; the middle of a longer path is left out.
  std::vector<PathStep> describe(const std::vector<Position>& path, std::size_t most);

 private:
  Verification(Chain chain, Formula formula, Version version);

  std::optional<Product> product_;
  std::optional<Equations> plain_;
  std::optional<Formula> formula_;
  Version version_ = latest_version;
  Account account_;
};

}  // namespace surely
