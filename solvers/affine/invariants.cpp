#include "solvers/affine/invariants.hpp"

#include <map>

#include "support/idioms.hpp"

namespace surely::affine {
namespace {

std::vector<AffineForm> directions_of(const AffineProgram& program, bool relates_pairs, Work& work) {
  const auto count = static_cast<Index>(program.variables.size());
  std::set<AffineForm> found;
  const auto add = [&](AffineForm form) {
    work.spend(8);
    if (form.is_constant() || form.terms.back().first >= count) return;
    form.constant = 0;
    for (const slong sign : {1, -1}) found.insert(form * (sign / form.content()));
  };

  for (Index variable = 0; variable < count; ++variable) add(AffineForm::variable(variable));
  for (const AffineCase& each : program.cases) std::ranges::for_each(each.guard, add);
  if (!relates_pairs) return {found.begin(), found.end()};

  const std::set<AffineForm> plain = found;
  for (Index first = 0; first < count; ++first)
    for (Index second = 0; second < first; ++second)
      for (const slong sign : {1, -1}) add(AffineForm::variable(first).add(AffineForm::variable(second), sign));
  for (const AffineCase& each : program.cases) {
    for (const AffineOutcome& outcome : each.outcomes) {
      if (!outcome.goes_on()) continue;
      for (const AffineForm& form : plain) add(form.after(outcome.update));

      // Two variables that move by constants leave one combination as it is.
      AffineForm moves;
      for (Index variable = 0; variable < count; ++variable)
        if (outcome.update[variable].terms == AffineForm::variable(variable).terms)
          moves.add(AffineForm::variable(variable), outcome.update[variable].constant);
      if (moves.terms.size() != 2 || found.size() > 2 * count * count + 16) continue;
      add({0, {{moves.terms[0].first, moves.terms[1].second}, {moves.terms[1].first, -moves.terms[0].second}}});
    }
  }
  return {found.begin(), found.end()};
}

Inequalities both(Inequalities first, const Inequalities& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

class BoundSearch {
 public:
  BoundSearch(const AffineProgram& program, bool relates_pairs, Work& work)
      : program_(program),
        work_(work),
        result_{&program, {}, {}},
        directions_(directions_of(program, relates_pairs, work)),
        thresholds_(directions_.size(), {0}),
        cases_of_(program.locations.size()) {
    // A counter that a guard stops comes to rest at a bound that the guard gives by itself.
    for (const AffineCase& each : program.cases) {
      cases_of_[each.source].push_back(&each);
      Reached image;
      add_image(each, {}, image);
      for (const auto& [target, bounds] : image)
        for (std::size_t index = 0; index < bounds.size(); ++index)
          if (bounds[index]) thresholds_[index].insert(*bounds[index]);
    }
  }

  Invariants run() {
    ascend();
    for (int round = 0; round < 2; ++round) {
      Reached narrower{{0, Bounds(directions_.size())}};
      for (const auto& entry : reached_) add_images(entry.first, narrower);
      reached_ = std::move(narrower);
    }

    for (Index location = 0; location < program_.locations.size(); ++location)
      result_.at.push_back(reached_.contains(location) ? irredundant(polyhedron(location)) : Inequalities{{-1}});
    for (Index index = 0; index < program_.cases.size(); ++index) {
      const AffineCase& each = program_.cases[index];
      const Inequalities premises = both(result_.at[each.source], each.guard);
      if (Simplex(work_, result_.dimension(), premises).is_feasible())
        result_.cases.push_back({index, &each, irredundant(premises)});
    }
    return std::move(result_);
  }

 private:
  using Bound = std::optional<Integer>;  // nothing is minus infinity, and compares so
  using Bounds = std::vector<Bound>;     // for each direction
  using Reached = std::map<Index, Bounds>;

  Inequalities polyhedron(Index location) const {
    Inequalities result;
    for (std::size_t index = 0; index < directions_.size(); ++index)
      if (const Bound& bound = reached_.at(location)[index]) result.push_back({-*bound, directions_[index].terms});
    return result;
  }

  // Those with most variables go first, if the others imply them.
  Inequalities irredundant(Inequalities all) {
    std::ranges::stable_sort(all, {}, [](const AffineForm& form) { return form.terms.size(); });
    for (auto index = std::ssize(all); index-- > 0;) {
      Inequalities others = all;
      others.erase(others.begin() + index);
      if (Simplex(work_, result_.dimension(), others).minimise(all[index]) >= Rational(0)) all = std::move(others);
    }
    return all;
  }

  void add_image(const AffineCase& each, const Inequalities& invariant, Reached& image) {
    Simplex region(work_, result_.dimension(), both(each.guard, invariant));
    if (!region.is_feasible()) return;

    std::map<AffineForm::Terms, std::optional<Rational>> minima;  // most outcomes differ only in constants
    for (const AffineOutcome& outcome : each.outcomes) {
      if (!outcome.goes_on()) continue;
      const auto [entry, is_new] = image.try_emplace(outcome.target, directions_.size());
      for (std::size_t index = 0; index < directions_.size(); ++index) {
        Bound& bound = entry->second[index];
        if (!is_new && !bound) continue;
        work_.spend(8);
        const AffineForm next = directions_[index].after(outcome.update);
        const auto& least = memoised(minima, next.terms, [&] { return region.minimise({0, next.terms}); });
        const Bound own = least ? Bound((*least + next.constant).ceil()) : std::nullopt;
        if (is_new || own < bound) bound = own;
      }
    }
  }

  void add_images(Index location, Reached& image) {
    const Inequalities invariant = polyhedron(location);
    for (const AffineCase* each : cases_of_[location]) add_image(*each, invariant, image);
  }

  // A bound that keeps falling drops to the next threshold, later only to 0, and then away.
  Bound widened(const Bound& bound, std::size_t direction, int falls) const {
    constexpr int exact_falls = 2, threshold_falls = 12;
    if (!bound || falls <= exact_falls) return bound;
    if (falls > threshold_falls) return *bound >= 0 ? Bound(0) : std::nullopt;
    const auto above = thresholds_[direction].upper_bound(*bound);
    return above == thresholds_[direction].begin() ? std::nullopt : Bound(*std::prev(above));
  }

  void ascend() {
    reached_.emplace(0, directions_.size());
    std::map<std::tuple<Index, Index, std::size_t>, int> falls;
    for (std::set<Index> pending{0}; !pending.empty();) {
      const Index source = pending.extract(pending.begin()).value();
      Reached image;
      add_images(source, image);
      for (const auto& [target, bounds] : image) {
        const auto [entry, is_new] = reached_.try_emplace(target, bounds);
        if (is_new) pending.insert(target);
        for (std::size_t index = 0; index < bounds.size(); ++index) {
          if (bounds[index] >= entry->second[index]) continue;
          // Every cycle has an edge that does not lead to a later location, so it is enough to widen there.
          entry->second[index] = widened(bounds[index], index, target > source ? 0 : ++falls[{source, target, index}]);
          pending.insert(target);
        }
      }
    }
  }

  const AffineProgram& program_;
  Work& work_;
  Invariants result_;
  std::vector<AffineForm> directions_;
  std::vector<std::set<Integer>> thresholds_;  // for each direction
  std::vector<std::vector<const AffineCase*>> cases_of_;
  Reached reached_;
};

}  // namespace

Invariants find_invariants(const AffineProgram& program, bool relates_pairs, Work& work) {
  return BoundSearch(program, relates_pairs, work).run();
}

}  // namespace surely::affine
