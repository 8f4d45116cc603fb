// Arithmetic over numbers and names, kept as a tree so that it can be valued in rationals or in functions of
// parameters. The tree is stored in postfix order, so no chain of operators is too long to value.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "models/text/expressions.hpp"

namespace surely {

struct Arithmetic {
  static constexpr slong max_bits = slong{1} << 23;  // of any value on the way

  enum class Kind { number, name, negate, add, subtract, multiply, divide };
  struct Item {
    Kind kind = Kind::number;
    Offset offset = 0;
    Rational number = 0;
    std::string name = {};
  };

  std::vector<Item> postfix;
  Offset offset = 0;  // where it starts

  static Arithmetic constant(const Rational& value, Offset offset) { return {{{Kind::number, offset, value}}, offset}; }
  Arithmetic complement() const;  // 1 - this

  // Of the operators, those that cannot fail.
  template <class Ring>
  static Ring ring_operation(Kind kind, const Ring& a, const Ring& b) {
    return kind == Kind::add ? a + b : kind == Kind::subtract ? a - b : a * b;
  }

  // `leaf(item)` values a number or a name, and `apply(item, a, b)` an operator. Negation is applied as 0 - b.
  template <class Value, class Leaf, class Apply>
  Value fold(const Leaf& leaf, const Apply& apply) const {
    std::vector<Value> stack;
    for (const Item& item : postfix) {
      if (item.kind == Kind::number || item.kind == Kind::name) {
        stack.push_back(leaf(item));
      } else if (item.kind == Kind::negate) {
        stack.back() = apply(Item{Kind::subtract, item.offset}, leaf(Item{}), stack.back());
      } else {
        const Value right = std::move(stack.back());
        stack.pop_back();
        stack.back() = apply(item, stack.back(), right);
      }
    }
    return std::move(stack.back());
  }

  // Dividing by zero is an error at the operator.
  Rational value(const Source& source, const std::function<Rational(const Item& name)>& look_up) const;
};

// The table for expressions with powers. -a^b is -(a^b), and a^-b needs no brackets.
enum class Algebraic { add, subtract, multiply, divide, plus, minus, power, exp };
std::vector<Notation<Algebraic>> algebraic_operators(bool with_exp);

// Reads + and -, then * / and juxtaposition, then unary minus. `ends` tells whether the name or bracket at the scanner
// belongs to what follows, and so is no further factor.
Arithmetic read_arithmetic(Scanner& scanner, const std::function<bool(Scanner&)>& ends = nullptr);

}  // namespace surely
