#include "models/languages/labelled/automaton.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/languages/labelled/labelled.hpp"

namespace surely {
namespace labelled {

const Rule& Automaton::rule(Action action, Index state, Index top) const {
  const Index head = heads.find({kind_of(action), state, top});
  const Rule& found = rules[head != no_index ? head : heads.find({kind_of(action), state, any_top})];
  if (found.is_missing && !source->has_warned(found.place)) {
    source->warn(found.place,
                 fmt::format("'{}' has no {} rule{}, so a run that needs one is stuck", names[state],
                             action_names[kind_of(action)], top < empty_stack ? " for " + symbols[top] : ""));
  }
  return found;
}

bool Automaton::is_final(Index kind) const {
  return std::ranges::all_of(matrix[kind], [](Precedence relation) { return relation == Precedence::takes; });
}

Precedence Automaton::precedence(Index top_kind, Index state) const {
  return top_kind == empty_stack ? Precedence::yields : matrix[top_kind][states[state].kind];
}

std::string Automaton::name(Index state) const {
  return state == done ? "done" : state == stuck ? "stuck" : names[state];
}

Letter Automaton::letter(const Labelling& labelling, Role role, Index state) const {
  if (has_ended(state)) return {role, state == done ? labelling.done : labelling.stuck};
  Valuation atoms = labelling.at(state, states[state].kind);
  for (const Index label : states[state].labels) atoms |= labelling.of_name[2][label];
  return {role, atoms};
}

namespace {

class Model : public AutomatonModel {
 public:
  explicit Model(Automaton automaton) : automaton_(std::make_shared<const Automaton>(std::move(automaton))) {}

  std::string language() const override {
    return automaton_->is_visibly_pushdown ? "pVPA" : automaton_->has_own_matrix ? "general pOPA" : "pOPA";
  }

  Equations termination() const override {
    return equations_of(std::make_shared<const Chain>(chain_of(automaton_, label({}), false)));
  }

  std::optional<Chain> observed(const std::vector<Atom>& atoms) const override {
    return chain_of(automaton_, label(atoms), true);
  }

  bool has_frames() const override { return !automaton_->has_own_matrix; }

 private:
  std::vector<const Names*> sorts() const override {
    return {&automaton_->names, &automaton_->kinds, &automaton_->labels};
  }
  Run run(const Labelling* labelling, Random& random, std::size_t max_steps) const override {
    return simulate(*automaton_, labelling, random, max_steps);
  }

  std::shared_ptr<const Automaton> automaton_;
};

}  // namespace
}  // namespace labelled

std::unique_ptr<RecursiveModel> load_labelled_automaton(const SharedSource& source, const Settings& settings) {
  return std::make_unique<labelled::Model>(labelled::parse(source, settings));
}

}  // namespace surely
