// A scheme as a recursive model. Its equations are those of its token machine; its simulator reduces terms.
#include "models/languages/ptsv/schemes/scheme.hpp"

namespace surely::ptsv {
namespace {

using Form = Scheme::Form;

// Head reduction (Figure 4 of Li, Murawski and Ong, 2022), with environments in place of substitution.
class Reduction {
 public:
  Reduction(const Scheme& scheme, const Labelling* labelling, Random& random)
      : scheme_(scheme), labelling_(labelling), random_(random) {}

  Run run(std::size_t max_steps) {
    unfold(0);
    while (run_.end == Run::End::cut_short && run_.time < static_cast<double>(max_steps)) step();
    return std::move(run_);
  }

 private:
  struct Closure {
    Index term;
    std::size_t environment;  // where the values of its rule's parameters start
  };
  static constexpr Index projects = no_index;  // as the term of a closure, which then holds a component

  Closure closure(Index term) const {
    const Scheme::Subterm& value = scheme_.terms[term];
    return value.form == Form::parameter ? values_[head_.environment + value.index] : Closure{term, head_.environment};
  }

  void unfold(Index nonterminal) {
    if (labelling_) run_.trace.push_back({Role::inner, labelling_->of_name[0][nonterminal]});
    const auto* option = scheme_.alternatives[nonterminal].draw(random_);
    if (!option) {
      run_.end = Run::End::stuck;
      return;
    }
    const Scheme::Rule& rule = scheme_.rules[option->action];
    head_ = {rule.body, values_.size()};
    for (std::size_t i = 0; i < rule.parameters.size(); ++i) values_.push_back(take_last(context_));
    run_.time += 1;
  }

  void step() {
    const Scheme::Subterm& term = scheme_.terms[head_.term];
    switch (term.form) {
      case Form::top:
        run_.end = Run::End::terminated;
        break;
      case Form::omega:
        run_.end = Run::End::stuck;
        break;
      case Form::parameter:
        head_ = closure(head_.term);
        break;
      case Form::nonterminal:
        unfold(term.index);
        break;
      case Form::application:
        for (std::size_t i = term.parts.size(); --i > 0;) context_.push_back(closure(term.parts[i]));
        head_.term = term.parts[0];
        break;
      case Form::projection:
        context_.push_back({projects, term.index});
        head_.term = term.parts[0];
        break;
      case Form::tuple:
        head_.term = term.parts[take_last(context_).environment];
        run_.time += 1;
        break;
      case Form::choice:
        head_.term = scheme_.choices[term.index].draw(random_)->action;
        run_.time += 1;
    }
  }

  const Scheme& scheme_;
  const Labelling* labelling_;
  Random& random_;
  Run run_;
  Closure head_{0, 0};
  std::vector<Closure> context_;  // the arguments and projections around the head, innermost last
  std::vector<Closure> values_;
};

class SchemeModel : public AutomatonModel {
 public:
  explicit SchemeModel(Scheme scheme) : scheme_(std::make_shared<Scheme>(std::move(scheme))) {}

  std::string language() const override { return name_of(Kind::pahors); }
  Equations termination() const override { return equations_of(machine_of(scheme_), version); }
  Equations timed_termination() const override {
    return equations_of(machine_of(scheme_), version, TimeKept::distribution);
  }
  std::optional<std::string> tree_stack() const override { return automaton_text(machine_of(scheme_)); }

  Equations product(const std::vector<Atom>& atoms, Monitor& monitor) const override {
    const Labelling labelling = label(atoms);
    const std::shared_ptr<TokenMachine> machine = machine_of(scheme_);
    const auto letters = [machine, labelling](Control at) {
      return machine->applies_rule(at) ? std::optional(labelling.of_name[0][at.symbol]) : std::nullopt;
    };
    return equations_of(monitored(machine, letters, labelling.done, labelling.stuck, monitor), version);
  }

 private:
  std::vector<const Names*> sorts() const override { return {&scheme_->nonterminals}; }
  Run run(const Labelling* labelling, Random& random, std::size_t max_steps) const override {
    return Reduction(*scheme_, labelling, random).run(max_steps);
  }

  SharedScheme scheme_;
};

}  // namespace

std::unique_ptr<RecursiveModel> model_of(Scheme scheme) { return std::make_unique<SchemeModel>(std::move(scheme)); }

}  // namespace surely::ptsv
