// Many growing lists of indices in one allocation. A list is named by its head, and no_index is the empty one.
#pragma once

#include <vector>

#include "support/errors.hpp"
#include "support/graph.hpp"

namespace surely {

class Lists {
 public:
  void prepend(Index& head, Index item) {
    if (links_.size() >= no_index / 2) throw LimitReached("the model has more than 2^31 transitions");
    links_.push_back({item, head});
    head = static_cast<Index>(links_.size() - 1);
  }

  Index front(Index head) const { return head == no_index ? no_index : links_[head].item; }

  // `visit` may prepend to any list; it does not see what it adds.
  template <class Visit>
  void for_each(Index head, const Visit& visit) const {
    for (; head != no_index; head = links_[head].next) visit(Index{links_[head].item});
  }

 private:
  struct Link {
    Index item, next;
  };
  std::vector<Link> links_;
};

}  // namespace surely
