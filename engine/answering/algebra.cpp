// The questions of real algebra.
#include <fmt/core.h>

#include "algebra/cad/decide.hpp"
#include "algebra/exponential_roots.hpp"
#include "engine/answering/inquiry.hpp"
#include "models/languages/exponential/expression.hpp"
#include "support/progress.hpp"

namespace surely::engine {

Answer answer(const Roots& query, const Inquiry& inquiry) {
  const auto& [from, to] = query;
  if (from && to && *from > *to) throw InputError(fmt::format("--from {} is above --to {}", from->str(), to->str()));
  const Source& source = *inquiry.model->source;
  const ExpPolynomial function = read_exponential_polynomial(source);
  if (function.is_zero()) source.fail(0, "this is zero for every x, so its roots cannot be listed");

  const Phase phase("root isolation");
  RootsResult result{query};
  for (const auto& [root, multiplicity] : isolate_roots_of_factors(function, from, to))
    result.roots.push_back({root.number(inquiry.digits), multiplicity});
  return inquiry.answer_with(std::move(result));
}

Answer answer(const Decision& query, const Inquiry& inquiry) {
  DecisionResult result;
  const auto publish = [&] { inquiry.context.checkpoint(inquiry.answer_with(result)); };
  publish();
  const smt::Script script = [&] {
    try {
      return smt::read_script(*inquiry.model->source);
    } catch (const InputError&) {
      inquiry.context.checkpoint({});  // a faulty file is not even undecided
      throw;
    }
  }();

  const cad::Settings settings{script.vocabulary.constant};
  const bool is_satisfiable = cad::is_satisfiable(script.formula, settings);
  result = {verdict_of(is_satisfiable), script.vocabulary};
  publish();
  if (query.eliminates) {
    result.equivalent = is_satisfiable ? cad::eliminate(script.formula, settings) : cad::Formula(false);
    publish();
  }

  // Unknowns that do not occur may have any value, and are given 0 or false.
  if (is_satisfiable && (script.asks_for_model || query.gives_values)) {
    auto values = cad::satisfying_values(script.formula, inquiry.digits, settings).value();
    result.values.emplace();
    for (const Variable variable : script.declared)
      result.values->emplace_back(variable, values.try_emplace(variable, Exact::of(0, inquiry.digits)).first->second);
  }
  return inquiry.answer_with(std::move(result));
}

}  // namespace surely::engine
