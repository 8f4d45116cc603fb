#include "models/languages/ppd/program.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::delays {

bool Program::has(Instruction::Kind kind) const {
  return std::ranges::any_of(code, [&](const Instruction& instruction) { return instruction.kind == kind; });
}

void Program::require_no_parameters() const {
  if (parameters.empty()) return;
  const Parameter& first = parameters.front();
  source->fail(first.offset, fmt::format("the parameter '{}' has no value", first.name),
               {fmt::format("fix it with --set {}=VALUE, or ask `surely regions` about all its values", first.name)});
}

}  // namespace surely::delays
