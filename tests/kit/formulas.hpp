// Random temporal formulas, and the truth of a formula on one trace, straight from the
// definitions. It shares nothing with the parser or with either way of checking a formula.
#pragma once

#include <string>
#include <vector>

#include "models/logic/model.hpp"

namespace surely::testing {

struct Tree {
  std::string symbol;  // an operator, or the text of an atom
  std::vector<Tree> operands = {};
  Index atom = no_index;

  std::string text() const;
  std::size_t depth() const;
};

enum class Logic { ltl, potl, caret, mixed };

Index below(Random& random, std::size_t bound);

template <class Item>
Item one_of(Random& random, const std::vector<Item>& items) {
  return items[below(random, items.size())];
}

Tree random_formula(Random& random, Logic logic, const std::vector<std::string>& atoms, int size);

// The trace goes on for ever, but is given only so far. Each operator trusts its operands on `margin` positions more
// than it is trusted on itself, and a frame that is open at the end counts as never closed. That is exact for a trace
// that ends in depth() + 1 copies of a period no longer than the margin, and very likely right for a long random one.
bool holds(const Tree& formula, const std::vector<Letter>& trace, std::size_t margin);

}  // namespace surely::testing
