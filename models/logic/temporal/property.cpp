#include "models/logic/temporal/property.hpp"

#include <fmt/core.h>

#include "models/logic/automata/omega.hpp"
#include "models/logic/automata/vpa.hpp"
#include "models/text/encoding.hpp"

namespace surely {
namespace {

Product product_of(std::shared_ptr<const Chain> base, const std::shared_ptr<FrameMonitor>& monitor,
                   Allowance allowance = {}) {
  ProductChain product = product_chain(base, *monitor, allowance);
  return {equations_of(std::make_shared<const Chain>(std::move(product.chain))),
          [monitor](const Marks& marks) { return monitor->accepts(marks); }, monitor->steps_only(), std::move(base),
          std::move(product.origins)};
}

Product product_of(const RecursiveModel& model, const std::vector<Atom>& atoms, std::unique_ptr<Monitor> monitor) {
  if (std::optional<Chain> chain = model.observed(atoms)) {
    return product_of(std::make_shared<const Chain>(std::move(*chain)), ignoring_frames(std::move(monitor)));
  }
  const std::shared_ptr<Monitor> shared = std::move(monitor);
  return {model.product(atoms, *shared), [shared](const Marks& marks) { return shared->accepts(marks); }};
}

}  // namespace

Product product_with_automaton(const RecursiveModel& model, const SharedSource& automaton_file) {
  Lexicon lexicon;
  lexicon.comments_nest = respelled(automaton_file->text()).find("--BODY--") != std::string::npos;
  const Scanner in(*automaton_file, lexicon);
  if (in.at("HOA")) {
    OmegaAutomaton automaton = parse_hoa(automaton_file, &model);
    const std::vector<Atom> atoms = automaton.atoms;
    return product_of(model, atoms, monitor_of(std::move(automaton)));
  }

  if (!in.at("vpa")) in.expected("an automaton, which starts with 'HOA: v1' or 'vpa 1;'");
  Vpa automaton = parse_vpa(automaton_file, &model);
  if (!model.has_frames()) {
    in.fail(fmt::format("a visibly pushdown automaton follows calls and returns, which a {} model does not show",
                        model.language()));
  }

  const auto chain = std::make_shared<const Chain>(model.observed(automaton.atoms).value());
  const std::shared_ptr<FrameMonitor> monitor = monitor_of(automaton);
  if (!automaton.is_buchi || model.version < 3) return product_of(chain, monitor);

  // A profile speaks of every state, and a determinised automaton only of those that a run can be in. So either can
  // be far smaller. A product of profiles takes about a quarter of the time of a step of the other.
  const std::size_t first_work = (1 << 18) + 64 * (chain->edges.items().size() + chain->exits.items().size());
  return first_to_finish(
      first_work, [&](std::size_t work) { return product_of(chain, monitor, {work}); },
      [&](std::size_t work) { return profile_product(chain, automaton, 4 * work); });
}

Product product_with_formula(const RecursiveModel& model, const Formula& ltl) {
  require_ltl(ltl, model.language());
  return product_of(model, ltl.atoms, monitor_of(ltl));
}

}  // namespace surely
