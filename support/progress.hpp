// What the engine is doing and how large things are, for the progress line and --stats. Thread-safe.
// A new phase and a note of progress are also where work stops once it is told to (support/stop.hpp).
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "support/idioms.hpp"

namespace surely {

// While it lives, time is charged to this phase and not to the one around it. The name must be a literal.
// Within work that threads share, it does nothing.
class Phase : Pinned {
 public:
  explicit Phase(const char* name);
  ~Phase();

 private:
  const char* outer_;
};

// How many items the current phase has handled. Cheap enough for inner loops.
void note_progress(std::size_t count);

// Keeps a size for --stats. A later record of the same name replaces it.
void record_size(const std::string& name, std::size_t size);

struct Statistics {
  std::string phase;
  std::size_t count = 0;
  std::vector<std::pair<std::string, double>> seconds;
  std::vector<std::pair<std::string, std::size_t>> sizes;
};

Statistics statistics();

}  // namespace surely
