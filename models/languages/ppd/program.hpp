// A pGCL program, with or without delays, compiled to a list of instructions in the order of its text.
// The start of each primitive block is a `wait`. The only backward jumps land on the head of a loop. Arguments and
// results pass through hidden globals, so a `call` and a `leave` move no data; a call only saves the locals.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "models/forms/decisions/graph.hpp"
#include "models/forms/parameter_range.hpp"
#include "models/languages/ppd/chance.hpp"
#include "models/text/source.hpp"

namespace surely::delays {

// Arithmetic as code for a stack machine. Without its jumps and its `pick`s, the code is the expression in postfix.
struct Expression {
  // clang-format off
  enum class Op {
    literal, variable, parameter, negate, logical_not, complement, absolute,
    multiply, divide, exact_divide, remainder, power, add, subtract, shift_left, shift_right, minimum, maximum,
    less, at_most, greater, at_least, equal, unequal, bit_and, bit_xor, bit_or,
    uniform, binomial,
    // These pass their operand on, or fail. The first three guard a store in the variable `operand`.
    whole, not_below, not_above, cost, success,
    select,              // ends c ? a : b
    mix,                 // ends the arms of the distribution `operand`; with no_index, their weights follow the arms
    jump, jump_if_zero,  // to the step `operand`; the second pops its condition
    pick                 // draws k from the distribution `operand`, or else from weights that it pops, and skips k steps
  };
  // clang-format on
  struct Step {
    Op op;
    Index operand = 0;
    Offset offset = 0;
    Index arity = 0;
    Rational value = 0;  // of a literal, or the bound of a guard
  };

  std::vector<Step> code;
  bool is_random = false;
  SharedSource source = {};

  // `visit(step, operands)` gives the value of each step in turn. Both branches of a choice are valued.
  template <class Value, class Visit>
  Value fold(const Visit& visit) const {
    std::vector<Value> stack;
    for (const Step& step : code) {
      if (step.op >= Op::jump) continue;
      const std::size_t first = stack.size() - step.arity;
      Value result = visit(step, std::span(stack).subspan(first));
      stack.erase(stack.begin() + first, stack.end());
      stack.push_back(std::move(result));
    }
    return std::move(stack.back());
  }

  bool reads(Index variable) const;
  bool can_fail() const;  // for some values of the variables
};

// The weights of a `dist`, a `bernoulli` or a probabilistic choice, unless they read variables.
struct Distribution {
  std::vector<Index> chances;  // into Program::chances
  Offset offset = 0;
};

struct Instruction {
  enum class Kind {
    wait,     // for a time of the rate `operand`
    skip,     // one step
    assign,   // to the variable `operand`; one step
    test,     // goes to `target` if the expression, which may draw, is zero; one step
    observe,  // one step
    flip,     // goes to `target` if the distribution `operand` draws its second outcome
    choose,   // goes to `target` if the scheduler takes the right branch
    jump,
    stop,
    tick,  // adds the expression to the cost
    call,  // runs from `target` to a `leave`
    leave
  };
  Kind kind = Kind::stop;
  Offset offset = 0;
  Index operand = 0;
  Index target = 0;
  Expression expression = {};
  bool is_free = false;   // the text does not show it, so it takes no step
  Index site = no_index;  // of the call in whose place it is written out

  bool takes_time() const { return kind >= Kind::skip && kind <= Kind::observe && !is_free; }
  bool draws() const { return kind == Kind::flip || expression.is_random; }
  bool has_target() const { return kind == Kind::test || (kind >= Kind::flip && kind <= Kind::jump); }
};

struct CallSite {
  Offset offset;
  Index outer;  // the site of that call itself
};

struct Parameter : ParameterRange {
  Offset offset = 0;
};

struct Type {
  std::optional<Integer> least = {}, greatest = {};
  bool is_local = false;   // a call saves it
  bool is_hidden = false;  // the compiler made it
};

struct Program {
  SharedSource source;
  bool is_probably = false;                   // it has the spelling of the Probably front end
  std::vector<Parameter> parameters;          // those that no setting fixed
  std::map<std::string, Rational> constants;  // and the parameters that one did
  std::vector<std::string> variables;
  std::vector<Type> types;
  Values initial;
  std::vector<Rational> rates;  // distinct and positive
  std::vector<Chance> chances;
  std::vector<Distribution> distributions;

  // The main statements, and then the recursive procedures. The others are written out in place of their calls.
  std::vector<Instruction> code;
  Index first_procedure = 0;
  std::vector<CallSite> sites;

  std::string query;                            // of the file's first ?Ex or ?Pr
  std::optional<Diagnostic> not_for_deadlines;  // the first thing that has no meaning under a clock

  bool has(Instruction::Kind kind) const;
  std::vector<bool> loop_heads() const;
  // Refuses, at its declaration, a parameter that has no value.
  void require_no_parameters() const;
};

// A setting fixes a parameter, or overrides the value of a constant or the initial value of a declared variable.
using Settings = std::map<std::string, Rational>;

Program parse_program(const SharedSource& source, const Settings& settings = {});

// A question's expression over the globals, which draws nothing. In it, `=` also compares.
Expression parse_query(const Program& program, const SharedSource& source, Offset begin = 0, Offset end = ~Offset{0});

}  // namespace surely::delays
