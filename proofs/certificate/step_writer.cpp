// Writes steps as text. In a large system, bounds that the checker would find by substituting are left for it to find.
#include <algorithm>

#include "proofs/certificate/lines.hpp"
#include "proofs/certificate/step_reader.hpp"
#include "proofs/checker/side.hpp"

namespace surely::proofs {
namespace {

constexpr Index double_bits = 53, long_double_bits = 64;  // at which the solver substitutes

// Follows the bounds that the checker will have.
class Foresight {
 public:
  explicit Foresight(const System& system)
      : system_(system), lower_(system, false, ShortFloat::max_bits), upper_(system, true, ShortFloat::max_bits) {
    lower_.follow_system();
    upper_.follow_system();
  }

  bool substituting_gives(Variable variable, const Dyadic& lower, const Dyadic& upper, int bits) const {
    return !system_.terms(variable).empty() && lower_.short_value_of(variable, bits).dyadic() == lower &&
           upper_.short_value_of(variable, bits).dyadic() == upper;
  }

  void note(const witness::Lower& step) {
    for (std::size_t i = 0; i < step.variables.size(); ++i) lower_.set(step.variables[i], step.values[i]);
  }
  void note(const witness::Upper& step) {
    for (std::size_t i = 0; i < step.variables.size(); ++i) note(witness::Budget{step.variables[i], step.values[i]});
  }
  void note(const witness::Budget& step) {
    if (step.value < upper_[step.variable]) upper_.set(step.variable, step.value);
  }
  void note(const auto& /*step*/) {}

 private:
  const System& system_;
  Side lower_, upper_;
};

class StepWriter : Lines {
 public:
  explicit StepWriter(const System& system) {
    constexpr Index most_spelt_out = 1000;  // variables
    if (system.size() > most_spelt_out) foresight_.emplace(system);
  }

  std::string write(const Witnesses& steps) && {
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const auto* lower = std::get_if<witness::Lower>(&steps[i]);
      const auto* upper = lower && i + 1 < steps.size() ? std::get_if<witness::Upper>(&steps[i + 1]) : nullptr;
      if (upper && lower->variables.size() == 1 && lower->direction.empty() && lower->variables == upper->variables) {
        write_between(lower->variables[0], lower->values[0], upper->values[0]);
        note(steps[i++]);
      } else {
        flush();
        std::visit([&](const auto& step) { write(step); }, steps[i]);
      }
      note(steps[i]);
    }
    flush();
    return std::move(text_);
  }

 private:
  void note(const witness::Step& step) {
    if (foresight_) std::visit([&](const auto& each) { foresight_->note(each); }, step);
  }

  void write_between(Variable variable, const Dyadic& lower, const Dyadic& upper) {
    for (const Index bits : {pending_.bits, pending_.bits == double_bits ? long_double_bits : double_bits}) {
      if (!foresight_ || !foresight_->substituting_gives(variable, lower, upper, static_cast<int>(bits))) continue;
      if (bits != pending_.bits) flush();
      pending_.bits = bits;
      return pending_.variables.push_back(variable);
    }
    flush();
    line("between", variable, lower, upper);
  }

  void flush() {
    if (!pending_.variables.empty()) line("substitute", pending_.bits, pending_.variables);
    pending_.variables.clear();
  }

  void write(const witness::Lower& step) { line("lower", step.variables, step.values, step.direction); }
  void write(const witness::Upper& step) { line("upper", step.variables, step.values); }
  void write(const witness::Budget& step) { line("budget", step.variable, step.value); }
  void write(const witness::Deficit& step) { line("deficit", step.position); }
  void write(const witness::Balance& step) { line("balance", step.position); }
  void write(const witness::Contraction& step) { line("contraction", step.position, step.ranks); }
  void write(const witness::Martingale& step) { line("martingale", step.position, step.potentials); }
  void write(const witness::Counter& step) { line("counter", step.position); }
  void write(const witness::Remainder& step) { line("remainder", step.position, step.variable); }

  void write(const witness::Solution& step) {
    for (const auto* elements : {&step.values, &step.direction}) {
      for (const FieldElement& element : *elements) {
        if (!field_ && !element.is_rational()) enter(element.field());
      }
    }
    line("solution", step.component, step.values, step.direction);
  }

  void write(const witness::Extension& step) {
    if (!field_) return;
    enter(step.old_generator.field());
    put(step.old_generator);
  }

  void enter(const Field& field) {
    field_ = field;
    put_field(*field);
  }

  Field field_;
  std::optional<Foresight> foresight_;
  Substitution pending_{double_bits, {}};
};

}  // namespace

Excerpt text_of(const Witnesses& steps, const System& system) { return Excerpt::of(StepWriter(system).write(steps)); }

}  // namespace surely::proofs
