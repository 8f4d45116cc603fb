#include "proofs/checker/optimality.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "support/idioms.hpp"

namespace surely::proofs {
namespace {

using delays::Arena;
using delays::Frontier;
using delays::Mass;
using delays::Optimality;

class OptimalityCheck {
 public:
  OptimalityCheck(const Copies& copies, delays::EndingValues& valuation, std::array<ExpConstant, 2> factors,
                  Precision precision)
      : copies_(copies),
        arena_(copies.merger.arena),
        valuation_(valuation),
        factors_(std::move(factors)),
        precision_(std::max<Precision>(precision, 64)),
        values_(copies.end_of_policy),
        tied_(arena_.size()) {
    std::iota(tied_.begin(), tied_.end(), 0);
    const std::vector<Ball>& chances = valuation.balls(precision_);
    const std::array balls{factors_[0].accurate_ball(precision_), factors_[1].accurate_ball(precision_)};
    for (Index node = 1; node < arena_.first_inner(); ++node)
      arb_mul(values_[node].get(), balls[arena_.ending(node).is_violation].get(), chances[node].get(), precision_);
    const auto weights = mapped(arena_.weights, [&](const auto& weight) { return Ball(weight.factor, precision_); });
    bottom_up(arena_, [&](Index node) {
      if (node >= values_.size()) return;
      for (const delays::Edge& edge : arena_.edges[node])
        arb_addmul(values_[node].get(), weights[edge.weight].get(), values_[edge.target].get(), precision_);
    });
  }

  void check_policy() {
    const Arena& original = copies_.original;
    for (Index node = original.first_inner(); node < original.size(); ++node) {
      if (!original.is_choice[node]) continue;
      const Index taken = copies_.under_policy[node];
      const Index other = copies_.under_policy[original.branch(node, !copies_.policy[node])];
      if (taken == other || arb_le(values_[taken].get(), values_[other].get())) continue;
      const int sign = sign_of({{other, 1}, {taken, -1}});
      require(sign >= 0, "the policy takes the worse branch of a choice");
      if (sign == 0) tied_[std::max(taken, other)] = std::min(taken, other);
    }
  }

  void check_rules() const {
    const Mass gap{{copies_.under_policy[copies_.original.start], 1}, {copies_.start_of_rules, -1}};
    require(exact_sign_of(gap) >= 0, "another scheduler does better");
  }

  void check_word(const std::vector<Index>& marks) const {
    std::vector<Index> taken_over(arena_.size());
    for (Index node = 0; node < copies_.original.size(); ++node)
      taken_over[copies_.for_words[node]] = copies_.under_policy[node];
    const std::set<Index> cited(marks.begin(), marks.end());
    std::map<Index, Frontier> splits;
    std::multimap<Index, Frontier> citing;  // whose split is still to come
    Index next_split = Optimality::first_reference;
    std::vector<Frontier> stack{Frontier::start(arena_)};
    for (const Index mark : marks) {
      require(!stack.empty(), "the tree of prefixes is too long");
      Frontier frontier = take_last(stack);
      if (mark == Optimality::bounded) {
        Mass gap = delays::difference(frontier.ended, copies_.outcome);
        for (const auto& [node, amount] : frontier.choosing) gap.emplace_back(taken_over[node], amount);
        require(sign_of(gap) >= 0, "another word may do better");
      } else if (mark == Optimality::split) {
        require(!frontier.choosing.empty(), "a prefix is split where no choice is left");
        for (const char letter : {'R', 'L'}) stack.push_back(frontier.after(arena_, letter));
        while (const auto earlier = citing.extract(next_split)) check_citation(earlier.mapped(), frontier);
        if (cited.contains(next_split)) splits.emplace(next_split, std::move(frontier));
        ++next_split;
      } else if (splits.contains(mark)) {
        check_citation(frontier, splits.at(mark));
      } else {
        citing.emplace(mark, std::move(frontier));
      }
    }
    require(stack.empty(), "the tree of prefixes is incomplete");
    require(citing.empty(), "a prefix cites a split that does not exist");
  }

 private:
  void check_citation(const Frontier& prefix, const Frontier& split) const {
    require(prefix.choosing == split.choosing && sign_of(delays::difference(prefix.ended, split.ended)) >= 0,
            "a prefix is not dominated by the one that it cites");
  }

  // Of the objective. The mass may be in any order, on endings and on nodes under the policy.
  int sign_of(const Mass& mass) const {
    if (const auto sign = delays::weighted_sum(mass, values_, precision_).sign()) return *sign;
    return exact_sign_of(mass);
  }

  // The same, for a mass on any nodes that have no choice below them.
  int exact_sign_of(const Mass& mass) const {
    const Mass ended =
        flow(arena_, mass, [&](Index node) { return tied_[node] == node ? delays::spread : tied_[node]; });
    if (const auto sign = delays::weighted_sum(ended, values_, precision_).sign()) return *sign;
    const delays::Conditional chances = valuation_.of(ended);
    return delays::sign_of_products(factors_[0], chances.ended, factors_[1], chances.violated);
  }

  const Copies& copies_;
  const Arena& arena_;
  const delays::EndingValues& valuation_;
  std::array<ExpConstant, 2> factors_;  // of T and of V in the objective
  Precision precision_;
  std::vector<Ball> values_;  // of the objective under the policy
  std::vector<Index> tied_;   // an earlier node of the same value, or the node itself
};

}  // namespace

Copies::Copies(const delays::DecisionGraph& graph, const Rational& bound, const delays::Scheduler& scheduler,
               const std::optional<Optimality>& hints)
    : original(graph.arena), merger(original, bound) {
  if (hints) {
    require(std::ranges::count(original.is_choice, true) == std::ssize(hints->policy),
            "the policy needs one letter for each choice");
    for (Index node = 0, next = 0; node < original.size(); ++node)
      policy.push_back(original.is_choice[node] && hints->policy[next++]);
    under_policy = merger.add_under(policy);
    end_of_policy = merger.arena.size();
  }

  if (const auto* rules = std::get_if<delays::Rules>(&scheduler)) {
    const delays::Decisions decisions = decisions_of(graph, *rules, policy);
    bool is_policy = hints.has_value();  // but for choices between like branches
    for (Index node = original.first_inner(); is_policy && node < original.size(); ++node)
      is_policy =
          decisions[node] == policy[node] || under_policy[original.branch(node, decisions[node])] == under_policy[node];
    start_of_rules = is_policy ? under_policy[original.start] : merger.add_under(decisions)[original.start];
    outcome = flow(merger.arena, delays::unit_mass(start_of_rules), [](Index) { return delays::spread; });
  } else {
    for_words = merger.add_with_choices(true);
    outcome = outcome_of(merger.arena, std::get<delays::Word>(scheduler));
  }
}

void check_optimality(const Copies& copies, delays::EndingValues& valuation, const delays::Conditional& chances,
                      const Optimality& hints, bool is_angelic) {
  const int direction = is_angelic ? -1 : 1;
  OptimalityCheck check(copies, valuation,
                        {chances.accepted() * direction, chances.is_defined() ? chances.ended * direction : 1},
                        hints.precision);
  check.check_policy();
  copies.for_words.empty() ? check.check_rules() : check.check_word(hints.prefixes);
}

}  // namespace surely::proofs
