// Writes polynomials over Q(e), boxes and conditions so that people can read them.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "solvers/regions/decomposition.hpp"

namespace surely::regions {

class Notation {
 public:
  explicit Notation(const Problem& problem);

  const std::vector<std::string>& names() const { return names_; }  // by variable, the constant included

  std::string exact(const Polynomial& polynomial) const;  // as SymPy reads it
  std::string approximate(const Polynomial& polynomial) const;
  std::string box(const Box& box) const;

  // These give short names to what would be long, and add them to the definitions.
  std::string formula(const cad::Formula& formula);
  std::string cell(const std::string& condition);  // from cad::Decomposition::condition
  std::string root(const Boundary& root, int digits);
  const std::vector<Definition>& definitions() const { return definitions_; }

 private:
  std::string monomial(const std::vector<ulong>& powers, const char* power_symbol) const;
  std::string define(char letter, const std::string& exact, const std::string& approximate);
  Polynomial scaled(const Polynomial& polynomial) const;

  std::vector<std::string> names_;
  std::optional<cad::PowerOfE> constant_;
  std::vector<Definition> definitions_;
  std::map<std::pair<std::string, std::string>, std::size_t> defined_;
  std::map<char, std::size_t> counts_;
};

}  // namespace surely::regions
