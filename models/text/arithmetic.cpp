#include "models/text/arithmetic.hpp"

#include <fmt/core.h>

namespace surely {
namespace {

using Kind = Arithmetic::Kind;

const std::vector<Notation<Kind>> arithmetic_operators{{{"+"}, Fixity::left, 1, Kind::add},
                                                       {{"-"}, Fixity::left, 1, Kind::subtract},
                                                       {{"/"}, Fixity::left, 2, Kind::divide},
                                                       {{"*", ""}, Fixity::left, 2, Kind::multiply},
                                                       {{"-"}, Fixity::prefix, 3, Kind::negate}};

struct ArithmeticReader : ExpressionReader<Kind, Emitted> {
  ArithmeticReader(Scanner& scanner, const std::function<bool(Scanner&)>& at_end)
      : ExpressionReader(scanner, arithmetic_operators), ends(at_end), result{{}, scanner.offset()} {}

  bool is_operator(const Use& use) override {
    return !use.spelling.empty() || ((in_.at_number() || in_.at("(") || in_.at_name()) && !(ends && ends(in_)));
  }

  Emitted operand() override {
    const Offset offset = in_.offset();
    if (in_.at_number()) return emit({Kind::number, offset, in_.number()});
    return emit({Kind::name, offset, 0, in_.name("a number, a name or '('")});
  }

  Emitted apply(const Use& use, Operands) override { return emit({use.op, use.offset}); }

  Emitted emit(Arithmetic::Item item) {
    result.postfix.push_back(std::move(item));
    return {};
  }

  const std::function<bool(Scanner&)>& ends;
  Arithmetic result;
};

}  // namespace

Arithmetic Arithmetic::complement() const {
  Arithmetic result = constant(1, offset);
  result.postfix.insert(result.postfix.end(), postfix.begin(), postfix.end());
  result.postfix.push_back({Kind::subtract, offset});
  return result;
}

Rational Arithmetic::value(const Source& source, const std::function<Rational(const Item&)>& look_up) const {
  const auto leaf = [&](const Item& item) { return item.kind == Kind::name ? look_up(item) : item.number; };
  return fold<Rational>(leaf, [&](const Item& item, const Rational& a, const Rational& b) {
    if (a.bits() + b.bits() > max_bits) {
      source.fail(item.offset, fmt::format("this value is larger than the limit of {} bits", max_bits));
    }
    if (item.kind != Kind::divide) return ring_operation(item.kind, a, b);
    if (b.is_zero()) source.fail(item.offset, "this divides by zero");
    return a / b;
  });
}

std::vector<Notation<Algebraic>> algebraic_operators(bool with_exp) {
  using enum Algebraic;
  std::vector<Notation<Algebraic>> table{{{"+"}, Fixity::left, 1, add},         {{"-"}, Fixity::left, 1, subtract},
                                         {{"*"}, Fixity::left, 2, multiply},    {{"/"}, Fixity::left, 2, divide},
                                         {{"+"}, Fixity::prefix, 3, plus},      {{"-"}, Fixity::prefix, 3, minus},
                                         {{"^", "**"}, Fixity::right, 4, power}};
  if (with_exp) table.push_back({{"exp"}, Fixity::call, 0, Algebraic::exp, 1});
  return table;
}

Arithmetic read_arithmetic(Scanner& scanner, const std::function<bool(Scanner&)>& ends) {
  ArithmeticReader reader(scanner, ends);
  reader.read();
  return std::move(reader.result);
}

}  // namespace surely
