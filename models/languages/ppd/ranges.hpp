// What the declared types tell of the value of an expression, by interval arithmetic. A store that they show to be safe
// needs no guard, so a `nat` that only counts up does not matter to any run.
#pragma once

#include "models/languages/ppd/program.hpp"

namespace surely::delays {

struct Range {
  std::optional<Rational> least = {}, greatest = {};
  bool is_whole = true;
};

Range range_of(const Expression& expression, const Program& program);

}  // namespace surely::delays
