#include "models/languages/labelled/automaton.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/languages/labelled/labelled.hpp"

namespace surely {
namespace labelled {

const Rule& Automaton::rule(Action action, Index state, Index top) const {
  const Index head = heads.find({kind_of(action), state, top});
  return rules[head != no_index ? head : heads.find({kind_of(action), state, any_top})];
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

Labelling::Labelling(const Automaton& automaton, const std::vector<Atom>& atoms) : of_state_(automaton.states.size()) {
  if (atoms.empty()) return;
  std::map<std::string, std::vector<Valuation*>> holders{{"done", {&done_}}, {"stuck", {&stuck_}}};
  for (Index kind = 0; kind < automaton.kinds.size(); ++kind) holders[automaton.kinds[kind]];
  for (Index state = 0; state < of_state_.size(); ++state) {
    const auto& [kind, labels] = automaton.states[state];
    holders[automaton.names[state]].push_back(&of_state_[state]);
    holders[automaton.kinds[kind]].push_back(&of_state_[state]);
    for (const std::string& label : labels) holders[label].push_back(&of_state_[state]);
  }
  for (std::size_t i = 0; i < atoms.size(); ++i) {
    const auto found = holders.find(atoms[i].text);
    if (found == holders.end()) {
      std::vector<std::string> known;
      for (const auto& [name, valuations] : holders) known.push_back(name);
      atoms[i].source->fail(atoms[i].offset, fmt::format("'{}' is not a state, a kind or a label{}", atoms[i].text,
                                                         suggestion(atoms[i].text, known)));
    }
    for (Valuation* valuation : found->second) *valuation |= Valuation{1} << i;
  }
}

namespace {

class Model : public RecursiveModel {
 public:
  explicit Model(Automaton automaton) : automaton_(std::make_shared<const Automaton>(std::move(automaton))) {}

  std::string language() const override {
    return automaton_->is_visibly_pushdown ? "pVPA" : automaton_->has_own_matrix ? "general pOPA" : "pOPA";
  }

  Equations termination() const override {
    return equations_of(std::make_shared<const Chain>(chain_of(automaton_, Labelling(*automaton_, {}), false)));
  }

  std::optional<Chain> observed(const std::vector<Atom>& atoms) const override {
    return chain_of(automaton_, Labelling(*automaton_, atoms), true);
  }

  bool has_frames() const override { return !automaton_->has_own_matrix; }

  Simulator simulator(const std::vector<Atom>& atoms) const override {
    return
        [this, labelling = Labelling(*automaton_, atoms), traced = !atoms.empty()](Random& random, std::size_t most) {
          return simulate(*automaton_, traced ? &labelling : nullptr, random, most);
        };
  }

 private:
  std::shared_ptr<const Automaton> automaton_;
};

}  // namespace
}  // namespace labelled

std::unique_ptr<RecursiveModel> load_labelled_automaton(const SharedSource& source, const Settings& settings) {
  return std::make_unique<labelled::Model>(labelled::parse(source, settings));
}

}  // namespace surely
