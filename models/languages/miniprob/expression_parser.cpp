#include "models/languages/miniprob/expression_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace surely::miniprob {
namespace {

constexpr Index max_depth = 10'000;

// As in POPACheck, division binds tighter than multiplication.
// clang-format off
const std::vector<Notation<Op>> operators{
    {{"||"}, Fixity::left, 1, Op::disjunction},
    {{"&&"}, Fixity::left, 2, Op::conjunction},
    {{"==", "="}, Fixity::left, 3, Op::equal}, {{"!="}, Fixity::left, 3, Op::unequal},
    {{"<="}, Fixity::left, 3, Op::at_most}, {{">="}, Fixity::left, 3, Op::at_least},
    {{"<"}, Fixity::left, 3, Op::less}, {{">"}, Fixity::left, 3, Op::greater},
    {{"+"}, Fixity::left, 4, Op::add}, {{"-"}, Fixity::left, 4, Op::subtract},
    {{"*"}, Fixity::left, 5, Op::multiply},
    {{"/"}, Fixity::left, 6, Op::divide}, {{"%"}, Fixity::left, 6, Op::remainder},
    {{"!"}, Fixity::prefix, 7, Op::negation},
    {{"min"}, Fixity::call, 0, Op::minimum}, {{"max"}, Fixity::call, 0, Op::maximum}};
// clang-format on

Expression reading(const Scope& scope, Index variable, Offset offset) {
  const Declaration& declared = scope[variable];
  return {Op::variable,  declared.type,   {},    no_index, no_index, 0, variable, declared.is_global,
          declared.cell, declared.length, offset};
}

Expression operation(Op op, Index left, Index right, Offset offset) {
  return {.op = op, .type = {}, .operands = {}, .left = left, .right = right, .offset = offset};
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

ExpressionParser::ExpressionParser(Scanner& scanner, Scope scope, Expressions& pool, bool is_atom)
    : ExpressionReader(scanner, operators), scope_(scope), pool_(pool), is_atom_(is_atom) {}

Index ExpressionParser::add(Expression expression) {
  for (const Index child : {expression.left, expression.right}) {
    if (child != no_index) expression.depth = std::max(expression.depth, pool_[child].depth + 1);
  }
  if (expression.depth > max_depth) {
    in_.fail(expression.offset, fmt::format("this expression chains more than the limit of {} operators", max_depth));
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

Index ExpressionParser::argument() {
  const Index variable = scope_.find(std::string(in_.peek_name()));
  Index whole = no_index;
  const auto stands_alone = [&] { return whole = reference(true), in_.at(",") || in_.at(")"); };
  const bool is_array = variable != no_index && scope_[variable].length > 0;
  const bool is_call = in_.looks_ahead([&] { return is_array && (in_.skip_token(), in_.at("(")); });
  return is_array && !is_call && in_.attempt(stands_alone) ? whole : scalar();
}

Index ExpressionParser::apply(const Use& use, Operands operands) {
  if (use.op == Op::negation) return add(operation(use.op, operands[0], no_index, use.offset));
  const Expression& last = pool_[operands.back()];
  if (use.op == Op::multiply && (last.op == Op::divide || last.op == Op::remainder) && bracketed_ != operands.back())
    in_.source().warn(last.offset, "'/' and '%' bind tighter than '*', so a * b / c means a * (b / c); add brackets");

  Index left = operands[0];
  for (const Index right : operands.subspan(1)) {
    Expression result = operation(use.op, left, right, use.offset);
    const Type a = pool_[left].type, b = pool_[right].type;
    result.operands = {std::max(a.bits, b.bits), a.is_signed || b.is_signed};
    if (use.op <= Op::subtract) result.type = result.operands;
    left = add(result);
  }
  return left;
}

void ExpressionParser::close_bracket(Index& inner) {
  in_.expect(")");
  bracketed_ = inner;
}

Index ExpressionParser::operand() {
  const Offset offset = in_.offset();
  if (in_.accept("true")) return constant(1, {}, offset);
  if (in_.accept("false")) return constant(0, {}, offset);
  if (in_.at("*")) in_.fail("a probabilistic program has no nondeterministic choice '*'");
  if (in_.at_number() || in_.at("-") || in_.at("+")) return literal();
  if (!in_.at_name()) in_.expected("an expression");
  return reference(false);
}

Index ExpressionParser::literal() {
  const Offset offset = in_.offset();
  const bool negative = in_.accept("-");
  if (!negative) in_.accept("+");
  if (!in_.at_number()) in_.fail(offset, "a sign must be followed by a number; write 0 - x to negate x");
  const Rational size = in_.number();
  if (!size.is_integer()) in_.fail(offset, "MiniProb has only integers; write a probability as {1 : 2}");
  const Integer value = negative ? -size.numerator() : size.numerator();

  // A type counts only if it touches the digits, as in 3u8.
  const auto stated = in_.offset() == in_.previous_end() ? type_named(in_.peek_name()) : std::nullopt;
  const bool is_signed = stated ? stated->is_signed : value.sign() < 0;
  const slong needed = bits_for(value, is_signed);
  if (needed > Type::max_bits)
    in_.fail(offset, fmt::format("this literal is wider than the limit of {} bits", Type::max_bits));

  const Type type = stated ? checked_type(in_, *stated) : Type{static_cast<unsigned>(needed), is_signed};
  const std::string suffix = stated ? in_.name("a type") : "";
  if (needed > type.bits || (value.sign() < 0 && !is_signed)) {
    in_.fail(offset, fmt::format("{} does not fit in the type {}", value.str(), suffix));
  }
  return constant(is_signed ? static_cast<Cell>(*value.small()) : fmpz_get_ui(value.get()), type, offset);
}

Index ExpressionParser::reference(bool whole_array) {
  const Offset offset = in_.offset();
  const std::string name = qualified_name(in_, "a variable");
  const Index variable = scope_.find(name);
  if (variable == no_index) {
    if (in_.at("(")) {
      const bool is_draw = name == "uniform" || name == "Uniform" || name == "bernoulli" || name == "Bernoulli";
      in_.fail(offset, fmt::format("'{}(...)' cannot stand inside an expression{}", name,
                                   is_draw ? "" : suggestion(name, {"uniform", "bernoulli", "min", "max"})));
    }

    std::vector<std::string> known = scope_.names();
    for (const char* word : {"true", "false", "bool", "observe", "query", "else"}) {
      if (name != word) known.emplace_back(word);
    }
    in_.fail(offset, fmt::format("'{}' is not declared{}", name, suggestion(name, known)));
  }

  Expression result = reading(scope_, variable, offset);
  if (in_.accept("[")) {
    if (result.length == 0) in_.fail(offset, fmt::format("'{}' is not an array", name));
    result.op = Op::element;
    result.left = nested();
    in_.expect("]");
  } else if (result.length > 0 && !whole_array) {
    in_.fail(offset, fmt::format("'{}' is an array, and needs an index here", name));
  }
  return add(result);
}

}  // namespace surely::miniprob
