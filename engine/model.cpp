#include "engine/model.hpp"

#include <fmt/core.h>

#include "models/languages/registry.hpp"
#include "support/progress.hpp"

namespace surely::engine {

Model::Model(SharedSource text, Assignment given, bool rescales)
    : source(std::move(text)), values(std::move(given)), normalise(rescales) {
  if (normalise && &language_of(*source) != &pcfg_language) {
    throw InputError(
        fmt::format("--normalise is for grammars, and '{}' is {}", source->name(), language_of(*source).description));
  }
}

bool Model::has_delays() const { return &language_of(*source) == &ppd_language; }

const RecursiveModel& Model::recursive() const {
  const Phase phase("parse");
  if (!recursive_) recursive_ = load_model(source, {.values = values, .normalise = normalise});
  return *recursive_;
}

// A short program may show no sign of its language, so the parser decides.
const std::shared_ptr<const delays::Program>& Model::program() const {
  if (program_) return program_;
  const bool is_meant = has_delays() || source->name().ends_with(".ppd");
  try {
    return program_ = std::make_shared<const delays::Program>(delays::parse_program(source, values));
  } catch (const InputError& error) {
    if (is_meant || !error.diagnostic.place) throw;
    throw InputError(
        Diagnostic{fmt::format("this command reads a program with delays (.ppd), and '{}' is none", source->name()),
                   error.diagnostic.place,
                   {std::string("read as one: ") + error.what()}});
  }
}

}  // namespace surely::engine
