// The meaning of SMT-LIB terms. A Boolean term is a formula. A real one is a list of polynomials, each with the
// condition under which it is the value; there is more than one only after an ite.
#pragma once

#include <map>
#include <span>
#include <variant>

#include "models/languages/smtlib/s_expression.hpp"
#include "models/languages/smtlib/script.hpp"

namespace surely::smt {

struct Case {
  cad::Formula condition;
  Polynomial value;
};
using Cases = std::vector<Case>;
using Value = std::variant<cad::Formula, Cases>;

// The operators of the theory, applied to operands that have their values already.
struct Application {
  const Source& source;
  const Expression& term;
  std::vector<Value> operands;

  static std::vector<std::string> operators();
  Value value() const;
  Rational constant(std::size_t operand, const std::string& complaint) const;
  void expect_count(std::size_t least, std::size_t most) const;
  const cad::Formula& formula(std::size_t operand) const;
  const Cases& real(std::size_t operand) const;
};

// The names in scope, and what they stand for.
class Terms {
 public:
  explicit Terms(const Source& source) : source_(source) {}

  Variable declare(const Expression& name, const Expression& sort);
  void define(const Expression& name, const Expression& parameters, const Expression& sort, const Expression& body);
  void define_sort(const Expression& name, const Expression& sort);
  cad::Formula formula(const Expression& term);

  // Writes each (exp c) of the script's formula as a power of one constant.
  void finish(Script& script) const;

 private:
  struct Function {
    std::vector<std::pair<std::string, bool>> parameters;  // each with whether it is Boolean
    bool is_boolean;
    Expression body;
    bool is_quoted;  // its name is, so it takes the place of no reserved word
  };
  using Scope = std::multimap<std::string, Value>;  // the last of a name hides the others

  bool is_boolean_sort(const Expression& sort) const;
  const std::string& symbol(const Expression& name) const;
  const std::string& new_name(const Expression& name) const;
  std::span<const Expression> pairs(const Expression& list, const char* shape) const;
  Value fresh(const std::string& name, bool is_boolean);
  Value of_sort(const Expression& term, bool is_boolean);
  Value evaluate(const Expression& term);
  Value look_up(const Expression& name) const;
  Value bind(const Expression& term);
  Value annotated(const Expression& term);
  Value call(const Expression& term, const Function& function);
  Value exponential(const Application& application);
  [[noreturn]] void unknown_name(const Expression& name, bool is_applied) const;

  const Source& source_;
  std::vector<Symbol> variables_;
  std::map<Rational, Variable> exponentials_;
  std::map<std::string, bool> sorts_{{"Real", false}, {"Bool", true}};
  std::map<std::string, Value> globals_;
  std::map<std::string, Function> functions_;
  Scope locals_;
  std::size_t depth_ = 0, calls_ = 0;
};

}  // namespace surely::smt
