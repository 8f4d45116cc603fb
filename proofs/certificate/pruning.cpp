#include "proofs/certificate/pruning.hpp"

#include <algorithm>

#include "models/forms/equations/divergence.hpp"
#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely::proofs {
namespace {

using namespace witness;

// Goes forwards to see which step proves what, and then backwards to see what is used.
class Pruner {
 public:
  Pruner(const Witnesses& log, const Equations& equations)
      : log_(log), equations_(equations), system_(equations.system), facts_(system_.size()) {
    for (now_ = 0; now_ < log.size(); ++now_) std::visit([&](const auto& step) { note(step); }, log[now_]);
  }

  Precision bits() const { return bits_; }

  std::vector<bool> needed(const Goals& goals) {
    keeps_recursive_ = goals.infinite_time;
    for (const Variable goal : goals.variables) {
      Facts& facts = facts_[goal];
      facts.needs_exact = facts.exact_at != never;
      facts.needs_upper = facts.needs_best_lower = !facts.needs_exact;
    }
    std::vector<bool> result(log_.size());
    for (now_ = log_.size(); now_-- > 0;)
      result[now_] = std::visit([&](const auto& step) { return use(step); }, log_[now_]);
    return result;
  }

 private:
  static constexpr std::size_t never = ~std::size_t{0};

  struct Facts {
    const Dyadic *best_lower = nullptr, *best_upper = nullptr;
    std::size_t exact_at = never;
    bool needs_lower = false, needs_best_lower = false, needs_upper = false, needs_exact = false;
  };

  void note(const Lower& step) {
    for (std::size_t i = 0; i < step.variables.size(); ++i) {
      const Dyadic*& best = facts_[step.variables[i]].best_lower;
      if (!best || step.values[i] > *best) best = &step.values[i];
      bits_ = std::max(bits_, arf_bits(step.values[i].get()));
    }
  }
  void note_upper(Variable variable, const Dyadic& value) {
    const Dyadic*& best = facts_[variable].best_upper;
    improves_.push_back(!best || value < *best);
    if (improves_.back()) best = &value;
    bits_ = std::max(bits_, arf_bits(value.get()));
  }
  void note_exact(Variable variable) { facts_[variable].exact_at = std::min(facts_[variable].exact_at, now_); }

  void note(const Upper& step) {
    for (std::size_t i = 0; i < step.variables.size(); ++i) note_upper(step.variables[i], step.values[i]);
  }
  void note(const Budget& step) { note_upper(step.variable, step.value); }
  void note(const Solution& step) {
    for (const Variable member : system_.components()[step.component]) note_exact(member);
  }
  void note(const Remainder& step) { note_exact(step.variable); }
  void note(const Contraction& step) {
    for (const Dyadic& rank : step.ranks) bits_ = std::max(bits_, arf_bits(rank.get()));
  }
  void note(const auto& /*step*/) {}

  // A checker keeps the least upper bound, so one that improves nothing is of no use.
  bool gives_upper(Variable variable) {
    const bool improves = take_last(improves_);
    return improves && std::exchange(facts_[variable].needs_upper, false);
  }

  bool gives_exact(Variable variable) const {
    return facts_[variable].exact_at == now_ && (facts_[variable].needs_exact || keeps_exact_);
  }

  bool use_inputs(const std::vector<Variable>& variables, bool Facts::*side) {
    if (variables.size() == 1 && facts_[variables[0]].exact_at < now_) return facts_[variables[0]].needs_exact = true;
    for (const Variable variable : variables) {
      const bool is_quotient = system_.terms(variable).empty();
      system_.for_each_input(variable, [&](Variable input) {
        facts_[input].*side = true;
        if (is_quotient) facts_[input].needs_lower = facts_[input].needs_upper = true;
      });
    }
    return true;
  }

  bool use(const Lower& step) {
    bool is_used = false;
    for (std::size_t i = 0; i < step.variables.size(); ++i) {
      const Facts& facts = facts_[step.variables[i]];
      is_used |= facts.needs_lower || (facts.needs_best_lower && facts.best_lower == &step.values[i]);
    }
    if (is_used) use_inputs(step.variables, &Facts::needs_lower);
    for (const Variable variable : step.variables) facts_[variable].needs_lower = false;
    return is_used;
  }

  bool use(const Upper& step) {
    bool is_used = false;
    for (std::size_t i = step.variables.size(); i-- > 0;) is_used |= gives_upper(step.variables[i]);
    if (!is_used) return false;
    const auto still_needed = mapped(step.variables, [&](Variable variable) { return facts_[variable].needs_upper; });
    use_inputs(step.variables, &Facts::needs_upper);
    for (std::size_t i = 0; i < still_needed.size(); ++i) facts_[step.variables[i]].needs_upper = still_needed[i];
    return true;
  }

  bool use_position(Position position, bool Facts::*of_parts, bool Facts::*of_cap) {
    for (const Variable part : system_.parts(position)) facts_[part].*of_parts = true;
    return facts_[system_.cap(position)].*of_cap = true;
  }

  bool use(const Budget& step) {
    return gives_upper(step.variable) &&
           use_position(system_.budget_of(step.variable), &Facts::needs_lower, &Facts::needs_upper);
  }
  bool use(const Deficit& step) { return use_position(step.position, &Facts::needs_upper, &Facts::needs_lower); }
  bool use(const Balance& step) { return use_position(step.position, &Facts::needs_exact, &Facts::needs_exact); }
  bool use(const Remainder& step) {
    return gives_exact(step.variable) && use_position(step.position, &Facts::needs_exact, &Facts::needs_exact);
  }
  static bool use(const Counter& /*step*/) { return true; }
  static bool use(const Extension& /*step*/) { return true; }
  bool use(const Martingale& /*step*/) { return keeps_exact_ = true; }  // its conditions depend on what is exact

  bool use(const Solution& step) {
    const auto members = system_.components()[step.component];
    if (!(keeps_recursive_ && !step.direction.empty()) &&
        std::ranges::none_of(members, [&](Variable member) { return gives_exact(member); }))
      return false;
    system_.for_each_outer_input(step.component, [&](Variable input) { facts_[input].needs_exact = true; });
    return true;
  }

  bool use(const Contraction& step) {
    if (!divergence_) divergence_.emplace(equations_);
    const Components& groups = divergence_->groups();
    for (const Position position : groups.members[groups.of[step.position]]) {
      for (const Move& move : equations_.moves[position])
        facts_[move.factor].needs_upper |= groups.of[move.target] == groups.of[position];
    }
    return true;
  }

  const Witnesses& log_;
  const Equations& equations_;
  const System& system_;
  std::optional<Divergence> divergence_;
  std::vector<Facts> facts_;
  std::vector<bool> improves_;  // for each upper bound of the log
  std::size_t now_ = 0;
  Precision bits_ = 64;
  bool keeps_exact_ = false, keeps_recursive_ = false;
};

}  // namespace

Excerpt pruned(Witnesses log, const Equations& equations, const Goals& goals, Precision& precision) {
  const Phase phase("certificate");
  Pruner pruner(log, equations);
  precision = std::max(precision, pruner.bits() + 64);
  const std::vector<bool> needed = pruner.needed(goals);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < log.size(); ++i) {
    if (needed[i] && kept++ != i) log[kept - 1] = std::move(log[i]);
  }
  log.resize(kept);
  return text_of(log, equations.system);
}

}  // namespace surely::proofs
