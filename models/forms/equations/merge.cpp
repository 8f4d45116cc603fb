#include "models/forms/equations/merge.hpp"

#include <algorithm>

#include "models/forms/chains/chain.hpp"
#include "models/forms/equations/divergence.hpp"
#include "support/errors.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

class EquationMerger {
 public:
  EquationMerger(const Equations& equations, bool keeps_chain, TimeKept kept)
      : old_(equations), kept_(kept), images_(equations.system.size()), places_(equations.position_count()) {
    if (keeps_chain) result_.chain = old_.chain;
    result_.system.coefficients = old_.system.coefficients;
  }

  Equations run() {
    if (result_.chain) keep_chain();
    const Variable first = variables_.terms().size();
    const Rows<Variable>& components = old_.system.components();
    for (Index component = 1; component < components.size(); ++component) {
      if (components[component][0] >= first) merge_variables(component);
    }
    merge_positions();
    build();
    return std::move(result_);
  }

 private:
  struct Scaled {  // a coefficient times a new variable
    Index coefficient = Coefficients::unit;
    Variable variable = one;
  };

  // No index if it would be long, or have two functions of the parameters.
  Index product(Index first, Index second) {
    if (first == Coefficients::unit || second == Coefficients::unit) return first + second;
    const auto [index, is_new] = factors_.insert({first, second});
    if (!is_new) return products_[index];
    Coefficients& table = result_.system.coefficients;
    const Coefficient &a = table[first], &b = table[second];
    const Coefficient both{a.weight * b.weight, a.steps + b.steps, a.marks | b.marks, std::min(a.symbol, b.symbol),
                           a.cost + b.cost};
    const bool fits =
        std::max(a.symbol, b.symbol) == no_index && both.weight.bits() + both.steps.bits() <= Bisimulation::max_bits;
    return products_.emplace_back(fits ? table.intern(both) : no_index);
  }

  // Copies with different labels are different variables.
  Variable variable_for(const Term& term, Index label = 0) {
    single_.label = label;
    single_.terms.assign(1, term);
    return variables_.add({&single_, 1})[0];
  }

  // The new variable that equals an old one.
  Variable whole(Variable old) {
    const auto [coefficient, variable] = images_[old];
    const bool is_bare = coefficient == Coefficients::unit && (variable != one || old == one);
    return named(is_bare ? variable : variable_for({coefficient, variable}), old);
  }

  Variable named(Variable variable, Variable old) {
    origins_.resize(variables_.terms().size(), no_index);
    origins_[variable] = std::min(origins_[variable], old);
    return variable;
  }

  // The new factor for an old one, whose scale goes into the coefficient if it can.
  Variable absorb(Variable old, Index& coefficient) {
    const Index both = product(coefficient, images_[old].coefficient);
    if (both == no_index) return whole(old);
    coefficient = both;
    return images_[old].variable;
  }

  std::span<Bisimulation::Row> blank_rows(std::size_t count) {
    if (rows_.size() < count) rows_.resize(count);
    for (std::size_t i = 0; i < count; ++i) rows_[i].terms.clear();
    return {rows_.data(), count};
  }

  void keep_chain() {
    for (Variable variable = 1; variable <= old_.chain->exits.items().size(); ++variable) {
      variables_.keep({0, {old_.system.terms(variable).begin(), old_.system.terms(variable).end()}});
      images_[variable].variable = named(variable, variable);
    }

    for (Node node = 0; node < old_.chain->size(); ++node) {
      Bisimulation::Row row{label_of(node), {}};
      for (const Move& move : old_.moves[node]) row.terms.push_back({move.coefficient, move.factor, move.target});
      positions_.keep(row);
      places_[node] = node;
    }
  }

  void merge_variables(Index component) {
    const auto members = old_.system.components()[component];
    const auto rows = blank_rows(members.size());
    for (Index i = 0; i < members.size(); ++i) images_[members[i]].variable = Bisimulation::inner + i;
    for (Index i = 0; i < members.size(); ++i) {
      for (Term term : old_.system.terms(members[i])) {
        term.left = absorb(term.left, term.coefficient);
        term.right = absorb(term.right, term.coefficient);
        rows[i].terms.push_back(term);
      }
      ensure(!rows[i].terms.empty(), "no variable to merge is zero");
      variables_.normalise(rows[i].terms);
    }

    // A variable with one term is a multiple of another, and needs no equation of its own.
    if (const Term term = rows[0].terms[0]; members.size() == 1 && rows[0].terms.size() == 1) {
      const Variable scaled = term.right == one ? term.left : variable_for({Coefficients::unit, term.left, term.right});
      images_[members[0]] = {term.coefficient, scaled};
      return;
    }

    const auto numbers = variables_.add(rows);
    for (Index i = 0; i < members.size(); ++i) images_[members[i]].variable = named(numbers[i], members[i]);
  }

