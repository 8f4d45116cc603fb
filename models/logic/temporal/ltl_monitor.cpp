// A deterministic automaton for an LTL formula.
//
// Deterministic automata are closed under Boolean operations at the price of a product. So the temporal operands of the
// outermost Boolean operators are determinised apart, each as it stands or negated, whichever has fewer eventualities.
#include <fmt/core.h>

#include <algorithm>

#include "models/logic/automata/conditions.hpp"
#include "models/logic/automata/memo.hpp"
#include "models/logic/automata/safra.hpp"
#include "models/logic/temporal/property.hpp"

namespace surely {
namespace {

using Literal = Index;  // twice a part, plus one if it is negated

// One way to satisfy a formula now. Ascending: 2l if literal l must hold next, and 2l + 1 if the until l is put off.
using Option = std::vector<Index>;
using Options = std::vector<Option>;

// Keeps only the least options, and bounds the work of one transition.
class Antichains {
 public:
  Options either(Options left, const Options& right) {
    for (const Option& option : right) add(left, option);
    return left;
  }

  Options both(const Options& left, const Options& right) {
    Options result;
    Option joined;
    for (const Option& first : left) {
      for (const Option& second : right) {
        joined.clear();
        std::ranges::set_union(first, second, std::back_inserter(joined));
        add(result, joined);
      }
    }
    return result;
  }

 private:
  static constexpr std::size_t max_work = 50'000'000;

  void add(Options& options, const Option& option) {
    work_ += options.size() + option.size();
    if (work_ > max_work) throw LimitReached("the automaton of this formula has too many transitions");
    if (std::ranges::any_of(options, [&](const Option& old) { return std::ranges::includes(option, old); })) return;
    std::erase_if(options, [&](const Option& old) { return std::ranges::includes(old, option); });
    options.push_back(option);
  }

  std::size_t work_ = 0;
};

// The Buchi automaton of an LTL formula, made on demand for the valuations that occur.
//
// A state is a set of formulas that must hold from here on. A transition that puts off an until misses that until's
// acceptance set (Couvreur, 1999). Of two transitions, one that asks for less and misses less makes the other needless.
class Tableau : public BuchiAutomaton {
 public:
  Tableau(std::shared_ptr<const Formula> ltl, Literal root)
      : formula_(std::move(ltl)), root_(root), needed_((root | 1) + 1) {
    needed_[root] = true;
    for (Literal literal = root + 1; literal-- > 0;) {
      if (needed_[literal]) need_operands(literal);
    }
  }

  // Before they are made one. With none, determinising it is the subset construction.
  std::size_t acceptance_sets() const { return acceptance_sets_; }

  std::vector<Index> initial() override { return {states_.insert({0, root_}).index}; }

  void successors(Index state, Valuation atoms, std::vector<Successor>& result) override {
    const auto& known = successors_.get(state, 0, atoms, [&] { return find_successors(state, atoms); });
    result.insert(result.end(), known.begin(), known.end());
  }

 private:
  void need_operands(Literal literal) {
    const auto& [op, left, right, offset] = formula_->parts[literal / 2];
    const Index sign = literal % 2;
    acceptance_sets_ += op == Operator::until && sign == 0;
    for (const Index operand : {left, right}) {
      if (op == Operator::atom || operand == no_index) continue;
      if (op != Operator::negation) needed_[2 * operand + sign] = true;
      if (op == Operator::negation || op == Operator::exclusive_or) needed_[2 * operand + 1 - sign] = true;
    }
  }

  Options options_of(Literal literal, Valuation atoms, const std::vector<Options>& table, Antichains& sets) const {
    const Subformula& part = formula_->parts[literal / 2];
    const Index sign = literal % 2;
    const Literal left = 2 * part.left + sign, right = 2 * part.right + sign;
    switch (part.op) {
      case Operator::truth:
        return Options(1 - sign);
      case Operator::atom:
        return Options((atoms >> part.left & 1) != sign);
      case Operator::negation:
        return table[left ^ 1];
      case Operator::conjunction:
      case Operator::disjunction:
        if ((part.op == Operator::conjunction) == (sign == 0)) return sets.both(table[left], table[right]);
        return sets.either(table[left], table[right]);
      case Operator::exclusive_or:
        return sets.either(sets.both(table[2 * part.left], table[right ^ 1]),
                           sets.both(table[2 * part.left + 1], table[right]));
      case Operator::next:
        return {Option{2 * left}};
      case Operator::until:
        if (sign == 1) return sets.both(table[right], sets.either(table[left], {Option{2 * literal}}));
        return sets.either(table[right], sets.both(table[left], {Option{2 * literal, 2 * literal + 1}}));
      default:
        throw std::logic_error("a tableau is made only of LTL");
    }
  }

