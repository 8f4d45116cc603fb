#include "solvers/fixpoint/schedule.hpp"

#include <algorithm>

namespace surely {

Rows<Index> waves_of(const System& system, Index first, Index end) {
  std::vector<Index> wave(end - first);
  Index last = 0;
  for (Index component = first; component < end; ++component) {
    Index ready = 0;
    bool recursive = false;
    for (const Variable member : system.components()[component]) {
      system.for_each_input(member, [&](Variable input) {
        const Index other = system.component_of(input);
        recursive |= other == component;
        if (other >= first && other < component) ready = std::max(ready, wave[other - first]);
      });
    }
    last = std::max(last, wave[component - first] = ready + ready % 2 + recursive);
  }
  return Rows<Index>::gather(last + 1, [&](const auto& emit) {
    for (Index component = first; component < end; ++component) emit(wave[component - first], component);
  });
}

}  // namespace surely
