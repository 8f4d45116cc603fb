#include "models/languages/miniprob/expression_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace surely::miniprob {
namespace {

constexpr Index max_depth = 10'000;

using Level = std::vector<std::pair<std::string_view, Op>>;

// Loosest first. As in POPACheck, division binds tighter than multiplication.
const std::vector<Level> levels{{{"||", Op::disjunction}},
                                {{"&&", Op::conjunction}},
                                {{"==", Op::equal},
                                 {"!=", Op::unequal},
                                 {"<=", Op::at_most},
                                 {">=", Op::at_least},
                                 {"<", Op::less},
                                 {">", Op::greater}},
                                {{"+", Op::add}, {"-", Op::subtract}},
                                {{"*", Op::multiply}},
                                {{"/", Op::divide}, {"%", Op::remainder}}};

Expression reading(const Scope& scope, Index variable, Offset offset) {
  const Declaration& declared = scope[variable];
  return {Op::variable,  declared.type,   {},    no_index, no_index, 0, variable, declared.is_global,
          declared.cell, declared.length, offset};
}

Expression operation(Op op, Index left, Index right, Offset offset) {
  Expression result;
  result.op = op;
  result.left = left;
  result.right = right;
  result.offset = offset;
  return result;
}

// The bits of the narrowest type of that signedness that holds the value.
slong bits_for(const Integer& value, bool is_signed) {
  if (!is_signed) return std::max<slong>(1, value.bits());
  return (value.sign() < 0 ? -value - 1 : value).bits() + 1;
}

}  // namespace

const Lexicon& lexicon() {
  static const Lexicon result{{"//"}, {{"/*", "*/"}}, "_", "", {"==", "!=", "<=", ">=", "&&", "||", "::"}};
  return result;
}

std::optional<Type> type_named(std::string_view name) {
  if (name == "bool" || name == "var") return Type{};
  if (name.size() < 2 || (name[0] != 'u' && name[0] != 's')) return {};
  Type type{0, name[0] == 's'};
  if (std::from_chars(name.data() + 1, name.data() + name.size(), type.bits).ptr != name.data() + name.size())
    return {};
  return type;
}

Type checked_type(const Scanner& scanner, Type type) {
  if (type.bits == 0 || type.bits > Type::max_bits)
    scanner.fail(fmt::format("a type has from 1 to {} bits", Type::max_bits));
  return type;
}

std::string qualified_name(Scanner& scanner, std::string_view what) {
  std::string name = scanner.name(what);
  while (scanner.accept("::")) name += "::" + scanner.name(what);
  return name;
}

Index add_variable(Expressions& pool, const Scope& scope, Index variable, Offset offset) {
  pool.push_back(reading(scope, variable, offset));
  return static_cast<Index>(pool.size() - 1);
}

Index ExpressionParser::add(Expression expression) {
  for (const Index child : {expression.left, expression.right}) {
    if (child != no_index) expression.depth = std::max(expression.depth, pool_[child].depth + 1);
  }
  if (expression.depth > max_depth) {
    source_.fail(expression.offset,
                 fmt::format("this expression chains more than the limit of {} operators", max_depth));
  }
  pool_.push_back(expression);
  return static_cast<Index>(pool_.size() - 1);
}

Index ExpressionParser::constant(Cell value, Type type, Offset offset) {
  Expression result = operation(Op::constant, no_index, no_index, offset);
  result.constant = value;
  result.type = type;
  return add(result);
}

Index ExpressionParser::scalar() { return binary(0); }

Index ExpressionParser::argument() {
  const Offset start = scanner_.offset();
  const Index variable = scope_.find(std::string(scanner_.peek_name()));
  if (variable != no_index && scope_[variable].length > 0) {
    const Index whole = reference(true);
    if (scanner_.at(",") || scanner_.at(")")) return whole;
    scanner_.seek(start);
  }
  return scalar();
}

Index ExpressionParser::target() { return reference(false); }

