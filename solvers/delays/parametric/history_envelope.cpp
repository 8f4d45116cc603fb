// Backward induction on a box. A node's optimum is a list of cases, each a strategy with the signs that make it
// best. A choice that the box does not settle splits into cases by the signs of the factors of its difference, so
// choices that turn on one curve share their cases, and a case that no optimal run needs is merged away.
// With `observe` the objective is T + r V for an unknown r, in an interval that holds the ratio of every case. A case
// whose signs hold at its own ratio is optimal, and Dinkelbach's iteration shows that at each point there is one.
#include <algorithm>
#include <deque>
#include <utility>

#include "solvers/delays/parametric/envelope.hpp"
#include "support/idioms.hpp"
#include "support/key_table.hpp"

namespace surely::delays {
namespace {

using regions::Box;
using regions::BoxBounds;
using regions::Interval;
using Conditions = std::vector<Condition>;  // ascending
using Cases = std::vector<Contender>;

std::optional<Conditions> both(const Conditions& a, const Conditions& b) {
  Conditions result;
  std::ranges::set_union(a, b, std::back_inserter(result));
  if (std::ranges::adjacent_find(result, {}, &Condition::polynomial) != result.end()) return {};
  return result;
}

// Joins two cases of one strategy that differ only in the sign of one polynomial, for as long as there are such.
void merge(Cases& cases) {
  for (std::size_t later = 1; later < cases.size();) {
    Conditions& mine = cases[later].conditions;
    std::ptrdiff_t place = 0;
    const auto is_twin = [&](const Contender& other) {
      if (other.strategy != cases[later].strategy || other.conditions.size() != mine.size()) return false;
      const auto [here, there] = std::ranges::mismatch(mine, other.conditions);
      place = here - mine.begin();
      return here != mine.end() && here->polynomial == there->polynomial && std::equal(here + 1, mine.end(), there + 1);
    };
    const auto end = cases.begin() + static_cast<std::ptrdiff_t>(later);
    const auto twin = std::find_if(cases.begin(), end, is_twin);
    if (twin == end) {
      ++later;
    } else {
      mine.erase(mine.begin() + place);
      cases.erase(twin);
      --later;
    }
  }
}

class HistoryEnvelope : public Envelope {
 public:
  HistoryEnvelope(const ParametricArena& source, regions::Catalogue& catalogue)
      : source_(source),
        arena_(source.arena()),
        catalogue_(catalogue),
        ratio_(source.parameters.size() + 1),
        observes_(std::ranges::any_of(arena_.endings, &Ending::is_violation)) {
    for (Index node = 0; node < arena_.first_inner(); ++node) {
      strategies_.insert({node});
      outcomes_.push_back(&source.leaves[node]);
    }
  }

  std::optional<Cases> contenders(const Box& box, std::size_t most) override {
    if (!observes_) return induce(box, most);
    constexpr int fresh_starts = 3, attempts = 8;
    Box extended = box;
    extended.resize(ratio_ + 1, {last_ratio_, last_ratio_});
    Interval& assumed = extended.back();
    for (int attempt = 1;; ++attempt) {
      const auto cases = induce(extended, most);
      if (!cases) return {};
      BoxBounds bounds(catalogue_, box);
      auto [lower, upper] = ratios(*cases, bounds);
      last_ratio_ = (lower + upper) / 2;
      if (assumed.lower <= lower && upper <= assumed.upper) return at_own_ratios(*cases, bounds);

      // The ratios left the assumed interval. After a few fresh starts it only grows, and at last it is all of [0, 1].
      if (attempt > fresh_starts) lower = std::min(lower, assumed.lower), upper = std::max(upper, assumed.upper);
      const Rational margin = attempt < attempts ? (upper - lower) / 8 : 1;
      assumed = {std::max<Rational>(0, lower - margin), std::min<Rational>(1, upper + margin)};
    }
  }

  const Prospect& outcome(Index strategy) const override { return *outcomes_[strategy]; }

