#include "solvers/delays/curve.hpp"

#include <algorithm>
#include <map>

#include "models/forms/decisions/waiting.hpp"
#include "solvers/delays/reduction.hpp"
#include "solvers/delays/words.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

// Where a function changes sign. A root of even multiplicity, where two curves only touch, is no change.
struct SignChart {
  std::vector<ExpRoot> flips;
  int last_sign = 0;

  static SignChart of(const ExpPolynomial& function, const Rational& from) {
    constexpr Precision separating = 48;  // so that most comparisons of roots need no arithmetic
    SignChart chart;
    if (function.is_zero()) return chart;
    Rational beyond = from + 1;
    for (IsolatedRoot& isolated : isolate_roots(function, from)) {
      beyond = Rational(isolated.root.upper().ceil()) + 1;
      if (isolated.multiplicity % 2 == 0) continue;
      isolated.root.refine(separating);
      chart.flips.push_back(std::move(isolated.root));
    }
    chart.last_sign = function.sign_at(beyond);
    return chart;
  }
};

struct Functions {
  ExpPolynomial ended, violated;

  bool has_ratio_of(const Functions& other) const {
    if (violated == other.violated) return ended == other.ended;
    return ended * (1 - other.violated) == other.ended * (1 - violated);
  }
};

class Sweep {
 public:
  Sweep(const Arena& arena, const Rational& from, int direction)
      : arena_(arena),
        from_(from),
        now_(from),
        direction_(direction),
        observes_(std::ranges::any_of(arena.endings, &Ending::is_violation)),
        weights_(arena.first_inner()),
        masses_(arena.size()),
        decisions_(arena.size()),
        flips_(arena.size()) {
    parallel_for(arena.endings.size(), [&](std::size_t i) { weights_[i + 1] = in_time(arena.endings[i]); });
    for (Index node = 1; node < arena.first_inner(); ++node) masses_[node] = unit_mass(node);
    settle(true);
    adopt_optimum();
  }

  const ExpRoot& now() const { return now_; }
  const Functions& optimum() const { return optimum_; }
  const Decisions& decisions() const { return decisions_; }

  // Goes on to the next time at which the optimum changes its function. False if there is none.
  bool advance() {
    for (;;) {
      const ExpRoot* next = nullptr;
      for (const ExpRoot* flip : flips_) {
        if (flip && flip != next && (!next || *flip < *next)) next = flip;
      }
      if (!next) return false;
      now_ = *next;
      from_ = std::max(from_, Rational((now_.lower() * 16).floor(), 16));
      if (settle(false) && adopt_optimum()) return true;
    }
  }

 private:
  Functions functions_of(const Mass& mass) const {
    Functions sum;
    for (const auto& [node, amount] : mass)
      (arena_.ending(node).is_violation ? sum.violated : sum.ended) += weights_[node] * amount;
    return sum;
  }

  // Makes the start's functions the optimum, until no scheduler improves on them. Tells whether they were new.
  bool adopt_optimum() {
    for (bool is_new = false;; is_new = true) {
      Functions functions = functions_of(masses_[arena_.start]);
      if (functions.has_ratio_of(optimum_)) {
        // Violations count for nothing against the ratio 0, which is where the first call starts.
        if (optimum_.ended.is_zero()) optimum_ = std::move(functions);
        return is_new;
      }
      optimum_ = std::move(functions);
      if (!observes_) return true;
      charts_.clear();
      settle(true);
    }
  }

  // Makes every decision optimal just after now. Tells whether the start's mass changed.
  bool settle(bool afresh) {
    std::vector<bool> changed(arena_.size());
    for (std::size_t layer = 1; layer < arena_.layers.size(); ++layer) {
      std::vector<Index> stale;
      for (Index node = arena_.layers[layer - 1]; node < arena_.layers[layer]; ++node) {
        const bool input_changed =
            std::ranges::any_of(arena_.edges[node], [&](const Edge& edge) { return changed[edge.target]; });
        if (afresh || input_changed || (flips_[node] && *flips_[node] == now_)) stale.push_back(node);
      }
      decide(stale);
      for (const Index node : stale) {
        Mass mass = mass_of(node);
        changed[node] = mass != masses_[node];
        masses_[node] = std::move(mass);
      }
    }
    return changed[arena_.start];
  }

  Mass mass_of(Index node) const {
    if (arena_.is_choice[node]) return masses_[arena_.branch(node, decisions_[node])];
    Mass sum;
    for (const Edge& edge : arena_.edges[node]) sum = plus_scaled(sum, arena_.probability(edge), masses_[edge.target]);
    return sum;
  }