  // Whether it leaks, its cap, and its parts.
  Index label_of(Position position) {
    const Variable cap = old_.system.cap(position);
    key_.assign({old_.leaks[position], cap == no_index ? cap : whole(cap)});
    for (const Variable part : old_.system.parts(position)) key_.push_back(whole(part));
    std::sort(key_.begin() + 2, key_.end());
    return labels_.insert(key_).index;
  }

  void merge_positions() {
    const auto groups = groups_of(old_.moves);
    for (Index component = 0; component < groups->members.size(); ++component) {
      const auto members = groups->members[component];
      if (result_.is_node(members[0])) continue;

      const auto rows = blank_rows(members.size());
      for (Index i = 0; i < members.size(); ++i) places_[members[i]] = Bisimulation::inner + i;
      for (Index i = 0; i < members.size(); ++i) {
        rows[i].label = label_of(members[i]);
        for (Move move : old_.moves[members[i]]) {
          const Variable factor = absorb(move.factor, move.coefficient);
          rows[i].terms.push_back({move.coefficient, factor, places_[move.target]});
        }
        positions_.normalise(rows[i].terms);
      }
      const auto numbers = positions_.add(rows);
      for (Index i = 0; i < members.size(); ++i) places_[members[i]] = numbers[i];
    }
  }

  // A part that repeats, or equals the cap, is replaced by a copy.
  std::vector<Variable> distinct_parts(KeyTable::Key label) {
    std::vector<Variable> parts;
    for (std::size_t i = 2, copies = 0; i < label.size(); ++i) {
      const bool repeats = label[i] == label[i - 1] || label[i] == label[1];
      const Variable part =
          repeats ? variable_for({Coefficients::unit, label[i]}, static_cast<Index>(++copies)) : label[i];
      parts.push_back(named(part, origins_[label[i]]));
    }
    return parts;
  }

  void build() {
    Rows<Variable> parts;
    for (Index label = 0; label < labels_.size(); ++label) parts.add_row(distinct_parts(labels_[label]));

    System& system = result_.system;
    system.add_variables(variables_.terms().size() - 1);
    for (Variable variable = 1; variable < system.size(); ++variable) {
      for (const Term& term : variables_.terms()[variable]) system.add_term(variable, term);
    }

    for (Position position = 0; position < positions_.terms().size(); ++position) {
      for (const Term& term : positions_.terms()[position])
        result_.moves.push({term.coefficient, term.left, term.right});
      result_.moves.close_row();
      const Index label = positions_.label(position);
      result_.leaks.push_back(labels_[label][0] != 0);
      system.add_budget(parts[label], labels_[label][1]);
    }
    system.seal();

    result_.start = places_[old_.start];
    for (const Variable part : system.parts(result_.start)) result_.outcomes.push_back({part});
    describe();
  }

  void describe() {
    origins_.resize(result_.system.size(), no_index);
    result_.describe_variable = [origins = std::move(origins_), old = old_.describe_variable](Variable variable) {
      return origins[variable] == no_index ? "a product" : old(origins[variable]);
    };
    std::vector<Position> origins(result_.position_count());
    for (Position position = old_.position_count(); position-- > 0;) origins[places_[position]] = position;
    result_.describe_position = [origins = std::move(origins), old = old_.describe_position](Position position) {
      return old(origins[position]);
    };
  }

  const Equations& old_;
  TimeKept kept_;
  Equations result_;
  Bisimulation variables_{result_.system.coefficients, true, kept_},
      positions_{result_.system.coefficients, false, kept_};
  std::vector<Scaled> images_;     // of each old variable
  std::vector<Position> places_;   // of each old position
  std::vector<Variable> origins_;  // for each new variable, an old one that it equals
  KeyTable factors_, labels_;
  std::vector<Index> products_, key_;
  std::vector<Bisimulation::Row> rows_;
  Bisimulation::Row single_;
};

}  // namespace

Equations merged(const Equations& equations, bool keeps_chain, TimeKept kept) {
  const Phase phase("merge");
  return EquationMerger(equations, keeps_chain, kept).run();
}

}  // namespace surely
