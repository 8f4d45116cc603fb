#include "algebra/expr.hpp"

#include <algorithm>
#include <array>

#include "support/text.hpp"

namespace surely {
namespace {

bool is_number(const Expr& expr, const Rational& value) {
  return expr.kind() == Expr::Kind::number && expr.number() == value;
}

// Whether it can be a base or a divisor without brackets.
bool is_atomic(const Expr& expr) {
  if (expr.kind() == Expr::Kind::number) return expr.number().is_integer() && expr.number().sign() >= 0;
  return expr.kind() == Expr::Kind::name || expr.kind() == Expr::Kind::call;
}

}  // namespace

Expr::Expr(Kind kind, std::string text, Parts parts, Rational number)
    : node_(std::make_shared<const Node>(Node{kind, std::move(text), std::move(parts), std::move(number)})) {}

Expr::Expr(const Rational& number) : Expr(Kind::number, "", {}, number) {}

Expr::Parts Expr::names(const std::vector<std::string>& names) {
  Parts result;
  for (const std::string& each : names) result.push_back(name(each));
  return result;
}

Expr Expr::flattened(Kind kind, const Parts& parts, const Rational& neutral) {
  Parts kept;
  for (const Expr& part : parts) {
    if (part.kind() == kind) {
      kept.insert(kept.end(), part.parts().begin(), part.parts().end());
    } else if (!is_number(part, neutral)) {
      kept.push_back(part);
    }
  }
  return kept.empty() ? neutral : kept.size() == 1 ? kept[0] : Expr(kind, "", std::move(kept));
}

Expr Expr::sum(const Parts& terms) { return flattened(Kind::sum, terms, 0); }

Expr Expr::product(const Parts& factors) {
  const bool is_zero = std::ranges::any_of(factors, [](const Expr& factor) { return is_number(factor, 0); });
  return is_zero ? Rational(0) : flattened(Kind::product, factors, 1);
}

Expr Expr::quotient(const Expr& top, const Expr& bottom) {
  return is_number(bottom, 1) || is_number(top, 0) ? top : Expr(Kind::quotient, "", {top, bottom});
}

Expr Expr::power(const Expr& base, const Rational& exponent) {
  return exponent.is_zero() ? Rational(1) : exponent.is_one() ? base : Expr(Kind::power, "", {base}, exponent);
}

std::string Expr::str(const char* power_symbol) const { return *this ? ExprPrinter(power_symbol).print(*this) : ""; }

std::string ExprPrinter::print(const Expr& expr) {
  using enum Expr::Kind;
  const Expr::Parts& parts = expr.parts();
  switch (expr.kind()) {
    case sum:
      return this->sum(parts);
    case product:
      return this->product(parts);
    case quotient:
      return bracketed(parts[0], parts[0].kind() == sum) + "/" +
             bracketed(parts[1], !is_atomic(parts[1]) && parts[1].kind() != power);
    case power:
      return this->power(bracketed(parts[0], !is_atomic(parts[0])), expr.number());
    case call:
      return this->call(expr);
    case relation:
      return joined({print(parts[0]), symbol(expr.text()), print(parts[1])}, " ");
    case interval:
      return expr.text()[0] + list(parts) + expr.text()[1];
    case conjunction:
    case disjunction:
      return junction(expr);
    case phrase:
      return symbol(expr.text()) + (parts.empty() ? "" : " " + list(parts));
    default:
      return leaf(expr);
  }
}

std::string ExprPrinter::leaf(const Expr& leaf) {
  if (leaf.kind() == Expr::Kind::number) return leaf.number().str();

  // A user may call a parameter by a word of our own formulas. SymPy reads this spelling as that parameter.
  constexpr std::array own_words{"exp", "log", "sqrt", "root", "and", "or", "in", "true", "false", "Symbol"};
  return std::ranges::count(own_words, leaf.text()) ? "Symbol('" + leaf.text() + "')" : leaf.text();
}

std::string ExprPrinter::power(const std::string& base, const Rational& exponent) {
  return exponent.is_integer() ? base + power_symbol_ + exponent.str() : base + "**(" + exponent.str() + ")";
}

std::string ExprPrinter::call(const Expr& call) { return call.text() + "(" + list(call.parts()) + ")"; }

std::string ExprPrinter::list(const Expr::Parts& parts) {
  std::vector<std::string> items;
  for (const Expr& part : parts) items.push_back(print(part));
  return joined(items, ", ");
}

std::string ExprPrinter::sum(const Expr::Parts& terms) {
  std::string text;
  for (const Expr& term : terms) {
    const std::string next = print(term);
    text += text.empty() ? next : next.starts_with('-') ? " - " + next.substr(1) : " + " + next;
  }
  return text;
}

std::string ExprPrinter::product(const Expr::Parts& factors) {
  std::string text;
  for (const Expr& factor : factors) {
    const std::string next = bracketed(factor, factor.kind() == Expr::Kind::sum);
    if (text.empty() || text == "1" || text == "-1") {
      text = text == "-1" ? "-" + next : next;
    } else {
      text += symbol("*") + (next.starts_with('-') ? "(" + next + ")" : next);
    }
  }
  return text;
}

std::string ExprPrinter::junction(const Expr& junction) {
  const bool is_conjunction = junction.kind() == Expr::Kind::conjunction;
  std::vector<std::string> items;
  for (const Expr& part : junction.parts()) items.push_back(bracketed(part, part.kind() != Expr::Kind::relation));
  return joined(items, " " + symbol(is_conjunction ? "and" : "or") + " ", symbol(is_conjunction ? "true" : "false"));
}

std::string ExprPrinter::bracketed(const Expr& expr, bool needs_brackets) {
  return needs_brackets ? "(" + print(expr) + ")" : print(expr);
}

}  // namespace surely