  void decide(const std::vector<Index>& nodes) {
    struct Comparison {
      Index node;
      int scale;
      const SignChart* chart;
    };

    std::vector<Comparison> comparisons;
    std::vector<std::pair<const Mass, SignChart>*> missing;
    for (const Index node : nodes) {
      if (!arena_.is_choice[node]) continue;
      const Mass gap = difference(masses_[arena_.branch(node, false)], masses_[arena_.branch(node, true)]);
      const Rational scale = gap.empty() ? 1 : gap.front().second;
      const auto [entry, is_new] = charts_.try_emplace(plus_scaled({}, Rational(1) / scale, gap));
      if (is_new) missing.push_back(&*entry);
      comparisons.push_back({node, scale.sign(), &entry->second});
    }

    parallel_for(missing.size(), [&](std::size_t i) { missing[i]->second = chart_of(missing[i]->first); });
    note_progress(charted_ += missing.size());
    record_size("comparisons", charted_);
    for (const auto& [node, scale, chart] : comparisons) {
      const auto next = std::ranges::find_if(chart->flips, [&](const ExpRoot& flip) { return flip > now_; });
      const int sign = (chart->flips.end() - next) % 2 == 0 ? chart->last_sign : -chart->last_sign;
      decisions_[node] = sign * scale * direction_ > 0;
      flips_[node] = next == chart->flips.end() ? nullptr : &*next;
    }
  }

  SignChart chart_of(const Mass& gap) const {
    // Every weight is positive, so a gap without a negative amount needs no search.
    if (std::ranges::all_of(gap, [](const auto& entry) { return entry.second.sign() > 0; })) {
      const auto counts = [&](const auto& entry) {
        return !arena_.ending(entry.first).is_violation || !optimum_.ended.is_zero();
      };
      return {{}, std::ranges::any_of(gap, counts) ? 1 : 0};
    }

    const Functions change = functions_of(gap);
    if (change.violated.is_zero() || optimum_.ended.is_zero()) return SignChart::of(change.ended, from_);
    if (change.ended.is_zero()) return SignChart::of(change.violated, from_);
    return SignChart::of(change.ended * (1 - optimum_.violated) + change.violated * optimum_.ended, from_);
  }

  const Arena& arena_;
  Rational from_;  // a short fraction at or before now, where new charts begin
  ExpRoot now_;
  int direction_;
  bool observes_;
  Functions optimum_;
  std::vector<ExpPolynomial> weights_;
  std::vector<Mass> masses_;  // on the endings, from each node under the decisions
  Decisions decisions_;
  std::map<Mass, SignChart> charts_;
  std::vector<const ExpRoot*> flips_;  // the next of each choice, within charts_
  std::size_t charted_ = 0;
};

}  // namespace

double Segment::approximate(double time) const {
  constexpr double fine_enough = 1e-9;
  for (Precision precision = 128;; precision = doubled(precision)) {
    const Ball point(Dyadic::from(time), Dyadic::from(time), precision);
    const Ball value = ended.ball(point) / (Ball(1, precision) - violated.ball(point));
    if (mag_get_d(arb_radref(value.get())) < fine_enough * std::max(value.approximate(), 1e-100))
      return value.approximate();
  }
}

std::vector<Segment> optimal_curve(const DecisionGraph& graph, const Rational& running_bound,
                                   const Adversary& adversary, const std::function<void(const Segment&)>& found) {
  const Reduction reduction = reduce(graph.arena, {}, adversary.schedulers);
  const bool by_words = adversary.by_words();
  const Arena unfolded = by_words ? unfold_words(reduction.arena) : Arena{};
  const Phase phase("sweeping");
  Sweep sweep(by_words ? unfolded : reduction.arena, running_bound, adversary.direction());
  std::vector<Segment> curve;
  do {
    Segment segment{sweep.now(), {}, sweep.optimum().ended, sweep.optimum().violated, {}};
    if (by_words) {
      segment.scheduler = fully_acted(graph.arena, word_of(unfolded, sweep.decisions()));
    } else {
      segment.scheduler = rules_of(graph, reduction, sweep.decisions());
    }
    if (sweep.advance()) segment.to = sweep.now();
    if (found) found(segment);
    curve.push_back(std::move(segment));
  } while (curve.back().to);
  return curve;
}

std::size_t segment_at(const std::vector<Segment>& curve, const Rational& time) {
  const auto holds = [&](const Segment& segment) { return !segment.to || ExpRoot(time) <= *segment.to; };
  return std::ranges::find_if(curve, holds) - curve.begin();
}

}  // namespace surely::delays
