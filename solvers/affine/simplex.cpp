#include "solvers/affine/simplex.hpp"

#include <algorithm>

#include "support/stop.hpp"

namespace surely::affine {

void Work::spend(std::size_t amount) {
  stop_if_told();
  left_ -= static_cast<std::int64_t>(amount);
  if (left_ < 0) throw Exhausted();
}

Simplex::Simplex(Work& work, std::size_t dimension, const Inequalities& inequalities)
    : work_(work),
      dimension_(dimension),
      inequalities_(inequalities.size()),
      is_free_(dimension, true),
      row_of_(dimension, no_index) {
  for (const AffineForm& form : inequalities) require_nonnegative(form);
}

Index Simplex::add_variable(bool is_free) {
  is_free_.push_back(is_free);
  row_of_.push_back(no_index);
  return static_cast<Index>(row_of_.size() - 1);
}

AffineForm Simplex::expanded(const AffineForm& form) const {
  AffineForm result{form.constant};
  for (const auto& [variable, coefficient] : form.terms) {
    result.add(row_of_[variable] == no_index ? AffineForm::variable(variable) : rows_[row_of_[variable]].form,
               coefficient);
    work_.spend(4 + result.terms.size());
  }
  return result;
}

// Solves the row's equation for the entering variable, and substitutes that everywhere. A row without a basic
// variable says that its form is 0.
void Simplex::pivot(Row row, Index entering) {
  if (row.basic != no_index) row.form.add(AffineForm::variable(row.basic), -1);
  const AffineForm zero = row.form * (-1 / row.form.coefficient(entering));
  std::size_t length = 0;
  for (const auto& term : zero.terms) length += 1 + term.second.bits() / 8;

  const auto substitute = [&](AffineForm& form) {
    const Rational factor = form.coefficient(entering);
    if (factor.is_zero()) return;
    work_.spend(4 + form.terms.size() / 8 + length + zero.terms.size() * (factor.bits() / 8));
    form.add(zero, factor);
  };
  work_.spend(4 + rows_.size() / 4);
  for (Row& other : rows_) substitute(other.form);
  substitute(goal_);

  Index place = row.basic == no_index ? no_index : std::exchange(row_of_[row.basic], no_index);
  if (place == no_index) {
    place = static_cast<Index>(rows_.size());
    rows_.emplace_back();
  }
  rows_[place] = {entering, zero + AffineForm::variable(entering)};
  row_of_[entering] = place;
}

// Raises the goal. Gives a variable that can raise it without end, or to 0 if that is enough; nothing at the maximum.
std::optional<Index> Simplex::climb(bool stops_at_zero) {
  for (;;) {
    // Bland's rule needs some fixed order. The newest variables come first, since few rows read them.
    const auto rising =
        std::find_if(goal_.terms.rbegin(), goal_.terms.rend(), [](const auto& term) { return term.second.sign() > 0; });
    if (rising == goal_.terms.rend()) return {};
    const Index entering = rising->first;

    const Row* leaving = nullptr;
    Rational room;
    for (const Row& row : rows_) {
      if (is_free_[row.basic]) continue;
      const Rational slope = row.form.coefficient(entering);
      if (slope.sign() >= 0) continue;
      Rational own = row.form.constant / -slope;
      if (leaving && (own > room || (own == room && row.basic < leaving->basic))) continue;
      leaving = &row;
      room = std::move(own);
    }
    if (!leaving || (stops_at_zero && goal_.constant + rising->second * room >= 0)) return entering;
    pivot(*leaving, entering);
  }
}

void Simplex::constrain(const AffineForm& form, bool is_equation) {
  if (!is_feasible_) return;
  const Index slack = is_equation ? no_index : add_variable(false);
  goal_ = expanded(form);
  if (is_equation && goal_.constant > 0) goal_ = goal_ * -1;

  const auto free = std::ranges::find_if(goal_.terms, [&](const auto& term) { return is_free_[term.first]; });
  if (free != goal_.terms.end()) {
    pivot({slack, goal_}, free->first);
  } else if (goal_.constant < 0) {
    const std::optional<Index> entering = climb(true);
    is_feasible_ = entering.has_value();
    if (entering) pivot({slack, goal_}, *entering);
    if (!entering && !is_equation) goal_.add(AffineForm::variable(slack), -1);
  } else if (!is_equation) {
    row_of_[slack] = static_cast<Index>(rows_.size());
    rows_.push_back({slack, goal_});
  } else if (!goal_.is_constant()) {
    pivot({slack, goal_}, goal_.terms.back().first);
  }
}

std::optional<Rational> Simplex::minimise(const AffineForm& form) {
  if (!is_feasible_) return {};
  goal_ = expanded(form) * -1;
  if (std::ranges::any_of(goal_.terms, [&](const auto& term) { return is_free_[term.first]; }) || climb(false))
    return {};
  return -goal_.constant;
}

std::vector<Rational> Simplex::multipliers() const {
  std::vector<Rational> result;
  for (std::size_t index = 0; index < inequalities_; ++index)
    result.push_back(-goal_.coefficient(static_cast<Index>(dimension_ + index)));
  return result;
}

}  // namespace surely::affine
