// The named numbers of a file, and the weights written with them: valued, checked, and grouped into distributions.
// Where a name is a free parameter, a weight becomes a symbol, and its checks are left to whoever explores the values.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "algebra/rational_function.hpp"
#include "models/forms/parameter_range.hpp"
#include "models/logic/model.hpp"
#include "models/text/arithmetic.hpp"

namespace surely {

class Weights {
 public:
  static constexpr slong max_degree = 1000;       // of a weight in the free parameters
  static constexpr std::size_t max_terms = 2000;  // of each operand on the way to one

  // `keyword` is the one that binds a name in this language.
  Weights(SharedSource source, Settings settings, std::string keyword);

  // The settings override both of these.
  void bind(const std::string& name, const Arithmetic& value);
  void declare(const ParameterRange& range, Offset place);  // a parameter without a value
  void check_settings() const;                              // once all names are bound

  bool binds(const std::string& name) const { return values_.contains(name); }
  RationalFunction value(const Arithmetic& expression) const;

  // The coefficient of each weight, and last that of what they leave of 1. `owner` names them in messages.
  std::vector<Coefficient> distribution(const std::vector<Arithmetic>& weights, const std::string& owner) const;
  std::vector<Coefficient> lossy_distribution(const std::vector<Arithmetic>& weights,
                                              const std::string& owner) const;  // warns

  // One that depends on free parameters is 0 or 1, which is all that the finiteness of a time depends on.
  Rational score(const Arithmetic& score) const;

 private:
  bool is_overridden(const std::string& name);
  const RationalFunction& look_up(const Arithmetic::Item& name) const;
  RationalFunction combine(const Arithmetic::Item& operation, const RationalFunction& a,
                           const RationalFunction& b) const;
  Coefficient coefficient(const RationalFunction& weight) const;

  SharedSource source_;
  Settings settings_;
  std::string keyword_;
  std::map<std::string, RationalFunction> values_;
};

// Reads an interval such as [0, 1/2), which must not be empty. Unless `read_end` reads them, its ends are arithmetic.
ParameterRange read_range(Scanner& scanner, std::string name, const std::function<Rational()>& read_end = nullptr);

}  // namespace surely
