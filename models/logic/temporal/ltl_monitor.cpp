#include "models/logic/temporal/ltl_monitor.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/logic/automata/conditions.hpp"
#include "models/logic/temporal/tableau.hpp"

namespace surely {
namespace {

constexpr std::size_t max_operands = 48;  // each takes a few of the marks

enum class Use : std::uint8_t { none, connective, operand };

// What each part is to the outermost Boolean operators. A formula with too many operands is one operand.
std::vector<Use> outer_uses(const Formula& ltl) {
  std::vector<bool> temporal;
  for (const auto& [op, left, right, offset] : ltl.parts) {
    const bool is_leaf = op == Operator::truth || op == Operator::atom;
    temporal.push_back(!is_boolean(op) || (!is_leaf && (temporal[left] || (right != no_index && temporal[right]))));
  }
  std::vector<Use> uses(ltl.parts.size());
  uses[ltl.root] = Use::operand;
  std::vector<Use> whole = uses;
  for (Index index = ltl.root + 1; index-- > 0;) {
    const Subformula& part = ltl.parts[index];
    if (uses[index] == Use::none || !is_boolean(part.op) || !temporal[index]) continue;
    uses[index] = Use::connective;
    uses[part.left] = Use::operand;
    if (part.right != no_index) uses[part.right] = Use::operand;
  }
  return static_cast<std::size_t>(std::ranges::count(uses, Use::operand)) <= max_operands ? uses : whole;
}

class Combination : public Monitor {
 public:
  explicit Combination(const Formula& ltl) {
    const auto shared = std::make_shared<const Formula>(ltl);
    const std::vector<Use> uses = outer_uses(ltl);
    std::vector<Index> conditions(uses.size());
    for (Index index = 0; index < uses.size(); ++index) {
      const auto& [op, left, right, offset] = ltl.parts[index];
      if (uses[index] == Use::operand) conditions[index] = add_operand(shared, index);
      if (uses[index] != Use::connective) continue;
      conditions[index] = acceptance_.make(op, conditions[left], right == no_index ? no_index : conditions[right]);
    }
    accepted_ = conditions[ltl.root];
  }

  Index initial() override {
    std::vector<Index> key;
    for (const auto& operand : operands_) key.push_back(operand->initial());
    return states_.insert(key).index;
  }

  Step step(Index state, Valuation atoms) override {
    return steps_.get(state, 0, atoms, [&] { return find_step(state, atoms); });
  }

  bool accepts(const Marks& recurring) const override {
    std::vector<Marks> own(operands_.size());
    for (Index mark = 0; mark < marks_.size(); ++mark) own[marks_[mark][0]][marks_[mark][1]] = recurring[mark];
    return acceptance_.evaluate([&](Index operand) { return operands_[operand]->accepts(own[operand]); })[accepted_];
  }

 private:
  // On a tie the negation wins: it turns an outermost F, which must guess a moment, into a G, which need not.
  Index add_operand(const std::shared_ptr<const Formula>& ltl, Index part) {
    Tableau plain = tableau(ltl, part, false), opposite = tableau(ltl, part, true);
    const bool negated = opposite.acceptance_sets <= plain.acceptance_sets;
    const Index holds = acceptance_.make(Operator::atom, static_cast<Index>(operands_.size()));
    operands_.push_back(determinise(std::move((negated ? opposite : plain).automaton)));
    return negated ? acceptance_.make(Operator::negation, holds) : holds;
  }

  Step find_step(Index state, Valuation atoms) {
    std::vector<Index> key;
    Marks marks;
    for (Index operand = 0; operand < operands_.size(); ++operand) {
      const Step own = operands_[operand]->step(states_[state][operand], atoms);
      key.push_back(own.state);
      if (own.marks.none()) continue;
      Index priority = 0;
      while (!own.marks[priority]) ++priority;
      const Index mark = marks_.insert({operand, priority}).index;
      if (mark >= marks.size()) {
        throw LimitReached(fmt::format("the automaton of this formula needs more than {} priorities", marks.size()));
      }
      marks.set(mark);
    }
    return {states_.insert(key).index, marks};
  }

  std::vector<std::unique_ptr<Monitor>> operands_;
  Conditions acceptance_;  // variable i: operand i accepts
  Index accepted_ = 0;
  KeyTable states_;  // the state of each operand
  KeyTable marks_;   // an operand and one of its priorities
  Memo<Step> steps_;
};

}  // namespace

std::unique_ptr<Monitor> monitor_of(const Formula& ltl) { return std::make_unique<Combination>(ltl); }

}  // namespace surely
