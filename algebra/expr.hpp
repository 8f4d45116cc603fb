// Closed forms and conditions as one tree. Whatever an answer states as a formula is one of these, so that each
// rendering prints the tree and none has to read text. Values are immutable, and cheap to copy.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "algebra/rational.hpp"

namespace surely {

class Expr {
 public:
  // clang-format off
  enum class Kind {
    number, decimal, name, sum, product, quotient, power, call,
    relation, interval, conjunction, disjunction, phrase
  };
  // clang-format on
  using Parts = std::vector<Expr>;

  Expr() = default;  // no formula at all
  Expr(const Rational& number);
  static Expr decimal(std::string digits) { return {Kind::decimal, std::move(digits), {}}; }  // such as 1.5e-07
  static Expr name(std::string name) { return {Kind::name, std::move(name), {}}; }
  static Parts names(const std::vector<std::string>& names);

  // These leave out what is neutral, and take in the parts of a part of their own kind.
  static Expr sum(const Parts& terms);
  static Expr product(const Parts& factors);
  static Expr quotient(const Expr& top, const Expr& bottom);
  static Expr power(const Expr& base, const Rational& exponent);
  static Expr call(std::string function, Parts arguments) {  // exp, log, sqrt or root
    return {Kind::call, std::move(function), std::move(arguments)};
  }

  // The symbol is <, <=, =, !=, >=, > or "in". With a relation on the left it is a chain, such as 0 < p <= 1.
  static Expr relation(const Expr& left, std::string symbol, const Expr& right) {
    return {Kind::relation, std::move(symbol), {left, right}};
  }
  static Expr interval(const Expr& lower, const Expr& upper, std::string brackets = "[]") {
    return {Kind::interval, std::move(brackets), {lower, upper}};
  }
  static Expr all_of(const Parts& parts) { return parts.size() == 1 ? parts[0] : Expr(Kind::conjunction, "", parts); }
  static Expr any_of(const Parts& parts) { return parts.size() == 1 ? parts[0] : Expr(Kind::disjunction, "", parts); }
  // Our own words, and what they speak of: "a root of", then a polynomial.
  static Expr phrase(std::string words, Parts parts = {}) { return {Kind::phrase, std::move(words), std::move(parts)}; }

  explicit operator bool() const { return node_ != nullptr; }
  Kind kind() const { return node_->kind; }
  const Rational& number() const { return node_->number; }  // of a number, or the exponent of a power
  const std::string& text() const { return node_->text; }
  const Parts& parts() const { return node_->parts; }
  bool is_true() const { return kind() == Kind::conjunction && parts().empty(); }

  // As SymPy reads it, or "" for no formula. Conditions are written with "^" for whole powers.
  std::string str(const char* power_symbol = "**") const;

 private:
  struct Node {
    Kind kind;
    std::string text;
    Parts parts;
    Rational number;
  };

  Expr(Kind kind, std::string text, Parts parts, Rational number = 0);
  static Expr flattened(Kind kind, const Parts& parts, const Rational& neutral);

  std::shared_ptr<const Node> node_;
};

// Walks a tree and sets the brackets. Another notation overrides how the pieces are spelled.
class ExprPrinter {
 public:
  explicit ExprPrinter(const char* power_symbol = "**") : power_symbol_(power_symbol) {}
  virtual ~ExprPrinter() = default;

  std::string print(const Expr& expr);

 protected:
  virtual std::string leaf(const Expr& leaf);  // a number, a decimal or a name
  virtual std::string power(const std::string& base, const Rational& exponent);
  virtual std::string call(const Expr& call);
  virtual std::string symbol(const std::string& symbol) { return symbol; }  // "*", a relation, or words

  std::string list(const Expr::Parts& parts);  // with commas

 private:
  std::string sum(const Expr::Parts& terms);
  std::string product(const Expr::Parts& factors);
  std::string junction(const Expr& junction);
  std::string bracketed(const Expr& expr, bool needs_brackets);

  const char* power_symbol_;
};

}  // namespace surely
