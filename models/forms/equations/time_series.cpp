#include "models/forms/equations/time_series.hpp"

#include <algorithm>

#include "models/forms/equations/expansion.hpp"
#include "support/key_table.hpp"

namespace surely {
namespace {

using series::Order;

constexpr std::size_t cheap_work = 10'000'000, drawing_work = 200'000'000, most_work = 6'000'000'000;
constexpr int precision_rounds = 3;  // each has four times the bits of the last

Order order_of(const Rational& units) { return units < slong{series::never} ? *units.floor().small() : series::never; }

template <class Scalar, class Visit>
bool expand(const series::Plan& plan, const std::function<Scalar(const Term&)>& value_of, const Scalar& at_once,
            std::size_t work, const Visit& goes_on) try {
  const Phase phase("series");
  if (!goes_on(0, at_once)) return true;
  series::Expansion<Scalar> expansion(plan, value_of, work);
  do {
    expansion.advance();
  } while (goes_on(expansion.order(), at_once + expansion.total()));
  return true;
} catch (const series::WorkSpent&) {
  return false;
}

}  // namespace

TimeSeries::TimeSeries(System& system, const TimedPart& timed)
    : system_(system), timed_(timed), plan_(std::make_shared<series::Plan>()) {
  add_instant_stage(system);
  make_plan();

  inputs_.push_back(instant(timed.goal()));
  for (const series::Plan::Link& link : plan_->rows.items())
    inputs_.insert(inputs_.end(), {link.term.left, link.term.right});
  std::erase(inputs_, one);
  make_set(inputs_);
}

Variable TimeSeries::instant(Variable variable) const {
  return timed_.has(variable) ? first_instant_ + timed_.place(variable) : variable;
}

void TimeSeries::add_instant_stage(System& system) {
  first_instant_ = system.add_variables(static_cast<Index>(timed_.members().size()));
  for (const Variable variable : timed_.members()) {
    for (const auto& [coefficient, left, right] : system.terms(variable)) {
      const Rational& steps = system.coefficients[coefficient].steps;
      if (steps.is_zero()) system.add_term(instant(variable), {coefficient, instant(left), instant(right)});
      fmpq_gcd(unit_.get(), unit_.get(), steps.get());
    }
  }
  system.seal();
}

// A factor is its order 0 plus a series, so a term has up to four parts.
void TimeSeries::make_plan() {
  series::Plan& plan = *plan_;
  const auto rows = static_cast<Index>(timed_.members().size());
  KeyTable products;
  Graph at_once;
  for (const Variable variable : timed_.members()) {
    for (const Term& term : system_.terms(variable)) {
      const Order delay = order_of(system_.coefficients[term.coefficient].steps / unit_);
      const auto link = [&](Variable a, Variable b, Index source) {
        if (source == no_index || system_.is_zero(a) || system_.is_zero(b)) return;
        plan.rows.push({{term.coefficient, a, b}, source, delay});
        if (delay == 0 && source < rows) at_once.push(source);
      };

      const Index left = timed_.place(term.left), right = timed_.place(term.right);
      if (delay > 0) link(instant(term.left), instant(term.right), rows);
      link(instant(term.left), one, right);
      link(instant(term.right), one, left);
      if (left == no_index || right == no_index) continue;
      const auto [product, is_new] = products.insert({std::min(left, right), std::max(left, right)});
      if (is_new) plan.products.emplace_back(left, right);
      link(one, one, rows + 1 + product);
    }
    plan.rows.close_row();
    at_once.close_row();
  }
  plan.at_once = strong_components(at_once);
  plan.goal = timed_.place(timed_.goal());
}

bool TimeSeries::has_exact_inputs(const Known& known) const {
  return std::ranges::all_of(inputs_, [&](Variable input) { return system_.is_zero(input) || known.exact(input); });
}

template <class Visit>
bool TimeSeries::expand_exactly(const Known& known, std::size_t work, const Visit& goes_on) const {
  if (!has_exact_inputs(known)) return false;
  const auto value = [&](Variable input) { return system_.is_zero(input) ? FieldElement() : *known.exact(input); };
  const auto value_of = [&](const Term& term) {
    return value(term.left) * value(term.right) * system_.coefficients[term.coefficient].weight;
  };
  return expand<FieldElement>(*plan_, value_of, value(instant(timed_.goal())), work, goes_on);
}

template <class Visit>
bool TimeSeries::expand_in_balls(const Known& known, Precision precision, std::size_t work,
                                 const Visit& goes_on) const {
  const auto value = [&](Variable input) {
    if (system_.is_zero(input)) return Ball();
    if (const FieldElement* exact = known.exact(input)) return exact->ball(precision);
    const Enclosure bounds = known.bounds(input);
    return Ball(bounds.lower, bounds.upper, precision);
  };
  const auto value_of = [&](const Term& term) -> series::Rounded {
    return Ball(system_.coefficients[term.coefficient].weight, precision) * value(term.left) * value(term.right);
  };
  series::Rounded::precision = precision;
  return expand<series::Rounded>(
      *plan_, value_of, value(instant(timed_.goal())), work,
      [&](Order order, const series::Rounded& total) { return goes_on(order, total.enclosure()); });
}

TimeSeries::Result TimeSeries::within(const Rational& time, const Known& known, int digits, bool exact) const {
  const auto is_exact = [](const Number& number) { return std::holds_alternative<Exact>(number); };
  if (timed_.longest() && time >= *timed_.longest()) return {known.probability};
  const Order last = order_of(time / unit_);
  Precision precision = std::max(known.precision, precision_for(digits) + 64);

  FieldElement sum;
  const auto sums_exactly = [&](Order order, const FieldElement& total) { return sum = total, order < last; };
  if (expand_exactly(known, exact ? most_work : cheap_work, sums_exactly)) {
    Exact value = sum.exact(digits);
    if (!value.rational) value.enclosure = Enclosure::of(sum.ball(precision));
    return {value};
  }

  // The orders that are not expanded add at most what is left of the probability, which may be too little to matter.
  const Dyadic all = enclosure_of(known.probability) ? enclosure_of(known.probability)->upper : Dyadic::from(1);
  Enclosure found;
  const auto sums = [&](Order order, const Enclosure& total) {
    found = {std::max(total.lower, Dyadic()), order == last ? std::min(total.upper, all) : all};
    return order < last && (order % 64 != 0 || !found.has_digits(digits + spare_digits));
  };
  for (int round = 1;; ++round, precision *= 4) {
    const bool is_whole = expand_in_balls(known, precision, most_work, sums);
    const std::optional<Rational> value = found.lower == found.upper ? found.lower.rational() : std::nullopt;
    const Number number = value ? Number(Exact::of(*value, digits)) : found;
    const bool is_short = is_whole && !found.has_digits(digits + spare_digits);
    if (!is_short || round == precision_rounds)
      return {number, (is_short || (exact && !is_exact(number))) && !has_exact_inputs(known)};
  }
}

TimeSeries::Result TimeSeries::quantile(const Rational& level, const Known& known, int digits) const {
  const auto whole = [&](const Rational& time) { return Result{Exact::of(time.ceil(), digits)}; };
  if (level.is_zero()) return whole(0);

  // The whole probability is attained only if the time is bounded.
  const std::optional<Rational>& longest = timed_.longest();
  const Verdict exists = known.meets({longest ? Relation::at_least : Relation::greater, level});
  if (exists != Verdict::yes) return {exists == Verdict::no ? Number(Infinite{}) : Unknown{}};
  if (timed_.is_constant() || (longest && known.meets({Relation::equal, level}) == Verdict::yes))
    return whole(*longest);

  Order reached = 0;
  bool is_proved = false;
  const auto is_below = [&](Order order, const Enclosure& total) {
    reached = order;
    is_proved = total.lower >= level;
    return total.upper < level;
  };
  const auto is_exactly_below = [&](Order order, const FieldElement& total) {
    reached = order;
    return (total - level).sign() < 0;
  };

  // Balls cannot show a tie, so exact numbers come before more precision.
  Precision precision = std::max({known.precision, precision_for(digits) + 64, level.bits() + 96});
  for (int round = 0; round < precision_rounds; ++round, precision *= 4) {
    if (!expand_in_balls(known, precision, most_work, is_below)) return {};
    if (is_proved || (round == 0 && expand_exactly(known, most_work, is_exactly_below)))
      return whole(unit_ * static_cast<slong>(reached));
  }
  return {Unknown{}, !has_exact_inputs(known)};
}

std::vector<TimeSeries::Point> TimeSeries::outline(const Known& known,
                                                   const std::function<bool(const Point&)>& is_enough) const {
  const Order last = !timed_.longest() ? series::never : unit_.is_zero() ? 0 : order_of(*timed_.longest() / unit_);
  std::vector<Point> points;
  Point now;
  expand_in_balls(known, 64, drawing_work, [&](Order order, const Enclosure& total) {
    now = {unit_.approximate() * static_cast<double>(order), std::max(now.second, total.lower.approximate())};
    if (points.empty() || now.second > points.back().second) points.push_back(now);
    return order < last && !is_enough(now);
  });
  points.push_back(now);
  return points;
}

}  // namespace surely
