#include "solvers/fixpoint/enclosures.hpp"

#include <algorithm>
#include <unordered_map>

#include "solvers/fixpoint/exact_values.hpp"
#include "solvers/fixpoint/newton.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

template <class Real>
class Pass final : public Enclosures {
  using Float = Upward<Real>;
  struct Interval {
    Real lower, upper;
  };

 public:
  Pass(const System& system, const ExactValues& exact, Precision precision, Witnesses* witnesses)
      : system_(system), exact_(exact), precision_(precision), witnesses_(witnesses) {}

  Precision precision() const override { return precision_; }
  Enclosure of(Variable v) const override {
    return {Float::exactly(bounds_[v].lower), Float::exactly(bounds_[v].upper)};
  }
  bool is_bounded(Variable variable) const override { return bounds_[variable].upper < Float::infinity(); }
  std::vector<Variable> troubled() const override { return troubled_; }

  void update() override {
    take_in();
    if (solved_ == system_.components().size()) return;
    const Phase phase("solve");
    const typename Float::Scope scope(precision_);
    solve_new_components();
  }

  bool prove_deficit(Position position) override {
    const typename Float::Scope scope(precision_);
    if (!has_deficit(position)) return false;
    if (witnesses_) witnesses_->push_back(witness::Deficit{position});
    return true;
  }

  bool prove_contraction(const Rows<Move>& moves, std::span<const Position> group) override {
    const typename Float::Scope scope(precision_);
    if (!contracts(moves, group)) return false;
    if (witnesses_) witnesses_->push_back(witness::Contraction{group[0], exactly(newton_.bound())});
    return true;
  }

 private:
  static Interval rounded(const Dyadic& lower, const Dyadic& upper) {
    return {Float::rounded(lower, false), Float::rounded(upper, true)};
  }

  Interval rounded(const FieldElement& value) const {
    if (const auto rational = value.rational()) {
      return rational->is_one() ? Interval{1, 1}
                                : rounded(Dyadic::below(*rational, precision_), Dyadic::above(*rational, precision_));
    }
    const Ball ball = value.ball(precision_ + 8);
    return rounded(std::max(ball.lower(), Dyadic()), ball.upper());
  }

  static std::vector<Dyadic> exactly(const std::vector<Real>& values) {  // without the constant at the end
    std::vector<Dyadic> result;
    for (std::size_t i = 0; i + 1 < values.size(); ++i) result.push_back(Float::exactly(values[i]));
    return result;
  }

  void take_in() {
    for (Index index = static_cast<Index>(weights_.size()); index < system_.coefficients.size(); ++index) {
      weights_.push_back(rounded(FieldElement(system_.coefficients[index].weight)));
    }
    bounds_.resize(system_.size(), {0, Float::infinity()});
    bounds_[one] = {1, 1};
    place_.resize(system_.size(), no_index);
    shaky_.resize(system_.size());
    for (; pinned_ < exact_.proved().size(); ++pinned_) {
      const Variable variable = exact_.proved()[pinned_];
      bounds_[variable] = rounded(*exact_.find(variable));
      record(variable);
    }
  }

  void record(Variable variable) {
    if (!witnesses_) return;
    witnesses_->push_back(witness::Lower{{variable}, {Float::exactly(bounds_[variable].lower)}, {}});
    if (is_bounded(variable))
      witnesses_->push_back(witness::Upper{{variable}, {Float::exactly(bounds_[variable].upper)}});
  }

  // A critical component has no room for f(u) <= u, and gets its upper bounds from the lower bounds of the other parts
  // of its budgets. Those may lie in later components, so it and all above it are solved a second time.
  [[gnu::noinline]] void solve_new_components() {
    while (solved_ < system_.components().size()) {
      std::vector<Index> again;
      const Index first = solved_;
      // A quotient needs final upper bounds, so it waits for the second round of what lies before it.
      for (; solved_ < system_.components().size(); ++solved_) {
        if (solved_ > first && !again.empty() && is_quotient(system_.components()[solved_][0])) break;
        if (solved_ % 4096 == 0) note_progress(solved_);
        if (!solve(solved_, true) || (!again.empty() && has_shaky_input(solved_))) {
          for (const Variable member : system_.components()[solved_]) shaky_[member] = true;
          again.push_back(solved_);
        }
      }
      std::unordered_map<Index, Real> room;
      for (const Index component : again) {
        solve(component, false);
        for (const Variable member : system_.components()[component]) apply_budget(member, room);
      }
    }
  }

  bool is_quotient(Variable variable) const { return system_.terms(variable).empty() && system_.quotient(variable); }

  bool has_shaky_input(Index component) const {
    bool found = false;
    for (const Variable member : system_.components()[component]) {
      system_.for_each_input(member, [&](Variable input) { found = found || shaky_[input]; });
    }
    return found;
  }

  void apply_budget(Variable variable, std::unordered_map<Index, Real>& room) {
    const Index budget = system_.budget_of(variable);
    if (budget == no_index) return;
    const auto [entry, is_new] = room.try_emplace(budget, bounds_[system_.cap(budget)].upper);
    if (is_new) {
      for (const Variable part : system_.parts(budget)) entry->second -= bounds_[part].lower;
    }
    const Real limit = entry->second + bounds_[variable].lower;
    if (!(limit < bounds_[variable].upper)) return;
    bounds_[variable].upper = limit;
    if (witnesses_) witnesses_->push_back(witness::Budget{variable, Float::exactly(limit)});
  }

