#include "models/forms/regions.hpp"

#include <algorithm>

namespace surely::regions {

bool Decomposition::is_complete() const {
  return std::ranges::none_of(regions, [](const Region& region) { return region.answer == answer::undecided; });
}

std::size_t Decomposition::open_regions(std::size_t dimension) const {
  return std::ranges::count_if(regions, [&](const Region& region) {
    return region.answer != answer::undecided && static_cast<std::size_t>(region.dimension) == dimension;
  });
}

}  // namespace surely::regions
