#include "models/languages/ppd/chance.hpp"

#include <algorithm>

namespace surely::delays {

Chance Chance::parameter(Index index) {
  Chance result;
  result.code_.front() = {Op::parameter, index, 0};
  result.degree_ = 1;
  return result;
}

Chance Chance::combine(Chance a, const Chance& b, Op op) {
  if (a.constant() && b.constant()) {
    const Rational &x = *a.constant(), &y = *b.constant();
    return op == Op::add ? x + y : op == Op::subtract ? x - y : x * y;
  }
  a.degree_ = op == Op::multiply ? a.degree_ + b.degree_ : std::max(a.degree_, b.degree_);
  a.code_.insert(a.code_.end(), b.code_.begin(), b.code_.end());
  a.code_.push_back({op, 0, 0});
  return a;
}

}  // namespace surely::delays
