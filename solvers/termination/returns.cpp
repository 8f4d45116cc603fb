#include "solvers/termination/returns.hpp"

#include <algorithm>
#include <random>

#include "models/forms/chains/drift.hpp"
#include "models/forms/chains/martingale.hpp"
#include "models/forms/equations/elimination.hpp"
#include "solvers/fixpoint/last_resort.hpp"
#include "support/progress.hpp"

namespace surely {

namespace {

// Finds the potentials of a martingale by sparse elimination over the rationals, in polynomial time.
std::optional<std::vector<Rational>> find_potentials(const MartingaleConditions& conditions) try {
  constexpr slong most_work = 50'000'000;
  slong work = 0;
  const auto add_product = [&](Rational& total, const Rational& a, const Rational& b) {
    if ((work += 1 + a.bits() / 256) > most_work) throw LimitReached("the potentials are too long");
    total += a * b;
  };
  std::vector<LinearRow<Rational>> rows;
  for (const LinearForm& form : conditions.equations()) rows.push_back({form});
  const Elimination<Rational> solved(std::move(rows), conditions.unknown_count(), {.is_homogeneous = true},
                                     add_product);

  // The solutions form a space in which all but a hyperplane, which only shifts potentials, are martingales up to sign.
  // So the free unknowns take arbitrary values: small ones first, since people may read them.
  std::mt19937_64 random(1);
  for (const slong range : {slong{2}, slong{2}, slong{5}, slong{1} << 60}) {
    std::vector<Rational> potentials(conditions.unknown_count());
    for (Rational& potential : potentials) potential = static_cast<slong>(random() % range);
    potentials = solved.solution(std::move(potentials));
    for (int sign = 0; sign < 2; ++sign) {
      if (conditions.is_martingale(potentials)) return potentials;
      for (Rational& potential : potentials) potential = -potential;
    }
  }
  return {};
} catch (const LimitReached&) {
  return {};
}

}  // namespace

Returns::Returns(const Equations& equations, Solver& solver, Witnesses* witnesses)
    : equations_(equations),
      solver_(solver),
      witnesses_(witnesses),
      divergence_(equations),
      tried_martingale_(divergence_.groups().members.size()) {}

Position Returns::first_undecided() const {
  for (const Index group : divergence_.open_groups()) {
    const Position position = divergence_.groups().members[group][0];
    if (divergence_.returns(position) != Verdict::undecided) continue;
    return capped_position(group) == no_index ? position : capped_position(group);
  }
  return no_index;
}

Verdict Returns::decide(Position position) {
  decide_until([&] { return divergence_.returns(position) != Verdict::undecided; });
  return divergence_.returns(position);
}

std::optional<std::vector<bool>> Returns::diverging_positions() {
  decide_until([&] { return first_undecided() == no_index; });
  return divergence_.diverging_positions();
}

void Returns::decide_until(const std::function<bool()>& done) {
  const Phase phase("verdicts");
  for (int round = 0; !done(); ++round) {
    fill_remainders();
    // The second round stays at the first precision, and only adds the exact methods.
    if (round > 1 && !solver_.tighten() && round > Effort::levels) {
      // Deciding one group may let the cheaper methods decide those above it.
      const Position stuck = first_undecided();
      if (stuck == no_index || !try_decomposition(divergence_.groups().of[stuck])) return;
    }
    sweep(round);
  }
}

void Returns::search_martingales() {
  const Phase phase("verdicts");
  if (equations_.chain) sweep(1);
}

void Returns::sweep(int round) {
  for (const Index group : divergence_.open_groups()) {
    if (divergence_.infer(group) == Verdict::undecided) examine(group, round);
    if (round == 0 || divergence_.infer(group) != Verdict::yes) continue;
    for (const Position position : divergence_.groups().members[group]) fill_remainder(position);
  }
}

void Returns::examine(Index group, int round) {
  const auto positions = divergence_.groups().members[group];

  // A counter with n phases has n^3 terms, so there its drift is cheaper than any enclosure.
  const bool is_dense = positions.size() * positions.size() <= 10 * equations_.system.term_count();
  // A checker has to compute it again, so a certificate tries the other methods first.
  if (!witnesses_ && (is_dense || round > 0) && try_drift(group)) return;

  Enclosures& bounds = solver_.enclosures();
  if (std::ranges::any_of(positions, [&](Position position) { return bounds.prove_deficit(position); })) {
    return divergence_.conclude(group, false);
  }

  if (!divergence_.successors_return(group)) return;
  if (bounds.prove_contraction(equations_.moves, positions)) return divergence_.conclude(group, true);
  if (round > 0 && !try_martingale(group) && !(witnesses_ && try_drift(group))) try_balance(group, round - 1);
}

bool Returns::try_drift(Index group) {
  const auto positions = divergence_.groups().members[group];
  if (!equations_.is_node(positions[0]) || !divergence_.successors_return(group)) return false;

  const std::optional<Drift> drift = counter_drift(*equations_.chain, positions);
  if (drift) divergence_.conclude(group, drift != Drift::positive);
  if (drift && witnesses_) witnesses_->push_back(witness::Counter{positions[0]});
  if (drift == Drift::zero) critical_.push_back(positions[0]);
  return drift.has_value();
}

bool Returns::try_martingale(Index group) {
  const auto positions = divergence_.groups().members[group];
  if (!equations_.is_node(positions[0]) || tried_martingale_[group]) return false;
  tried_martingale_[group] = true;

  // Where a later position has several exits, the potentials have more freedom if their weights are rational.
  std::vector<Variable> wanted;
  for (const Position position : positions) {
    for (const Move& move : equations_.moves[position]) {
      const auto parts = equations_.system.parts(move.target);
      if (divergence_.groups().of[move.target] != group && parts.size() > 1)
        wanted.insert(wanted.end(), parts.begin(), parts.end());
    }
  }

  for (int level = 0; level < 2 && !solver_.exact.prove(wanted, level);) ++level;
  const auto rational = [&](Variable variable) {
    const FieldElement* value = solver_.exact.values.find(variable);
    return value ? value->rational() : std::nullopt;
  };

  auto potentials = find_potentials(MartingaleConditions(*equations_.chain, positions, rational));
  if (!potentials) return false;
  if (witnesses_) witnesses_->push_back(witness::Martingale{positions[0], std::move(*potentials)});
  divergence_.conclude(group, true);
  critical_.push_back(positions[0]);
  return true;
}

Position Returns::capped_position(Index group) const {
  const auto positions = divergence_.groups().members[group];
  const auto found =
      std::ranges::find_if(positions, [&](Position position) { return equations_.system.cap(position) != no_index; });
  return found == positions.end() ? no_index : *found;
}

// No witness stands for a decomposition.
bool Returns::try_decomposition(Index group) {
  const Position capped = capped_position(group);
  const FieldElement* cap = capped == no_index ? nullptr : solver_.exact.values.find(equations_.system.cap(capped));
  if (witnesses_ || !cap || !cap->rational()) return false;
  const auto sign = compare_by_decomposition(equations_.system, solver_.exact.values, equations_.system.parts(capped),
                                             *cap->rational());
  if (sign) divergence_.conclude(group, *sign >= 0);
  return sign.has_value();
}

bool Returns::try_balance(Index group, int level) {
  const System& system = equations_.system;
  const Position capped = capped_position(group);
  if (capped == no_index) return false;

  std::vector<Variable> variables(system.parts(capped).begin(), system.parts(capped).end());
  variables.push_back(system.cap(capped));
  if (!solver_.exact.prove(variables, level)) return false;

  FieldElement rest = *solver_.exact.values.find(system.cap(capped));
  for (const Variable part : system.parts(capped)) rest -= *solver_.exact.values.find(part);
  ensure(rest.sign() >= 0, "the parts of a position stay within its cap");
  if (witnesses_) witnesses_->push_back(witness::Balance{capped});
  divergence_.conclude(group, rest.is_zero());
  return true;
}

void Returns::fill_remainder(Position position) {
  const System& system = equations_.system;
  ExactValues& values = solver_.exact.values;
  const auto parts = system.parts(position);
  const auto is_open = [&](Variable part) { return !values.find(part); };
  if (system.cap(position) == no_index || is_open(system.cap(position)) || std::ranges::count_if(parts, is_open) != 1)
    return;

  const Variable open = *std::ranges::find_if(parts, is_open);
  FieldElement rest = *values.find(system.cap(position));
  for (const Variable part : parts) {
    if (part != open) rest -= *values.find(part);
  }
  values.set(open, rest);
  if (witnesses_) witnesses_->push_back(witness::Remainder{position, open});
}

void Returns::fill_remainders() {
  for (Position position = 0; position < equations_.position_count(); ++position) {
    if (divergence_.returns(position) == Verdict::yes) fill_remainder(position);
  }
}

}  // namespace surely