  Scheduler scheduler(Index strategy) const override {
    Decisions decisions(arena_.size());
    std::vector<Index> chosen(arena_.size(), no_index);
    for (std::vector<Index> open{strategy}; !open.empty();) {
      const Index next = take_last(open);
      const KeyTable::Key key = strategies_[next];
      ensure(chosen[key[0]] == no_index || chosen[key[0]] == next, "a strategy treats a node alike on every path");
      if (std::exchange(chosen[key[0]], next) == next) continue;
      if (arena_.is_choice[key[0]]) decisions[key[0]] = strategies_[key[1]][0] == arena_.branch(key[0], true);
      open.insert(open.end(), key.begin() + 1, key.end());
    }
    return rules_of(source_.graph, source_.reduction, decisions);
  }

 private:
  // A key is a node, and then the strategy of the chosen branch or of each successor.
  Index strategy(const std::vector<Index>& key) {
    if (const Index known = strategies_.find(key); known != no_index) return known;
    if (arena_.is_choice[key[0]]) {
      outcomes_.push_back(outcomes_[key[1]]);
    } else {
      Prospect sum;
      const auto edges = arena_.edges[key[0]];
      for (std::size_t i = 0; i < edges.size(); ++i) sum.add(source_.weights[edges[i].weight], outcome(key[i + 1]));
      budget_.spend(sum, catalogue_);
      outcomes_.push_back(&sums_.emplace_back(std::move(sum)));
    }
    return strategies_.insert(key).index;
  }

  std::optional<Cases> induce(const Box& box, std::size_t most) {
    BoxBounds bounds(catalogue_, box);
    std::vector<Cases> cases(arena_.size());
    for (Index node = 0; node < arena_.size(); ++node) {
      if (node < arena_.first_inner()) {
        cases[node] = {{node, {}}};
      } else if (!(arena_.is_choice[node] ? choose(node, cases, bounds, most) : draw(node, cases, most))) {
        return {};
      }
      catalogue_.spend(static_cast<double>(cases[node].size()));
    }
    return std::move(cases[arena_.start]);
  }

  bool draw(Index node, std::vector<Cases>& cases, std::size_t most) {
    std::vector<std::pair<std::vector<Index>, Conditions>> partial{{{node}, {}}}, longer;
    for (const Edge& edge : arena_.edges[node]) {
      longer.clear();
      for (const auto& [key, conditions] : partial) {
        for (const Contender& next : cases[edge.target]) {
          if (auto joint = both(conditions, next.conditions))
            longer.emplace_back(key, std::move(*joint)).first.push_back(next.strategy);
        }
        if (longer.size() > most) return false;
      }
      std::swap(partial, longer);
    }
    for (auto& [key, conditions] : partial) cases[node].push_back({strategy(key), std::move(conditions)});
    return true;
  }

  bool choose(Index node, std::vector<Cases>& cases, BoxBounds& bounds, std::size_t most) {
    Cases& result = cases[node];
    for (const Contender& left : cases[arena_.branch(node, false)]) {
      for (const Contender& right : cases[arena_.branch(node, true)]) {
        const auto joint = both(left.conditions, right.conditions);
        if (!joint) continue;
        for (auto& [sign, conditions] : sign_cases(gap(left.strategy, right.strategy), *joint, bounds))
          result.push_back({strategy({node, sign > 0 ? right.strategy : left.strategy}), std::move(conditions)});
        if (result.size() > 4 * most) return false;
      }
    }
    merge(result);
    return result.size() <= most;
  }

  // Positive where the second is better.
  Index gap(Index first, Index second) {
    return memoised(gaps_, {outcomes_[first], outcomes_[second]}, [&] {
      const Prospect &a = outcome(first), &b = outcome(second);
      Polynomial change = a.ended - b.ended;
      if (observes_) change += Polynomial::variable(ratio_) * (a.violated - b.violated);
      return catalogue_.add(change * source_.adversary.direction());
    });
  }

