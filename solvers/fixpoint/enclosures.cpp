#include "solvers/fixpoint/enclosures.hpp"

#include <algorithm>
#include <unordered_map>

#include "solvers/fixpoint/component.hpp"
#include "solvers/fixpoint/exact_values.hpp"
#include "solvers/fixpoint/pattern.hpp"
#include "solvers/fixpoint/ranges.hpp"
#include "solvers/fixpoint/schedule.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

template <class Real>
class Pass final : public Enclosures {
  using Float = Upward<Real>;
  struct Interval {
    Real lower, upper;
  };
  struct Diagnosis {
    bool unbounded = false, troubled = false, sensitive = false;
  };
  struct alignas(64) Worker {
    ComponentSolver<Real> solver;
    std::vector<Variable> members;
  };

 public:
  Pass(const System& system, const ExactValues& exact, Precision precision, Witnesses* witnesses,
       FactorCache& factor_cache)
      : system_(system), exact_(exact), precision_(precision), witnesses_(witnesses), factor_cache_(factor_cache) {}

  Precision precision() const override { return precision_; }
  Enclosure of(Variable v) const override {
    return {Float::exactly(bounds_[v].lower), Float::exactly(bounds_[v].upper)};
  }
  bool is_bounded(Variable variable) const override { return bounds_[variable].upper < Float::infinity(); }
  std::vector<Variable> troubled() const override { return diagnosed(&Diagnosis::troubled); }
  std::vector<Variable> sensitive() const override { return diagnosed(&Diagnosis::sensitive); }
  void focus(std::vector<bool> variables) override { focus_ = std::move(variables); }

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
    const Array<Real>& found = ranks(moves, group);
    if (found.empty()) return false;
    if (witnesses_) witnesses_->push_back(witness::Contraction{group[0], exactly(found)});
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

