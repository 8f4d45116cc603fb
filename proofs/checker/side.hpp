// The latest lower, or the latest upper, bound of every variable of a system; and f at those bounds.
// Each is kept as a ShortFloat, rounded outward, and once more in full only if that loses something.
#pragma once

#include "models/forms/equations/system.hpp"
#include "proofs/checker/short_float.hpp"

namespace surely::proofs {

class Side {
 public:
  Side(const System& system, bool up, Precision precision) : system_(system), up_(up), precision_(precision) {}

  void follow_system();  // new variables start at 0, or at infinity

  bool is_long(Variable variable) const { return variable < is_long_.size() && is_long_[variable]; }
  Dyadic operator[](Variable variable) const { return is_long(variable) ? long_[variable] : short_[variable].dyadic(); }
  ShortFloat rounded(Variable variable) const { return short_[variable]; }
  void set(Variable variable, const Dyadic& value);  // which is not negative
  void set(Variable variable, ShortFloat value);

  // The weight of a coefficient times two factors, added to the sum.
  void add_product(Dyadic& sum, Index coefficient, const Dyadic& a, const Dyadic& b) const;
  void add_product(ShortFloat& sum, Index coefficient, ShortFloat a, ShortFloat b,
                   int bits = ShortFloat::max_bits) const;

  Dyadic value_of(Variable variable) const;
  ShortFloat short_value_of(Variable variable, int bits = ShortFloat::max_bits) const;

 private:
  const System& system_;
  bool up_;
  Precision precision_;  // of operations on Dyadic; at least 64
  std::vector<ShortFloat> short_, short_weights_;
  std::vector<Dyadic> long_, weights_;
  std::vector<bool> is_long_;
};

}  // namespace surely::proofs
