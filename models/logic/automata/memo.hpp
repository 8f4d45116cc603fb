// Remembers the transitions of an automaton that is made on demand.
#pragma once

#include "models/forms/chains/words.hpp"

namespace surely {

template <class Value>
class Memo {
 public:
  // The result is valid until the next call.
  template <class Make>
  const Value& get(Index first, Index second, Valuation atoms, const Make& make) {
    const std::initializer_list<Index> key{first, second, static_cast<Index>(atoms), static_cast<Index>(atoms >> 32)};
    if (const Index known = keys_.find(key); known != no_index) return values_[known];
    values_.push_back(make());
    keys_.insert(key);
    return values_.back();
  }

 private:
  KeyTable keys_;
  std::vector<Value> values_;
};

}  // namespace surely