  static std::vector<Dyadic> exactly(const Array<Real>& values) {  // without the constant at the end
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
    solved_again_.resize(system_.size());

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

  // A quotient needs final upper bounds, so it starts a new stretch.
  [[gnu::noinline]] void solve_new_components() {
    const Index count = system_.components().size();
    while (solved_ < count) {
      Index end = solved_ + 1;
      while (end < count && !is_quotient(system_.components()[end][0])) ++end;
      diagnoses_.resize(end);
      first_round(solved_, end);
      second_round(solved_, end);
      solved_ = end;
    }
  }

  void first_round(Index first, Index end) {
    constexpr Index grain = std::is_same_v<Real, WideFloat> ? 64 : 4096;  // variables
    const Index variables = system_.components().start(end) - system_.components().start(first);
    if (witnesses_ || thread_count() == 1 || variables < 4 * grain) {
      for (Index component = first; component < end; ++component) solve(component, true, workers_[0]);
      return;
    }

    workers_.resize(thread_count());
    for_each_bottom_up(system_, first, end, grain, [&](Index component, unsigned worker) {
      const Upward<WideFloat>::Scope scope(precision_);  // the hardware's rounding mode is inherited
      solve(component, true, workers_[worker]);
    });
  }

  // A critical component has no room for f(u) <= u, and gets its upper bounds from the lower bounds of the other parts
  // of its budgets. Those may lie in later components, so it and all above it are solved a second time.
  void second_round(Index first, Index end) {
    std::unordered_map<Index, Real> room;
    bool any = false;
    for (Index component = first; component < end; ++component) {
      if (!diagnoses_[component].unbounded && !(any && has_input_solved_again(component))) continue;
      any = true;
      solve(component, false, workers_[0]);
      for (const Variable member : system_.components()[component]) {
        solved_again_[member] = true;
        apply_budget(member, room);
      }
    }
  }

  bool is_quotient(Variable variable) const { return system_.terms(variable).empty() && system_.quotient(variable); }

  bool has_input_solved_again(Index component) const {
    bool found = false;
    system_.for_each_outer_input(component, [&](Variable input) { found = found || solved_again_[input]; });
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

  // Only the first round changes lower bounds.
  [[gnu::noinline]] void solve(Index component, bool first_round, Worker& worker) {
    if (component % 4096 == 0) note_progress(component);
    worker.members.clear();
    for (const Variable member : system_.components()[component]) {
      if (!exact_.find(member)) worker.members.push_back(member);
    }

    if (worker.members.empty()) return;
    if (system_.is_recursive(component)) return solve_recursive(component, first_round, worker);

    const Variable variable = worker.members[0];
    const Interval value = is_quotient(variable) ? divided(*system_.quotient(variable)) : evaluated(variable);
    if (first_round) bounds_[variable].lower = value.lower;
    bounds_[variable].upper = value.upper;
    record(variable);
    diagnoses_[component].unbounded = !is_bounded(variable);
  }

  Interval evaluated(Variable variable) const {
    // Everything rounds upward, so the lower bound is summed with the opposite sign.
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

  std::shared_ptr<Pattern> cut_out(Index component, Worker& worker) {
    const std::vector<Variable>& members = worker.members;
    ComponentSolver<Real>& solver = worker.solver;
    const auto size = static_cast<Index>(members.size());
    for_rows<Real>(size, [&](Index i) { place_[members[i]] = i; });
    std::shared_ptr<Pattern> pattern = factor_cache_.take(component, size);
    if (!pattern) pattern = solver.patterns.of(system_, members, place_);

    // The factors from outside the component go into the coefficients.
    solver.low.resize(pattern->rows.items().size());
    solver.high.resize(pattern->rows.items().size());
    const auto outside = [&](Variable factor) -> const Interval& {
      return bounds_[place_[factor] == no_index ? factor : one];
    };
    for_rows<Real>(size, [&](Index i) {
      Index k = pattern->rows.start(i);
      for (const auto& [coefficient, left, right] : system_.terms(members[i])) {
        solver.low[k] = -(-weights_[coefficient].lower * outside(left).lower * outside(right).lower);
        solver.high[k++] = weights_[coefficient].upper * outside(left).upper * outside(right).upper;
      }
    });

    for_rows<Real>(size, [&](Index i) { place_[members[i]] = no_index; });
    return pattern;
  }

  void solve_recursive(Index component, bool first_round, Worker& worker) {
    const std::vector<Variable>& members = worker.members;
    const std::shared_ptr<Pattern> pattern = cut_out(component, worker);
    const bool quickly = members[0] < focus_.size() && !focus_[members[0]];
    const ComponentBounds<Real>& found = worker.solver.solve(pattern, quickly);
    factor_cache_.keep(component, pattern);

    for_rows<Real>(pattern->size(), [&](Index i) {
      if (first_round && !found.lower.empty()) bounds_[members[i]].lower = found.lower[i];
      if (!found.upper.empty()) bounds_[members[i]].upper = found.upper[i];
    });

    if (witnesses_ && first_round) {
      witnesses_->push_back(found.lower.empty()
                                ? witness::Lower{members, std::vector<Dyadic>(members.size()), {}}
                                : witness::Lower{members, exactly(found.lower), exactly(found.direction)});
    }
    if (witnesses_ && !found.upper.empty()) witnesses_->push_back(witness::Upper{members, exactly(found.upper)});

    if (!first_round) return;
    // The direction is the estimate times the factor by which the component magnifies errors.
    const bool proved = !found.lower.empty() && !found.upper.empty();
    const bool finite_inputs = std::ranges::all_of(found.high, [](const Real& c) { return c < Float::infinity(); });
    const bool sensitive = finite_inputs && !(proved && found.direction[0] < found.lower[0] * Float::power_of_two(14));
    diagnoses_[component] = {found.upper.empty(), !pattern->is_linear() && (sensitive || !proved), sensitive};
  }

  std::vector<Variable> diagnosed(bool Diagnosis::*flag) const {
    std::vector<Variable> result;
    for (Index component = 0; component < diagnoses_.size(); ++component) {
      if (diagnoses_[component].*flag) result.push_back(system_.components()[component][0]);
    }
    return result;
  }

  [[gnu::noinline]] bool has_deficit(Position position) const {
    if (system_.cap(position) == no_index) return false;
    Real sum = 0;
    for (const Variable part : system_.parts(position)) sum += bounds_[part].upper;
    return sum < bounds_[system_.cap(position)].lower;
  }

  // Bounds r = M r + 1 from above.
  [[gnu::noinline]] const Array<Real>& ranks(const Rows<Move>& moves, std::span<const Position> group) {
    const auto size = static_cast<Index>(group.size());
    ComponentSolver<Real>& solver = workers_[0].solver;
    solver.high.clear();
    for (const Position position : group) {
      for (const Move& move : moves[position]) {
        const auto found = std::ranges::lower_bound(group, move.target);
        if (found == group.end() || *found != move.target) continue;
        solver.patterns.add(static_cast<Index>(found - group.begin()), size);
        solver.high.push_back(weights_[move.coefficient].upper * bounds_[move.factor].upper);
      }
      solver.patterns.add(size, size);
      solver.high.push_back(1);
      solver.patterns.close_row();
    }

    solver.low = solver.high;
    return solver.solve(solver.patterns.finish(), !focus_.empty()).upper;
  }

  const System& system_;
  const ExactValues& exact_;
  Precision precision_;
  Witnesses* witnesses_;
  FactorCache& factor_cache_;

  Array<Interval> weights_, bounds_;
  Index solved_ = 1;  // components; the first is the constant
  std::size_t pinned_ = 0;
  std::vector<bool> solved_again_, focus_;  // of each variable
  Buffer<Diagnosis> diagnoses_;
  Buffer<Index> place_;
  std::vector<Worker> workers_{1};
};

}  // namespace

std::unique_ptr<Enclosures> Enclosures::make(const System& system, const ExactValues& exact, Precision precision,
                                             Witnesses* witnesses, FactorCache& factor_cache) {
  if (precision <= Upward<double>::bits())
    return std::make_unique<Pass<double>>(system, exact, Upward<double>::bits(), witnesses, factor_cache);
  if (precision <= Upward<long double>::bits())
    return std::make_unique<Pass<long double>>(system, exact, Upward<long double>::bits(), witnesses, factor_cache);
  return std::make_unique<Pass<WideFloat>>(system, exact, precision, witnesses, factor_cache);
}

}  // namespace surely