Index ExpressionParser::binary(std::size_t level) {
  if (level == levels.size()) return operand();
  Index left = binary(level + 1);
  for (;;) {
    const Offset offset = scanner_.offset();
    const auto found =
        std::ranges::find_if(levels[level], [&](const auto& entry) { return scanner_.accept(entry.first); });
    if (found == levels[level].end()) return left;
    const Offset right_start = scanner_.offset();
    Expression result = operation(found->second, left, binary(level + 1), offset);
    const Expression& right = pool_[result.right];
    const bool divides = right.op == Op::divide || right.op == Op::remainder;
    if (result.op == Op::multiply && divides && bracketed_ != std::pair(result.right, right_start)) {
      source_.warn(right.offset, "'/' and '%' bind tighter than '*', so a * b / c means a * (b / c); add brackets");
    }
    const Type a = pool_[result.left].type;
    const Type b = pool_[result.right].type;
    result.operands = {std::max(a.bits, b.bits), a.is_signed || b.is_signed};
    if (result.op <= Op::subtract) result.type = result.operands;
    left = add(result);
  }
}

Index ExpressionParser::operand() {
  const Scanner::Nesting nesting(scanner_);
  const Offset offset = scanner_.offset();
  if (scanner_.accept("!")) return add(operation(Op::negation, operand(), no_index, offset));
  if (scanner_.accept("true")) return constant(1, {}, offset);
  if (scanner_.accept("false")) return constant(0, {}, offset);
  if (scanner_.accept("(")) {
    const Index inner = scalar();
    scanner_.expect(")");
    bracketed_ = {inner, offset};
    return inner;
  }
  if (scanner_.at("*")) scanner_.fail("a probabilistic program has no nondeterministic choice '*'");
  if (scanner_.at_number() || scanner_.at("-") || scanner_.at("+")) return literal();
  if (scanner_.peek_name().empty()) scanner_.expected("an expression");
  return reference(false);
}

Index ExpressionParser::literal() {
  const Offset offset = scanner_.offset();
  const bool negative = scanner_.accept("-");
  if (!negative) scanner_.accept("+");
  if (!scanner_.at_number()) source_.fail(offset, "a sign must be followed by a number; write 0 - x to negate x");
  const Rational size = scanner_.number();
  if (!size.is_integer()) source_.fail(offset, "MiniProb has only integers; write a probability as {1 : 2}");
  const Integer value = negative ? -size.numerator() : size.numerator();
  const auto stated = scanner_.offset() == scanner_.previous_end() ? type_named(scanner_.peek_name()) : std::nullopt;
  const bool is_signed = stated ? stated->is_signed : value.sign() < 0;
  const slong needed = bits_for(value, is_signed);
  if (needed > Type::max_bits)
    source_.fail(offset, fmt::format("this literal is wider than the limit of {} bits", Type::max_bits));
  const Type type = stated ? checked_type(scanner_, *stated) : Type{static_cast<unsigned>(needed), is_signed};
  const std::string suffix = stated ? scanner_.name("a type") : "";
  if (needed > type.bits || (value.sign() < 0 && !is_signed)) {
    source_.fail(offset, fmt::format("{} does not fit in the type {}", value.str(), suffix));
  }
  return constant(is_signed ? static_cast<Cell>(*value.small()) : fmpz_get_ui(value.get()), type, offset);
}

Index ExpressionParser::reference(bool whole_array) {
  const Offset offset = scanner_.offset();
  const std::string name = qualified_name(scanner_, "a variable");
  const Index variable = scope_.find(name);
  if (variable == no_index) {
    if (scanner_.at("(")) {
      const bool is_draw = name == "uniform" || name == "Uniform" || name == "bernoulli" || name == "Bernoulli";
      source_.fail(offset, fmt::format("'{}(...)' cannot stand inside an expression{}", name,
                                       is_draw ? "" : suggestion(name, {"uniform", "bernoulli"})));
    }
    std::vector<std::string> known = scope_.names();
    for (const char* word : {"true", "false", "bool", "observe", "query", "else"}) {
      if (name != word) known.emplace_back(word);
    }
    source_.fail(offset, fmt::format("'{}' is not declared{}", name, suggestion(name, known)));
  }
  Expression result = reading(scope_, variable, offset);
  if (scanner_.accept("[")) {
    if (result.length == 0) source_.fail(offset, fmt::format("'{}' is not an array", name));
    result.op = Op::element;
    result.left = scalar();
    scanner_.expect("]");
  } else if (result.length > 0 && !whole_array) {
    source_.fail(offset, fmt::format("'{}' is an array, and needs an index here", name));
  }
  return add(result);
}

}  // namespace surely::miniprob
