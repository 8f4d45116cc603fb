// The free parameters of a recursive model, and the functions of them that its weights are.
//
// A model is loaded once with every function taken to be positive, which finds them all. It is loaded again for each
// set of functions that can vanish together, since those rules are then absent.
#pragma once

#include <unordered_map>
#include <vector>

#include "algebra/rational_function.hpp"
#include "models/forms/equations/coefficients.hpp"
#include "models/forms/parameter_range.hpp"
#include "support/idioms.hpp"

namespace surely {

class Parameters {
 public:
  std::vector<ParameterRange> ranges;  // parameter i is the variable i
  std::vector<bool> vanishes;          // of each symbol; empty while the functions are being found

  // Of each symbol. The model is valid where none of these is negative, and no divisor is zero.
  const std::vector<RationalFunction>& functions() const { return functions_; }
  const std::vector<Polynomial>& divisors() const { return divisors_; }

  Index find(const std::string& name) const;  // no_index if it is not free
  std::vector<std::string> names() const { return mapped(ranges, &ParameterRange::name); }

  Coefficient coefficient(const RationalFunction& weight);  // of one that is not constant
  void note_divisor(const Polynomial& divisor);

 private:
  std::vector<RationalFunction> functions_;
  std::unordered_map<RationalFunction, Index, RationalFunction::Hash> symbols_;
  std::vector<Polynomial> divisors_;
};

}  // namespace surely
