// The one parser of expressions. A language gives it a table of operators, reads its own operands, and says what an
// operator makes of them. Operators are applied in postfix order.
#pragma once

#include <optional>
#include <span>

#include "models/text/scanner.hpp"

namespace surely {

enum class Fixity {
  prefix,       // - a. It reaches as far as the operators that bind tighter, so with a low power it takes in the rest
  left,         // a - b - c is (a - b) - c
  right,        // a ^ b ^ c is a ^ (b ^ c)
  flat,         // a & b & c is one operation on all three
  conditional,  // a ? b : c, which groups to the right
  call          // f(a, b). Without the bracket the word is left to be a name
};

// A row of a table. The first one that fits is taken.
template <class Op>
struct Notation {
  std::vector<std::string_view> spellings;  // symbols or words; an empty one is juxtaposition
  Fixity fixity;
  int power;  // the greater binds tighter
  Op op;
  std::size_t arity = 0;  // of a call; 0 for two or more
};

struct Emitted {};  // the value of an expression, for a language that writes postfix code as it goes

template <class Op, class Value>
class ExpressionReader {
 public:
  using Table = std::vector<Notation<Op>>;
  using Operands = std::span<Value>;

  // An operator where it stands in the text.
  struct Use {
    const Notation<Op>* notation;
    Op op;
    std::string_view spelling;
    Offset offset;
    std::size_t operands = 0;  // read so far
    std::size_t note = 0;      // for the language, from `before_operand` to `apply`
  };

  ExpressionReader(Scanner& scanner, const Table& table) : in_(scanner), table_(table) {}
  virtual ~ExpressionReader() = default;

  // Dijkstra's shunting yard. Only brackets recurse, so no chain of operators is too long for the stack.
  Value read() {
    std::vector<Use> waiting;
    std::vector<Value> values;
    for (;;) {
      while (const auto prefix = take(Fixity::prefix, Fixity::prefix)) before_operand(waiting.emplace_back(*prefix));
      values.push_back(primary());

      const auto infix = take(Fixity::left, Fixity::conditional);
      for (; !waiting.empty() && (!infix || goes_first(waiting.back(), *infix)); waiting.pop_back()) {
        const std::size_t first = values.size() - ++waiting.back().operands;
        values[first] = apply(waiting.back(), Operands(values).subspan(first));
        values.erase(values.begin() + first + 1, values.end());
      }
      if (!infix) return std::move(values.back());

      const Fixity fixity = infix->notation->fixity;
      const bool goes_on = fixity == Fixity::flat && !waiting.empty() && waiting.back().notation == infix->notation;
      Use& use = goes_on ? waiting.back() : waiting.emplace_back(*infix);
      ++use.operands;
      before_operand(use);
      if (fixity != Fixity::conditional) continue;
      values.push_back(nested());
      in_.expect(":");
      ++use.operands;
      before_operand(use);
    }
  }

 protected:
  virtual Value operand() = 0;                                 // a number, a name, or whatever else is no operation
  virtual Value apply(const Use& use, Operands operands) = 0;  // may move from them

  // Asked just after the spelling. A word that is refused is left to be a name.
  virtual bool is_operator(const Use& /*use*/) { return true; }
  // To read what belongs to the operator, as in F<=3, or to write a jump over the operand.
  virtual void before_operand(Use& /*use*/) {}
  virtual void close_bracket(Value& /*inner*/) { in_.expect(")"); }

  virtual Value primary() {
    if (auto call = take(Fixity::call, Fixity::call)) return arguments(*call);
    if (!in_.accept("(")) return operand();
    Value inner = nested();
    close_bracket(inner);
    return inner;
  }

  // An expression within another, such as an index.
  Value nested() {
    const Scanner::Nesting nesting(in_);
    return read();
  }

  Scanner& in_;
  const Table& table_;

 private:
  static bool goes_first(const Use& earlier, const Use& later) {
    return earlier.notation->power + (later.notation->fixity == Fixity::left) > later.notation->power;
  }

  std::optional<Use> take(Fixity first, Fixity last) {
    for (const Notation<Op>& notation : table_) {
      if (notation.fixity < first || notation.fixity > last) continue;
      for (const std::string_view spelling : notation.spellings) {
        const Use use{&notation, notation.op, spelling, in_.offset()};
        const auto stands_here = [&] {
          return (spelling.empty() || in_.accept(spelling)) && (first != Fixity::call || in_.accept("(")) &&
                 is_operator(use);
        };
        if (in_.attempt(stands_here)) return use;
      }
    }
    return {};
  }

  Value arguments(Use& call) {
    const std::size_t arity = call.notation->arity;
    std::vector<Value> values;
    for (; call.operands < (arity ? arity : 2) || (!arity && in_.at(",")); ++call.operands) {
      if (call.operands > 0) in_.expect(",");
      before_operand(call);
      values.push_back(nested());
    }
    in_.expect(")");
    return apply(call, values);
  }
};

}  // namespace surely
