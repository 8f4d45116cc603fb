// Probabilistic automata with labelled states, as models: visibly pushdown ones (Winkler, Gehnen and Katoen, 2022) and
// operator precedence ones (Pontiggia, Bartocci and Chiari, 2025). docs/automata.md gives both formats.
#include <memory>

#include "models/languages/common/language.hpp"
#include "models/languages/labelled/automaton.hpp"

namespace surely {
namespace {

using labelled::Automaton;

class LabelledModel : public AutomatonModel {
 public:
  explicit LabelledModel(Automaton automaton) : automaton_(std::make_shared<const Automaton>(std::move(automaton))) {}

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

Language::Sign recognise(const Clue& clue) {
  return Language::proof_if(clue.starts_file && (clue.name == "pvpa" || clue.name == "popa") && clue.after.at_number());
}

std::unique_ptr<RecursiveModel> load(const SharedSource& source, const Settings& settings) {
  return std::make_unique<LabelledModel>(labelled::parse(source, settings));
}

}  // namespace

extern const Language labelled_language{"an automaton", "", {".pvpa", ".popa"}, recognise, load};

}  // namespace surely
