// SMT-LIB 2 scripts over the reals, read into one formula, and formulas written back.
// A Boolean unknown is a real one that counts as true where it is positive.
#pragma once

#include <string>
#include <vector>

#include "algebra/cad/formula.hpp"
#include "models/text/source.hpp"

namespace surely::smt {

struct Symbol {
  std::string name;
  bool is_boolean = false;
};

// What the variables of a formula are called.
struct Vocabulary {
  std::vector<Symbol> variables;
  std::optional<cad::PowerOfE> constant = {};

  Expr::Parts names() const;  // for Formula::expr
};

struct Script {
  cad::Formula formula;  // all its assertions
  Vocabulary vocabulary;
  std::vector<Variable> declared;  // in the file's order
  bool asks_for_model = false;
};

Script read_script(Source& source);

std::string term_text(const cad::Formula& formula, const Vocabulary& vocabulary);

}  // namespace surely::smt
