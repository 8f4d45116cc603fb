// A probabilistic program with delays, compiled to a list of instructions in the order of its text.
// The start of each primitive block is a `wait`. The only backward jumps land on the test of a loop, so between two
// steps that take time the program counter only grows.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "models/forms/decisions/graph.hpp"
#include "models/forms/parameter_range.hpp"
#include "models/languages/ppd/chance.hpp"
#include "models/text/source.hpp"

namespace surely::delays {

// Integer arithmetic as code for a stack machine.
struct Expression {
  // clang-format off
  enum class Op {
    literal, variable, negate, logical_not, complement,
    multiply, divide, remainder, add, subtract, shift_left, shift_right,
    less, at_most, greater, at_least, equal, unequal, bit_and, bit_xor, bit_or,
    jump, jump_if_zero,  // to the step `operand`; the second pops its condition
    uniform,             // pops both ends
    pick                 // draws k from the distribution `operand`, and skips k steps
  };
  // clang-format on
  struct Step {
    Op op;
    Index operand = 0;
    Offset offset = 0;
    Integer value = 0;  // of a literal
  };

  std::vector<Step> code;
  bool is_random = false;
};

// The weights of a `dist`, a `bernoulli` or a probabilistic choice.
struct Distribution {
  std::vector<Index> chances;  // into Program::chances
  Offset offset = 0;
};

struct Instruction {
  enum class Kind {
    wait,     // for a time of the rate `operand`
    skip,     // one step
    assign,   // to the variable `operand`; one step
    test,     // goes to `target` if the expression is zero; one step
    observe,  // one step
    flip,     // goes to `target` if the distribution `operand` draws its second outcome
    choose,   // goes to `target` if the scheduler takes the right branch
    jump,
    stop
  };
  Kind kind = Kind::stop;
  Offset offset = 0;
  Index operand = 0;
  Index target = 0;
  Expression expression = {};

  bool takes_time() const { return kind >= Kind::skip && kind <= Kind::observe; }
};

struct Parameter : ParameterRange {
  Offset offset = 0;
};

struct Program {
  SharedSource source;
  std::vector<Parameter> parameters;  // those that no setting fixed
  std::vector<std::string> variables;
  Values initial;
  std::vector<Rational> rates;  // distinct and positive
  std::vector<Chance> chances;
  std::vector<Distribution> distributions;
  std::vector<Instruction> code;

  bool has(Instruction::Kind kind) const;
  // Refuses, at its declaration, a parameter that has no value.
  void require_no_parameters() const;
};

// A setting fixes a parameter, or overrides the initial value that an `int` declares.
using Settings = std::map<std::string, Rational>;

Program parse_program(const SharedSource& source, const Settings& settings = {});

}  // namespace surely::delays