  std::vector<Options> tabulate(Valuation atoms) const {
    Antichains sets;
    std::vector<Options> table(needed_.size());
    for (Literal literal = 0; literal < table.size(); ++literal) {
      if (needed_[literal]) table[literal] = options_of(literal, atoms, table, sets);
    }
    return table;
  }

  std::vector<Successor> find_successors(Index state, Valuation atoms) {
    const std::vector<Options>& table = tables_.get(0, 0, atoms, [&] { return tabulate(atoms); });
    const Index level = states_[state][0];
    Antichains sets;
    Options options(1);
    for (const Literal literal : states_[state].subspan(1)) options = sets.both(options, table[literal]);

    std::vector<Successor> result;
    for (const Option& option : options) {
      std::vector<Index> key{0}, missed;
      for (const Index item : option) (item % 2 == 0 ? key : missed).push_back(item / 2);
      const Successor round = next_level(level, missed);
      key[0] = round.state;
      result.push_back({states_.insert(key).index, round.accepting});
    }
    return result;
  }

  std::shared_ptr<const Formula> formula_;
  Literal root_;
  std::vector<bool> needed_;
  std::size_t acceptance_sets_ = 0;
  KeyTable states_;  // the until that it waits for, then its literals
  Memo<std::vector<Options>> tables_;
  Memo<std::vector<Successor>> successors_;
};

constexpr std::size_t max_operands = 48;  // each takes a few of the marks

enum class Standing : std::uint8_t { none, connective, operand };

// What each part is to the outermost Boolean operators. A formula with too many operands is one operand.
std::vector<Standing> standings_of(const Formula& ltl) {
  std::vector<bool> temporal;
  for (const auto& [op, left, right, offset] : ltl.parts) {
    const bool is_leaf = op == Operator::truth || op == Operator::atom;
    temporal.push_back(!is_boolean(op) || (!is_leaf && (temporal[left] || (right != no_index && temporal[right]))));
  }

  // From the root down, a Boolean part with a temporal one below it is a connective.
  std::vector<Standing> standings(ltl.parts.size());
  standings[ltl.root] = Standing::operand;
  std::vector<Standing> whole = standings;
  for (Index index = ltl.root + 1; index-- > 0;) {
    const Subformula& part = ltl.parts[index];
    if (standings[index] == Standing::none || !is_boolean(part.op) || !temporal[index]) continue;
    standings[index] = Standing::connective;
    standings[part.left] = Standing::operand;
    if (part.right != no_index) standings[part.right] = Standing::operand;
  }
  return static_cast<std::size_t>(std::ranges::count(standings, Standing::operand)) <= max_operands ? standings : whole;
}

class Combination : public Monitor {
 public:
  explicit Combination(const Formula& ltl) {
    const auto shared = std::make_shared<const Formula>(ltl);
    const std::vector<Standing> standings = standings_of(ltl);
    std::vector<Index> conditions(standings.size());
    for (Index index = 0; index < standings.size(); ++index) {
      const auto& [op, left, right, offset] = ltl.parts[index];
      if (standings[index] == Standing::operand) conditions[index] = add_operand(shared, index);
      if (standings[index] != Standing::connective) continue;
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
    auto plain = std::make_unique<Tableau>(ltl, 2 * part), opposite = std::make_unique<Tableau>(ltl, 2 * part + 1);
    const bool negated = opposite->acceptance_sets() <= plain->acceptance_sets();
    const Index holds = acceptance_.make(Operator::atom, static_cast<Index>(operands_.size()));
    operands_.push_back(determinise(std::move(negated ? opposite : plain)));
    return negated ? acceptance_.make(Operator::negation, holds) : holds;
  }

  Step find_step(Index state, Valuation atoms) {
    std::vector<Index> key;
    Marks marks;
    for (Index operand = 0; operand < operands_.size(); ++operand) {
      const Step own = operands_[operand]->step(states_[state][operand], atoms);
      key.push_back(own.state);
      if (own.marks.none()) continue;

      // The priorities of all operands share the marks, as they are met.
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
