#include "models/languages/ppd/expression_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace surely::delays {
namespace {

using Op = Expression::Op;

struct Operator {
  std::string_view symbol;
  int power;
  Op op;  // `jump` for the two that may skip their right side
};

constexpr std::array<Operator, 19> operators{{{"||", 1, Op::jump},
                                              {"&&", 2, Op::jump},
                                              {"|", 3, Op::bit_or},
                                              {"^", 4, Op::bit_xor},
                                              {"&", 5, Op::bit_and},
                                              {"==", 6, Op::equal},
                                              {"!=", 6, Op::unequal},
                                              {"<=", 7, Op::at_most},
                                              {">=", 7, Op::at_least},
                                              {"<", 7, Op::less},
                                              {">", 7, Op::greater},
                                              {"<<", 8, Op::shift_left},
                                              {">>", 8, Op::shift_right},
                                              {"+", 9, Op::add},
                                              {"-", 9, Op::subtract},
                                              {"*", 10, Op::multiply},
                                              {"/", 10, Op::divide},
                                              {"%", 10, Op::remainder},
                                              {"mod", 10, Op::remainder}}};

constexpr std::array<std::string_view, 12> keywords{"skip", "halt",  "observe", "if",   "else",      "while",
                                                    "true", "false", "mod",     "unif", "bernoulli", "dist"};

}  // namespace

bool is_keyword(std::string_view name) { return std::ranges::find(keywords, name) != keywords.end(); }

ExpressionParser::Variable& ExpressionParser::variable(const std::string& name, Offset offset) {
  if (is_keyword(name)) in_.source().fail(offset, fmt::format("'{}' is a keyword, not a variable", name));
  if (parameters_.contains(name))
    in_.source().fail(offset, fmt::format("'{}' is a parameter, so it can stand only in a probability", name));
  const auto [entry, is_new] = variables_.try_emplace(name, Variable{static_cast<Index>(variables_.size()), offset});
  if (is_new) {
    program_.variables.push_back(name);
    program_.initial.emplace_back(0);
  }
  return entry->second;
}

Index ExpressionParser::assigned_variable(const std::string& name, Offset offset) {
  Variable& found = variable(name, offset);
  found.is_assigned = true;
  return found.index;
}

void ExpressionParser::warn_of_unassigned() const {
  constexpr int most_warnings = 10;
  std::vector<std::string> assigned;
  for (const auto& [name, entry] : variables_) {
    if (entry.is_assigned) assigned.push_back(name);
  }
  int count = 0;
  for (const auto& [name, entry] : variables_) {
    if (entry.is_assigned || ++count > most_warnings) continue;
    program_.source->warn(entry.first_use,
                          fmt::format("'{}' is never assigned, so it is always 0{}", name, suggestion(name, assigned)));
  }
}

Index ExpressionParser::emit(Op op, Offset offset, Index operand) {
  result_.code.push_back({op, operand, offset});
  return static_cast<Index>(result_.code.size() - 1);
}

void ExpressionParser::emit_literal(Integer value, Offset offset) {
  result_.code.push_back({Op::literal, 0, offset, std::move(value)});
}

Expression ExpressionParser::integer(std::string_view place) {
  result_ = {};
  place_ = place;
  conditional();
  if (in_.at("=")) in_.fail("'=' is not an operator; compare with '=='");
  return result_;
}

void ExpressionParser::conditional() {
  const Scanner::Nesting nesting(in_);
  binary(1);
  const Offset offset = in_.offset();
  if (!in_.accept("?")) return;
  const Index to_second = emit(Op::jump_if_zero, offset);
  conditional();
  const Index to_end = emit(Op::jump, offset);
  in_.expect(":");
  land(to_second);
  conditional();
  land(to_end);
}

void ExpressionParser::binary(int least_power) {
  unary();
  for (;;) {
    const auto* found = std::ranges::find_if(operators, [&](const Operator& each) { return in_.at(each.symbol); });
    if (found == operators.end() || found->power < least_power) return;
    const Offset offset = in_.offset();
    in_.expect(found->symbol);
    const Scanner::Nesting nesting(in_);
    if (found->op == Op::jump) {
      short_circuit(found->symbol == "&&", found->power, offset);
    } else {
      binary(found->power + 1);
      emit(found->op, offset);
    }
  }
}

