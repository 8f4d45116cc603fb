#include "models/logic/automata/vpa.hpp"

#include "models/text/declarations.hpp"

namespace surely {
namespace {

class VpaParser {
 public:
  VpaParser(const SharedSource& source, const RecursiveModel* model) : in_(*source, {}), model_(model) {
    result_.source = source;
  }

  Vpa parse() {
    expect_format(in_, "vpa");
    acceptance();
    while (!in_.at_end()) {
      statement();
      in_.expect(";");
    }
    if (result_.initial.empty()) in_.fail(in_.previous_end(), "no state is marked 'initial'");
    return std::move(result_);
  }

 private:
  void acceptance() {
    in_.expect("acceptance");
    result_.is_buchi = in_.accept("buchi");
    if (!result_.is_buchi && !in_.accept("stair-parity")) expected_one_of(in_, {"buchi", "stair-parity"});
    in_.expect(";");
  }

  void statement() {
    if (in_.accept("state")) return state();
    if (in_.accept("stack")) return symbols_.declare_list(in_);
    if (in_.accept("internal")) return transition(Role::inner);
    if (in_.accept("call")) return transition(Role::opens);
    if (in_.accept("return")) return transition(Role::closes);
    if (in_.accept("unwind")) return transition(Role::unwinds);
    expected_one_of(in_, {"state", "stack", "internal", "call", "return", "unwind"});
  }

  void state() {
    const Index index = states_.declare(in_);
    Vpa::State& state = result_.states.emplace_back();
    if (in_.at("initial") && !result_.is_buchi && !result_.initial.empty()) {
      in_.fail("a stair-parity automaton is deterministic, so it has one initial state");
    }
    if (in_.accept("initial")) result_.initial.push_back(index);
    if (result_.is_buchi) {
      state.accepting = in_.accept("accepting");
      return;
    }
    in_.expect("priority");
    state.priority = static_cast<Index>(in_.whole_number(0, Vpa::max_priority, "a priority"));
  }

  void transition(Role role) {
    Vpa::Transition transition{0, 0, no_index, in_.offset()};
    const std::vector<Index> sources = states_.use_list(in_);
    if ((role == Role::closes || role == Role::unwinds) && in_.accept("pop")) transition.symbol = symbols_.use(in_);
    in_.expect("->");
    transition.target = states_.use(in_);
    if (role == Role::opens && in_.accept("push")) transition.symbol = symbols_.use(in_);
    if (role == Role::unwinds && in_.at("if")) in_.fail("unwinding reads no position, so it has no guard");
    transition.guard = in_.accept("if") ? guard() : result_.guards.constant(true);
    for (const Index from : sources) result_.states[from].transitions[static_cast<Index>(role)].push_back(transition);
  }

  Index guard() {
    const Formula formula = parse_formula(result_.source, in_.offset(), true, model_);
    if (formula.text.starts_with("P=?")) in_.fail("a guard speaks of one position, so it has no probability");
    in_.seek(formula.end);

    // The parts of the formula are copied among the guards, which share them.
    std::vector<Index> conditions;
    const auto condition_of = [&](Index part) { return part == no_index ? no_index : conditions[part]; };
    for (const auto& [op, left, right, offset] : formula.parts) {
      if (!is_boolean(op)) in_.fail(offset, "a guard speaks of one position, so it has no temporal operator");
      const Index first = op == Operator::atom ? intern_atom(result_.atoms, formula.atoms[left]) : condition_of(left);
      conditions.push_back(result_.guards.make(op, first, condition_of(right)));
    }
    return conditions[formula.root];
  }

  Scanner in_;
  const RecursiveModel* model_;
  Vpa result_;
  Names states_{"state"}, symbols_{"stack symbol"};
};

}  // namespace

Vpa parse_vpa(const SharedSource& source, const RecursiveModel* model) { return VpaParser(source, model).parse(); }

}  // namespace surely
