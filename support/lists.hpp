// Many growing lists of indices in one allocation. A list is named by its head, and no_index is the empty one.
// Most lists have one item, so the last item of each stands in the place of a link, with the top bit set.
#pragma once

#include "support/rows.hpp"

namespace surely {

class Lists {
 public:
  void prepend(Index& head, Index item) {
    if (std::max<std::size_t>(links_.size(), item) >= no_index / 2)
      throw LimitReached("the model has more than 2^31 transitions");
    if (head == no_index) {
      head = is_item + item;
    } else {
      links_.push_back({item, head});
      head = static_cast<Index>(links_.size() - 1);
    }
  }

  Index front(Index head) const {
    return head == no_index ? no_index : head >= is_item ? head - is_item : links_[head].item;
  }

  // `visit` may prepend to any list; it does not see what it adds.
  template <class Visit>
  void for_each(Index head, const Visit& visit) const {
    for (; head < is_item; head = links_[head].next) visit(Index{links_[head].item});
    if (head != no_index) visit(Index{head - is_item});
  }

 private:
  static constexpr Index is_item = Index{1} << 31;
  struct Link {
    Index item, next;
  };
  Buffer<Link> links_;
};

}  // namespace surely
