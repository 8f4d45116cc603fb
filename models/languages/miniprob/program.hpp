// A MiniProb program after parsing: names resolved, types fixed, and each function a list of instructions.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "models/languages/common/weights.hpp"
#include "models/text/declarations.hpp"

namespace surely::miniprob {

using Cell = std::uint64_t;  // a value, extended to 64 bits by the sign of its type

struct Type {
  static constexpr unsigned max_bits = 64;
  unsigned bits = 1;
  bool is_signed = false;

  Cell wrap(Cell value) const {
    const unsigned spare = max_bits - bits;
    return is_signed ? static_cast<Cell>(static_cast<std::int64_t>(value << spare) >> spare) : value << spare >> spare;
  }
  Integer integer(Cell value) const;
  std::string name() const { return (is_signed ? "s" : "u") + std::to_string(bits); }
  bool operator==(const Type&) const = default;
};

struct Declaration {
  static constexpr Index max_length = 1 << 16;
  std::string name;
  Type type;
  Index length = 0;  // of an array; 0 for a scalar
  bool is_global = false;
  bool copied_back = false;  // a parameter marked &
  Index cell = 0;            // its first, among the globals or in the frame

  Index cells() const { return length ? length : 1; }
};

enum class Op : std::uint8_t {
  constant,
  variable,
  element,
  negation,
  divide,
  remainder,
  multiply,
  minimum,
  maximum,
  add,
  subtract,
  equal,
  unequal,
  less,
  at_most,
  greater,
  at_least,
  conjunction,
  disjunction
};

struct Expression {
  Op op = Op::constant;
  Type type;
  Type operands;                            // to which a binary operator converts both sides
  Index left = no_index, right = no_index;  // the index of an element is `left`
  Cell constant = 0;
  Index variable = no_index;  // see Scope
  bool is_global = false;     // these three repeat the declaration, for speed
  Index cell = 0, length = 0;
  Offset offset = 0;
  Index depth = 1;

  // Evaluation, on any thread, leaves these marks for warn_of_wraps. They only rise, so the order does not matter.
  mutable bool overflows = false;        // the result of its operator does not fit in its type
  mutable std::uint8_t narrowed_to = 0;  // twice the bits, plus 1 if signed, of a type that its value does not fit in
};

using Expressions = std::vector<Expression>;

struct Weight {
  Index numerator, denominator;  // expressions
  Rational scale = 1;            // of their quotient: the value of a formula in parameters, or 0 if these are free
  std::optional<Arithmetic> free_formula = {};
};

struct Instruction {
  enum Kind : std::uint8_t {
    assign,   // target := one of the operands, by the weights; the last takes what is left
    uniform,  // target := a value from the first operand to the second
    branch,   // goes to `otherwise` if the operand is zero
    jump,     // to `otherwise`
    observe,
    tick,  // adds the operand to the cost
    call,
    query,
    finish
  } kind = finish;
  Offset offset = 0;
  Index target = no_index;  // an expression: a variable or an element
  std::vector<Index> operands = {};
  std::vector<Weight> weights = {};
  bool excludes_end = false;
  Index otherwise = no_index;
  Index callee = no_index;

  bool calls() const { return kind == call || kind == query; }
  bool is_random() const { return kind == uniform || !weights.empty(); }
};

struct Variables {
  std::vector<Declaration> list;
  std::unordered_map<std::string, Index> by_name;
  Index cells = 0;
};

struct Function {
  std::string name;
  Index parameters = 0;  // the first locals
  Variables locals;
  Index entry = 0, finish = 0;  // its first and last instruction
};

struct Program {
  SharedSource source;
  Header header;
  std::shared_ptr<Weights> parameters;
  Variables globals;
  std::vector<Function> functions;  // the first is the entry
  Names function_names;             // in the same order
  std::vector<Instruction> code;
  Expressions expressions;
};

// The variables that a function sees, numbered with the globals first.
struct Scope {
  const Variables* globals;
  const Variables* locals;

  Scope(const Program& program, Index function);  // no_index for the globals alone
  Index global_count() const { return static_cast<Index>(globals->list.size()); }
  Index size() const { return global_count() + static_cast<Index>(locals->list.size()); }
  const Declaration& operator[](Index variable) const {
    return variable < global_count() ? globals->list[variable] : locals->list[variable - global_count()];
  }
  Index find(const std::string& name) const;  // no_index if it is not declared
  std::vector<std::string> names() const;
};

// Adds the variables that an expression reads, possibly with repeats.
void collect_variables(const Expressions& pool, Index expression, std::vector<Index>& variables);

// Replaces each `include = "path";` by that file. In includes.cpp.
void expand_includes(Source& source);
Program parse_program(const SharedSource& source, const Settings& settings = {});

// In translation.cpp. The outcomes of a posterior tell apart the values of the expression when the entry function
// returns.
Equations termination_equations(const std::shared_ptr<const Program>& program);
Equations posterior_equations(const std::shared_ptr<const Program>& program, const SharedSource& expression,
                              Version version);
Chain observed_chain(const std::shared_ptr<const Program>& program, const std::vector<Atom>& atoms);

// In simulator.cpp.
Simulator make_simulator(const Program& program, const std::vector<Atom>& atoms);

}  // namespace surely::miniprob
