#include "solvers/fixpoint/exact_component.hpp"

#include <algorithm>
#include <array>

#include "algebra/guess.hpp"
#include "solvers/fixpoint/newton.hpp"

namespace surely {
namespace {

using Elements = std::vector<FieldElement>;

struct TooLong {};

Elements with_last(Elements values, slong last) {
  values.emplace_back(Rational(last));
  return values;
}

class Attempt {
 public:
  Attempt(Pattern& pattern, Elements coefficients, Field field, const Effort& effort)
      : pattern_(pattern), coefficients_(std::move(coefficients)), field_(std::move(field)), effort_(effort) {}

  std::optional<ExactSolution> run() {
    constexpr Index small = 12;
    try {
      const bool eliminate_first = pattern_.is_linear() && pattern_.size() <= small;
      if (!eliminate_first && estimate() && guess() && is_fixed_point() && is_least()) return std::move(result_);
      if (pattern_.is_linear() && eliminate() && is_fixed_point() && is_least()) return std::move(result_);
    } catch (const TooLong&) {
      return {};
    }
    return {};
  }

 private:
  // The distance to the proved lower bound serves as the error of the estimate.
  bool estimate() {
    const Upward<WideFloat>::Scope scope(effort_.precision);
    Newton<WideFloat> newton;
    std::vector<WideFloat> low;
    for (const FieldElement& coefficient : coefficients_)
      low.emplace_back(coefficient.ball(effort_.precision + 16).lower());
    if (!newton.propose(pattern_, low) || !newton.prove_lower()) return false;

    for (Index i = 0; i < pattern_.size(); ++i) {
      const WideFloat& x = newton.estimate()[i];
      const WideFloat amplified = newton.direction()[i] * Upward<WideFloat>::power_of_two(6 - effort_.precision);
      const WideFloat error = amplified + (x - newton.bound()[i]) * WideFloat(8);
      estimates_.emplace_back((x - error).value(), (x + error).value(), effort_.precision);
      const auto direction = newton.direction()[i].value().rational();
      if (!direction) return false;
      result_.direction.emplace_back(*direction);
    }
    return true;
  }

  std::optional<FieldElement> guess_value(const Ball& estimate) const {
    if (const auto rational = guess_rational(estimate)) return FieldElement(*rational);
    return field_ && effort_.degree > 1 ? guess_in_field(estimate, field_) : std::nullopt;
  }

  bool guess() {
    while (result_.values.size() < estimates_.size()) {
      const Ball& estimate = estimates_[result_.values.size()];
      auto value = guess_value(estimate);
      // A linear component stays in the field of its coefficients.
      if (!value && !pattern_.is_linear() && extend_field(estimate)) value = guess_value(estimate);
      if (!value) return false;
      result_.values.push_back(std::move(*value));
    }
    return true;
  }

  // All but a few of the numbers value + k * generator generate the field of both.
  bool extend_field(const Ball& value) {
    const slong degree = field_ ? field_->degree() : 1;
    if (2 * degree > effort_.degree) return false;

    const Ball generator = field_ ? field_->generator().ball(effort_.precision) : Ball();
    for (slong multiple = 0; multiple < (field_ ? 4 : 1); ++multiple) {
      const auto primitive = guess_algebraic(value + Ball(multiple, effort_.precision) * generator, effort_.degree);
      if (!primitive) return false;
      const Field larger = std::make_shared<const NumberField>(*primitive);
      if (larger->degree() <= degree) continue;

      // The larger field must hold the old generator, and that is checked exactly.
      const auto image = field_ ? guess_in_field(generator, larger) : FieldElement();
      if (!image || (field_ && !(image->algebraic() == field_->generator()))) continue;
      move_to(larger, *image);
      return true;
    }
    return false;
  }

  void move_to(const Field& larger, const FieldElement& image) {
    const auto lift = [&](FieldElement& value) {
      if (!value.rational()) value = embed(value, image);
    };
    std::ranges::for_each(coefficients_, lift);
    std::ranges::for_each(result_.values, lift);
    lift(result_.old_generator);
    if (!result_.larger_field) result_.old_generator = image;
    result_.larger_field = field_ = larger;
  }

  // Gives how many pivots of I - f'(y) are positive.
  Index factorise(const Elements& y) {
    const FactorPlan* plan = pattern_.complete(effort_.work);
    if (!plan) throw TooLong();
    last_row_ = plan->order.back();
    return factors_.factorise(pattern_, *plan, coefficients_, y, [&](const FieldElement& pivot) {
      if (pivot.bits() > effort_.bits) throw TooLong();
      return pivot.sign() > 0;
    });
  }

  bool eliminate() {
    const Elements origin = with_last(Elements(pattern_.size()), 1);
    if (factorise(origin) < pattern_.size()) return false;
    result_.values.clear();
    for (Index i = 0; i < pattern_.size(); ++i)
      result_.values.push_back(value_of_row(pattern_, i, coefficients_, origin));
    factors_.solve(result_.values);
    result_.direction = result_.values;
    return true;
  }

  bool is_fixed_point() const {
    const Elements y = with_last(result_.values, 1);
    for (Index i = 0; i < pattern_.size(); ++i) {
      if (y[i].sign() <= 0 || !(value_of_row(pattern_, i, coefficients_, y) == y[i])) return false;
    }
    return true;
  }

  bool direction_holds(const Elements& y) {
    const Elements v = with_last(result_.direction, 0);
    result_.is_critical = true;
    for (Index i = 0; i < pattern_.size(); ++i) {
      const int room = (v[i] - slope_of_row(pattern_, i, coefficients_, y, v)).sign();
      if (v[i].sign() <= 0 || room < 0) return false;
      result_.is_critical = result_.is_critical && room == 0;
    }
    return !(result_.is_critical && pattern_.is_linear());
  }

  // Where the numerical direction fails, elimination finds one. With the last pivot set to 1, the solution for the last
  // unit vector satisfies every other row with equality, and the last row if the true pivot is not negative.
  bool is_least() {
    const Elements y = with_last(result_.values, 1);
    if (direction_holds(y)) return true;

    if (factorise(y) + 1 < pattern_.size()) return false;
    result_.direction.assign(pattern_.size(), FieldElement());
    factors_.last_pivot() = result_.direction[last_row_] = y.back();
    factors_.solve(result_.direction);
    return direction_holds(y);
  }

  Pattern& pattern_;
  Elements coefficients_;
  Field field_;
  Effort effort_;
  std::vector<Ball> estimates_;
  Factorisation<FieldElement> factors_;
  Index last_row_ = 0;
  ExactSolution result_;
};

}  // namespace

Effort Effort::at(int level) {
  constexpr std::array<int, levels> degrees{1,  4,  8, 12, 18,
                                            24, 32, 1, 1,  1};  // the last levels are for long fractions
  return {Precision{128} << level, degrees.at(level), slong{1024} << (level == 0 ? 0 : level + 3),
          level == 0 ? 2e4 : 5e5 * level};
}

std::optional<ExactSolution> solve_exactly(Pattern& pattern, std::vector<FieldElement> coefficients, const Field& field,
                                           const Effort& effort) {
  return Attempt(pattern, std::move(coefficients), field, effort).run();
}

}  // namespace surely
