#include "engine/question.hpp"

#include <algorithm>

namespace surely::engine {

Conversion Conversion::to(std::string_view name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw InputError("--to takes equations, smt2 or tree-stack, not '" + std::string(name) + "'");
  return {static_cast<Format>(found - names.begin())};
}

}  // namespace surely::engine
