#include "render/words.hpp"

#include <fmt/core.h>

namespace surely::render {

std::string subject_of(const engine::RegionsResult& result) {
  const engine::Regions& asked = result.asked;
  if (result.program) {
    return fmt::format("The {} probability of ending within {} {}", extreme_of(asked.adversary),
                       asked.counts_waits ? "time" : "running time", asked.bound->str());
  }
  return asked.threshold       ? "The threshold on termination"
         : asked.is_about_time ? "Finite expected time"
                               : "Almost-sure termination";
}

std::string label_of(const engine::RegionsResult& result, regions::Label answer) {
  if (answer == regions::answer::invalid) return "the weights are no distribution";
  if (answer == regions::answer::undecided) return "undecided";
  if (answer >= regions::answer::first_own) {
    const auto* word = std::get_if<delays::Word>(&result.optima.at(answer).scheduler);
    return word && !word->empty() ? "word " + *word : "";
  }

  const bool holds = answer == regions::answer::yes;
  if (const auto& threshold = result.asked.threshold) {
    const cad::Signs signs = cad::signs_of(threshold->relation);
    return fmt::format("{}probability {} {}",
                       !result.program ? ""
                       : holds         ? "yes: "
                                       : "no: ",
                       cad::symbol_of(holds ? signs : static_cast<cad::Signs>(cad::any_sign - signs)),
                       threshold->bound.str());
  }
  if (result.asked.is_about_time) return holds ? "finite expected time" : "infinite expected time";
  return holds ? "terminates almost surely" : "does not terminate almost surely";
}

std::string place_of(const regions::Region& region) {
  return region.condition.is_true() ? "everywhere" : region.condition.str("^");
}

std::string approximation_of(const regions::Definition& definition, const char* about) {
  return (definition.approximate.kind() == Expr::Kind::interval ? "in " : about) + definition.approximate.str("^");
}

}  // namespace surely::render