// a && b is `a ? !!b : 0`, and a || b is `!a ? !!b : 1`.
void ExpressionParser::short_circuit(bool is_and, int power, Offset offset) {
  if (!is_and) emit(Op::logical_not, offset);
  const Index to_constant = emit(Op::jump_if_zero, offset);
  binary(power + 1);
  emit(Op::logical_not, offset);
  emit(Op::logical_not, offset);
  const Index to_end = emit(Op::jump, offset);
  land(to_constant);
  emit_literal(is_and ? 0 : 1, offset);
  land(to_end);
}

void ExpressionParser::unary() {
  std::vector<Op> prefixes;
  const Offset offset = in_.offset();
  for (;;) {
    if (in_.accept("-")) {
      prefixes.push_back(Op::negate);
    } else if (in_.accept("!")) {
      prefixes.push_back(Op::logical_not);
    } else if (in_.accept("~")) {
      prefixes.push_back(Op::complement);
    } else if (!in_.accept("+")) {
      break;
    }
  }
  primary();
  for (; !prefixes.empty(); prefixes.pop_back()) emit(prefixes.back(), offset);
}

void ExpressionParser::primary() {
  const Offset offset = in_.offset();
  if (in_.accept("(")) {
    conditional();
    if (in_.at("=")) in_.fail("'=' is not an operator; compare with '=='");
    return in_.expect(")");
  }
  if (in_.at_number()) {
    const Rational value = in_.number();
    if (!value.is_integer())
      in_.source().fail(offset, fmt::format("variables hold integers, and {} is none", value.str()));
    return emit_literal(value.numerator(), offset);
  }
  const std::string name = in_.name("an expression");
  if (name == "true" || name == "false") return emit_literal(name == "true" ? 1 : 0, offset);
  if (name == "unif" || name == "bernoulli" || name == "dist") return draw(name, offset);
  if (in_.at("(")) {
    const std::string hint =
        name == "uniform" ? "; did you mean 'unif'?" : suggestion(name, {"unif", "bernoulli", "dist"});
    in_.source().fail(offset, fmt::format("there is no function '{}'{}", name, hint));
  }
  emit(Op::variable, offset, variable(name, offset).index);
}

void ExpressionParser::draw(const std::string& name, Offset offset) {
  if (!place_.empty())
    in_.source().fail(offset, fmt::format("{} cannot sample; only an assignment can use '{}'", place_, name));
  result_.is_random = true;
  in_.expect("(");
  if (name == "unif") {
    conditional();
    in_.expect(",");
    conditional();
    emit(Op::uniform, offset);
  } else if (name == "bernoulli") {
    emit(Op::pick, offset, two_outcomes());
    const Index to_one = emit(Op::jump, offset);
    emit_literal(0, offset);
    const Index to_end = emit(Op::jump, offset);
    land(to_one);
    emit_literal(1, offset);
    land(to_end);
  } else {
    weighted_arms(offset);
  }
  in_.expect(")");
}

// The arms come first, and after them the draw with its table of jumps back to them.
void ExpressionParser::weighted_arms(Offset offset) {
  const Index to_draw = emit(Op::jump, offset);
  std::vector<Chance> weights;
  std::vector<Offset> offsets;
  std::vector<Index> starts, exits;
  do {
    offsets.push_back(in_.offset());
    weights.push_back(chance());
    in_.expect(":");
    starts.push_back(static_cast<Index>(result_.code.size()));
    conditional();
    exits.push_back(emit(Op::jump, offset));
  } while (in_.accept(",") && !in_.at(")"));
  if (!in_.at(")")) in_.expected("',' or ')'");
  land(to_draw);
  emit(Op::pick, offset, add_distribution(std::move(weights), offsets, offset));
  for (const Index start : starts) emit(Op::jump, offset, start);
  for (const Index exit : exits) land(exit);
}

}  // namespace surely::delays
