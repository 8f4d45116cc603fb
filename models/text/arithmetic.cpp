#include "models/text/arithmetic.hpp"

#include <fmt/core.h>

namespace surely {
namespace {

using Kind = Arithmetic::Kind;

class ArithmeticReader {
 public:
  ArithmeticReader(Scanner& scanner, const std::function<bool(Scanner&)>& ends) : in_(scanner), ends_(ends) {}

  Arithmetic read() {
    result_.offset = in_.offset();
    sum();
    return std::move(result_);
  }

 private:
  void sum() {
    product();
    while (in_.at("+") || in_.at("-")) {
      const Offset offset = in_.offset();
      const Kind kind = in_.at("+") ? Kind::add : Kind::subtract;
      in_.seek(offset + 1);
      product();
      result_.postfix.push_back({kind, offset});
    }
  }

  void product() {
    factor();
    while (true) {
      const Offset offset = in_.offset();
      const bool divides = in_.accept("/");
      if (!divides && !in_.accept("*") && !at_juxtaposed_factor()) return;
      factor();
      result_.postfix.push_back({divides ? Kind::divide : Kind::multiply, offset});
    }
  }

  bool at_juxtaposed_factor() {
    return (in_.at_number() || in_.at("(") || !in_.peek_name().empty()) && !(ends_ && ends_(in_));
  }

  void factor() {
    const Scanner::Nesting nesting(in_);
    const Offset offset = in_.offset();
    if (in_.accept("-")) {
      factor();
      result_.postfix.push_back({Kind::negate, offset});
    } else if (in_.accept("(")) {
      sum();
      in_.expect(")");
    } else if (in_.at_number()) {
      result_.postfix.push_back({Kind::number, offset, in_.number()});
    } else {
      result_.postfix.push_back({Kind::name, offset, 0, in_.name("a number, a name or '('")});
    }
  }

  Scanner& in_;
  const std::function<bool(Scanner&)>& ends_;
  Arithmetic result_;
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
    if (item.kind == Kind::add) return a + b;
    if (item.kind == Kind::subtract) return a - b;
    if (item.kind == Kind::multiply) return a * b;
    if (b.is_zero()) source.fail(item.offset, "this divides by zero");
    return a / b;
  });
}

Arithmetic read_arithmetic(Scanner& scanner, const std::function<bool(Scanner&)>& ends) {
  return ArithmeticReader(scanner, ends).read();
}

}  // namespace surely
