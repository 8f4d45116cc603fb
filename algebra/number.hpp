// What an answer can be: a proved verdict, or a number that is exact, enclosed, infinite or unknown.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "algebra/ball.hpp"
#include "algebra/expr.hpp"

namespace surely {

enum class Verdict { no, yes, undecided };

inline Verdict verdict_of(bool holds) { return holds ? Verdict::yes : Verdict::no; }
const char* name_of(Verdict verdict);

// The true value lies in [lower, upper], and both are finite.
struct Enclosure {
  Dyadic lower, upper;

  static Enclosure of(const Ball& ball) { return {ball.lower(), ball.upper()}; }
  bool has_digits(int digits) const;  // narrow enough to print with that many significant digits
};

// An exact value, by as many of these descriptions as exist.
struct Exact {
  Enclosure enclosure;
  std::optional<Rational> rational;
  Expr closed_form;                         // if there is one
  std::vector<Integer> minimal_polynomial;  // of an irrational algebraic number, constant term first

  static Exact of(const Rational& value, int digits);
  Expr polynomial(const Expr& variable) const;  // the minimal one
};

struct Unknown {};
struct Infinite {};
using Number = std::variant<Unknown, Enclosure, Exact, Infinite>;

const Enclosure* enclosure_of(const Number& number);  // null if it is unknown or infinite

Precision precision_for(int digits);  // with some guard bits

// Raises the precision until the ball has the digits. The value must not be zero, unless the ball is exactly that.
Enclosure enclose(const std::function<Ball(Precision)>& evaluate, int digits);

// Decimal bounds, rounded outward, of a number that has an enclosure. They get a digit more where the
// promised width needs it.
struct Decimals {
  std::string lower, upper;
};
Decimals decimals(const Number& number, int digits);
Expr decimal_interval(const Number& number, int digits);

enum class Relation { less, at_most, equal, at_least, greater };

// A question such as ">= 1/2".
struct Threshold {
  Relation relation = Relation::equal;
  Rational bound;

  static std::optional<Threshold> parse(std::string_view text);
  std::string str() const;

  bool accepts(int sign) const;  // given the sign of the value less the bound
  // The answer for all the signs from one to the other, if it is the same.
  std::optional<bool> accepts_alike(int least, int greatest) const;
  // Undecided if the enclosure straddles the bound and the number is not known to be rational.
  Verdict decide(const Number& number) const;
};

}  // namespace surely