  // Gives false if an upper bound is missing. Only the first round changes lower bounds.
  bool solve(Index component, bool first_round) {
    members_.clear();
    for (const Variable member : system_.components()[component]) {
      if (!exact_.find(member)) members_.push_back(member);
    }
    if (members_.empty()) return true;
    if (system_.is_recursive(component)) return solve_recursive(first_round);
    const Variable variable = members_[0];
    const Interval value = is_quotient(variable) ? divided(*system_.quotient(variable)) : evaluated(variable);
    if (first_round) bounds_[variable].lower = value.lower;
    bounds_[variable].upper = value.upper;
    record(variable);
    return is_bounded(variable);
  }

  Interval evaluated(Variable variable) const {
    Real negated = 0;
    Real upper = 0;
    for (const auto& [coefficient, left, right] : system_.terms(variable)) {
      negated += -weights_[coefficient].lower * bounds_[left].lower * bounds_[right].lower;
      upper += weights_[coefficient].upper * bounds_[left].upper * bounds_[right].upper;
    }
    return {-negated, upper};
  }

  Interval divided(const Quotient& quotient) const {
    const Interval& minuend = bounds_[quotient.minuend];
    const Interval& subtrahend = bounds_[quotient.subtrahend];
    const Interval& divisor = bounds_[quotient.divisor];
    const Real negated = subtrahend.upper - minuend.lower;
    const bool has_lower = negated < 0 && is_bounded(quotient.divisor);
    const bool has_upper = divisor.lower > 0 && is_bounded(quotient.minuend);
    return {has_lower ? -(negated / divisor.upper) : Real(0),
            has_upper ? (minuend.upper - subtrahend.lower) / divisor.lower : Float::infinity()};
  }

  void fold_inputs() {
    newton_.low.clear();
    newton_.high.clear();
    const auto outside = [&](Variable factor) -> const Interval& {
      return bounds_[place_[factor] == no_index ? factor : one];
    };
    for (const Variable member : members_) {
      for (const auto& [coefficient, left, right] : system_.terms(member)) {
        newton_.low.push_back(-(-weights_[coefficient].lower * outside(left).lower * outside(right).lower));
        newton_.high.push_back(weights_[coefficient].upper * outside(left).upper * outside(right).upper);
      }
    }
  }

  bool solve_recursive(bool first_round) {
    for (Index i = 0; i < members_.size(); ++i) place_[members_[i]] = i;
    const std::shared_ptr<Shape> shape = shapes_.of(system_, members_, place_);
    fold_inputs();
    for (const Variable member : members_) place_[member] = no_index;
    const bool proposed = newton_.propose(*shape);
    if (first_round && proposed && newton_.prove_lower()) {
      for (Index i = 0; i < members_.size(); ++i) bounds_[members_[i]].lower = newton_.bound()[i];
      if (witnesses_)
        witnesses_->push_back(witness::Lower{members_, exactly(newton_.bound()), exactly(newton_.direction())});
    } else if (first_round && witnesses_) {
      witnesses_->push_back(witness::Lower{members_, std::vector<Dyadic>(members_.size()), {}});
    }
    const bool bounded = proposed && newton_.prove_upper();
    if (bounded) {
      for (Index i = 0; i < members_.size(); ++i) bounds_[members_[i]].upper = newton_.bound()[i];
      if (witnesses_) witnesses_->push_back(witness::Upper{members_, exactly(newton_.bound())});
    }
    if (first_round && !shape->is_linear() && !(bounded && is_narrow(members_[0]))) troubled_.push_back(members_[0]);
    return bounded;
  }

  bool is_narrow(Variable variable) const {
    const Interval& bound = bounds_[variable];
    return bound.upper - bound.lower < bound.lower * Float::power_of_two(-precision_ * 2 / 3);
  }

  [[gnu::noinline]] bool has_deficit(Position position) const {
    if (system_.cap(position) == no_index) return false;
    Real sum = 0;
    for (const Variable part : system_.parts(position)) sum += bounds_[part].upper;
    return sum < bounds_[system_.cap(position)].lower;
  }

  // Bounds r = M r + 1 from above.
  [[gnu::noinline]] bool contracts(const Rows<Move>& moves, std::span<const Position> group) {
    const auto size = static_cast<Index>(group.size());
    newton_.high.clear();
    for (const Position position : group) {
      for (const Move& move : moves[position]) {
        const auto found = std::ranges::lower_bound(group, move.target);
        if (found == group.end() || *found != move.target) continue;
        shapes_.add(static_cast<Index>(found - group.begin()), size);
        newton_.high.push_back(weights_[move.coefficient].upper * bounds_[move.factor].upper);
      }
      shapes_.add(size, size);
      newton_.high.push_back(1);
      shapes_.close_row();
    }
    newton_.low = newton_.high;
    const std::shared_ptr<Shape> shape = shapes_.finish();
    return newton_.propose(*shape) && newton_.prove_upper();
  }

  const System& system_;
  const ExactValues& exact_;
  Precision precision_;
  Witnesses* witnesses_;

  std::vector<Interval> weights_, bounds_;
  Index solved_ = 1;  // components; the first is the constant
  std::size_t pinned_ = 0;
  std::vector<bool> shaky_;
  std::vector<Variable> troubled_, members_;
  std::vector<Index> place_;
  Shapes shapes_;
  Newton<Real> newton_;
};

}  // namespace

std::unique_ptr<Enclosures> Enclosures::make(const System& system, const ExactValues& exact, Precision precision,
                                             Witnesses* witnesses) {
  if (precision <= Upward<double>::bits())
    return std::make_unique<Pass<double>>(system, exact, Upward<double>::bits(), witnesses);
  if (precision <= Upward<long double>::bits()) {
    return std::make_unique<Pass<long double>>(system, exact, Upward<long double>::bits(), witnesses);
  }
  return std::make_unique<Pass<WideFloat>>(system, exact, precision, witnesses);
}

}  // namespace surely
