#include "models/logic/temporal/tableau.hpp"

#include <algorithm>

#include "models/logic/automata/memo.hpp"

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

class TableauAutomaton : public BuchiAutomaton {
 public:
  TableauAutomaton(std::shared_ptr<const Formula> ltl, Literal root)
      : formula_(std::move(ltl)), root_(root), needed_((root | 1) + 1) {
    needed_[root] = true;
    for (Literal literal = root + 1; literal-- > 0;) {
      if (needed_[literal]) need_operands(literal);
    }
  }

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

}  // namespace

Tableau tableau(std::shared_ptr<const Formula> ltl, Index part, bool negated) {
  auto automaton = std::make_unique<TableauAutomaton>(std::move(ltl), 2 * part + negated);
  const std::size_t sets = automaton->acceptance_sets();
  return {std::move(automaton), sets};
}

}  // namespace surely