  // Extensions of the conditions that cover them, each with a sign that the polynomial has there, unless it is 0.
  std::vector<std::pair<int, Conditions>> sign_cases(Index polynomial, const Conditions& given, BoxBounds& bounds) {
    const auto weak_sign = [&](Index index) { return (bounds.signs(index) & cad::positive) != 0 ? 1 : -1; };
    if (!bounds.may_change_sign(polynomial)) return {{weak_sign(polynomial), given}};
    const regions::Catalogue::Factors& factors = catalogue_.factors(polynomial);
    std::vector<std::pair<int, Conditions>> result{{factors.sign, given}}, finer;
    for (const auto& [factor, multiplicity] : factors.powers) {
      if (multiplicity % 2 == 0) continue;
      finer.clear();
      for (const auto& [sign, conditions] : result) {
        if (!bounds.may_change_sign(factor)) {
          finer.emplace_back(sign * weak_sign(factor), conditions);
          continue;
        }
        for (const int side : {-1, 1}) {
          if (auto joint = both(conditions, {{factor, side}})) finer.emplace_back(sign * side, std::move(*joint));
        }
      }
      std::swap(result, finer);
    }
    return result;
  }

  // Holds the conditional probability of every case at the valid points of the box.
  Interval ratios(const Cases& cases, BoxBounds& bounds) {
    const auto end = [](const Dyadic& value, slong otherwise) {
      return std::clamp<Rational>(value.rational().value_or(otherwise), 0, 1);
    };
    constexpr Precision bits = 100;
    Interval hull{1, 0};
    for (const Contender& each : cases) {
      const Enclosure above = bounds.range(catalogue_.add(outcome(each.strategy).ended));
      const Enclosure below = bounds.range(catalogue_.add(outcome(each.strategy).accepted()));
      const Rational least = end(below.lower, 0), greatest = end(below.upper, 1);
      hull.lower =
          std::min(hull.lower, greatest.is_zero() ? 0 : end(Dyadic::below(end(above.lower, 0) / greatest, bits), 0));
      hull.upper = std::max(hull.upper, least.is_zero() ? 1 : end(Dyadic::above(end(above.upper, 1) / least, bits), 1));
    }
    return hull;
  }

  Cases at_own_ratios(const Cases& cases, BoxBounds& bounds) {
    Cases result;
    for (const Contender& each : cases) {
      Contender own{each.strategy, {}};
      bool is_possible = true;
      for (const auto& [polynomial, sign] : each.conditions) {
        const Index condition = at_ratio_of(polynomial, each.strategy);
        is_possible = is_possible && bounds.signs(condition) != cad::only(-sign);
        if ((bounds.signs(condition) & cad::only(-sign)) != 0) own.conditions.push_back({condition, sign});
      }
      if (is_possible && own.conditions.empty()) return {own};
      if (is_possible) result.push_back(std::move(own));
    }
    return result;
  }

  // The polynomial is at most linear in r.
  Index at_ratio_of(Index index, Index strategy) {
    const Polynomial& polynomial = catalogue_[index];
    if (polynomial.degree(ratio_) <= 0) return index;
    return memoised(substituted_, {index, strategy}, [&] {
      const Prospect& own = outcome(strategy);
      return catalogue_.add(polynomial.coefficient(ratio_, 0) * own.accepted() +
                            polynomial.coefficient(ratio_, 1) * own.ended);
    });
  }

  const ParametricArena& source_;
  const Arena& arena_;
  regions::Catalogue& catalogue_;
  Variable ratio_;
  bool observes_;
  Rational last_ratio_;  // where the next search starts
  KeyTable strategies_;
  std::vector<const Prospect*> outcomes_;  // by strategy
  std::deque<Prospect> sums_;
  TermBudget budget_;
  std::map<std::pair<const Prospect*, const Prospect*>, Index> gaps_;
  std::map<std::pair<Index, Index>, Index> substituted_;
};

}  // namespace

std::unique_ptr<Envelope> history_envelope(const ParametricArena& arena, regions::Catalogue& catalogue) {
  return std::make_unique<HistoryEnvelope>(arena, catalogue);
}

}  // namespace surely::delays
