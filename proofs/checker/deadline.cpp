#include "proofs/checker/deadline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "models/delays/relevance.hpp"
#include "models/delays/waiting.hpp"
#include "support/key_table.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace surely::proofs {
namespace {

using delays::Arena;
using delays::Decisions;
using delays::Edge;
using delays::Frontier;
using delays::Mass;
using delays::Optimality;

// Copies of one arena, each under some decisions or with its choices open, in which equal nodes are shared.
// Most ties are then an equality of nodes.
class Copies {
 public:
  Copies(const Arena& original, const Rational& bound) : original_(original), in_time_(original.first_inner()) {
    arena.endings = original.endings;
    arena.weights = original.weights;
    arena.add_leaves();
    parallel_for(arena.endings.size(), [&](std::size_t i) { in_time_[i + 1] = in_time(arena.endings[i], bound); });
  }

  Arena arena;

  const ExpConstant& chance(Index ending) const { return in_time_[ending]; }

  // Gives the copy of each node.
  std::vector<Index> add(const Decisions* decisions) {
    std::vector<Index> copy(original_.size(), Arena::late);
    for (Index node = 1; node < original_.size(); ++node) {
      if (node < original_.first_inner()) {
        copy[node] = in_time_[node].is_zero() ? Arena::late : node;
      } else if (decisions && original_.is_choice[node]) {
        copy[node] = copy[original_.branch(node, (*decisions)[node])];
      } else {
        row_.assign(original_.edges[node].begin(), original_.edges[node].end());
        for (Edge& edge : row_) edge.target = copy[edge.target];
        copy[node] = shared(original_.is_choice[node]);
      }
    }
    return copy;
  }

  Mass outcome(const delays::DecisionGraph& graph, const delays::Scheduler& scheduler) {
    if (const auto* rules = std::get_if<delays::Rules>(&scheduler)) {
      const Decisions decisions = decisions_of(graph, *rules);
      const Index start = add(&decisions)[original_.start];
      return flow(arena, delays::unit_mass(start), [](Index) { return delays::spread; });
    }
    const auto& word = std::get<delays::Word>(scheduler);
    Frontier frontier = start_of_words();
    for (std::size_t i = 0; !frontier.choosing.empty(); ++i)
      frontier = frontier.after(arena, i < word.size() ? word[i] : 'L');
    return frontier.ended;
  }

  Frontier start_of_words() {
    if (open.empty()) open = add(nullptr);
    arena.start = open[original_.start];
    return Frontier::start(arena);
  }
  std::vector<Index> open;  // the copy that words act on

  Chances chances_of(const Mass& mass) const {
    std::array<std::vector<ExpConstant::Term>, 2> sums;
    for (const auto& [ending, amount] : mass) {
      for (const auto& [exponent, coefficient] : in_time_[ending].terms())
        sums[arena.ending(ending).is_violation].push_back({exponent, coefficient * amount});
    }
    return {ExpConstant(std::move(sums[0])), ExpConstant(std::move(sums[1]))};
  }

 private:
  // A choice between equal branches still uses up a letter of a word, unless no other choice follows.
  Index shared(bool is_choice) {
    const Index first = row_[0].target;
    if (std::ranges::count(row_, first, &Edge::target) == std::ssize(row_) &&
        (!is_choice || first < arena.first_inner()))
      return first;
    if (!is_choice) {
      std::ranges::sort(row_);
      row_.erase(row_.begin(), std::ranges::upper_bound(row_, Arena::late, {}, &Edge::target));
    }
    key_ = {is_choice};
    for (const auto& [target, weight] : row_) key_.insert(key_.end(), {target, weight});
    const auto entry = rows_.insert(key_);
    if (entry.is_new) arena.add_node(is_choice, row_);
    return arena.first_inner() + entry.index;
  }

  const Arena& original_;
  std::vector<ExpConstant> in_time_;
  KeyTable rows_;
  std::vector<Edge> row_;
  std::vector<Index> key_;
};

class OptimalityCheck {
 public:
  OptimalityCheck(const DelayWorkings& work, Copies& copies, const Optimality& hints, int direction)
      : work_(work), original_(work.graph.arena), copies_(copies), hints_(hints), decisions_(original_.size()) {
    const bool is_defined = !work.chances.accepted().is_zero();
    factors_ = {work.chances.accepted() * direction, is_defined ? work.chances.ended * direction : 1};
    require(std::ranges::count(original_.is_choice, true) == std::ssize(hints.policy),
            "the policy needs one letter for each choice");
    for (Index node = 0, next = 0; node < original_.size(); ++node)
      decisions_[node] = original_.is_choice[node] && hints.policy[next++];
    policy_ = copies.add(&decisions_);
    enclose();
    check_policy();
  }

  void check_history() {
    const Mass gap = delays::difference(delays::unit_mass(policy_[original_.start]), work_.outcome);
    require(sign_of(gap) >= 0, "another scheduler does better");
  }

  void check_words() {
    std::vector<Frontier> stack{copies_.start_of_words()};
    std::vector<Index> taken_over(copies_.arena.size());
    for (Index node = 0; node < original_.size(); ++node) taken_over[copies_.open[node]] = policy_[node];
    const std::set<Index> cited(hints_.prefixes.begin(), hints_.prefixes.end());
    std::map<Index, Frontier> splits;
    Index next_mark = Optimality::first_reference;
    for (const Index mark : hints_.prefixes) {
      require(!stack.empty(), "the tree of prefixes is too long");
      Frontier frontier = std::move(stack.back());
      stack.pop_back();
      if (mark == Optimality::split) {
        // Open runs move down with each letter, so a prefix can never cite a split that it lies below.
        require(!frontier.choosing.empty(), "a prefix is split where no choice is left");
        for (const char letter : {'R', 'L'}) stack.push_back(frontier.after(copies_.arena, letter));
        if (cited.contains(next_mark++)) splits.emplace(next_mark - 1, std::move(frontier));
      } else if (mark == Optimality::bounded) {
        Mass gap = delays::difference(frontier.ended, work_.outcome);
        for (const auto& [node, amount] : frontier.choosing) gap.emplace_back(taken_over[node], amount);
        require(sign_of(gap) >= 0, "another word may do better");
      } else {
        require(splits.contains(mark) && splits[mark].choosing == frontier.choosing &&
                    sign_of(delays::difference(frontier.ended, splits[mark].ended)) >= 0,
                "a prefix is not dominated by the one that it cites");
      }
    }
    require(stack.empty(), "the tree of prefixes is incomplete");
  }

 private:
  void enclose() {
    const Arena& arena = copies_.arena;
    const Precision precision = std::max<Precision>(hints_.precision, 64);
    const std::array factors{factors_[0].accurate_ball(precision), factors_[1].accurate_ball(precision)};
    std::vector<Ball> weights;
    for (const delays::Weight& weight : arena.weights) weights.emplace_back(weight.factor, precision);
    values_.assign(arena.size(), Ball(0, precision));
    parallel_for(arena.endings.size(), [&](std::size_t i) {
      values_[i + 1] = factors[arena.endings[i].is_violation] * copies_.chance(i + 1).accurate_ball(precision);
    });
    // The values of the copy with open choices mean nothing, and are never read.
    for (Index node = arena.first_inner(); node < arena.size(); ++node) {
      for (const Edge& edge : arena.edges[node])
        arb_addmul(values_[node].get(), weights[edge.weight].get(), values_[edge.target].get(), precision);
    }
    tied_.resize(arena.size());
    std::iota(tied_.begin(), tied_.end(), 0);
  }

  void check_policy() {
    for (Index node = original_.first_inner(); node < original_.size(); ++node) {
      if (!original_.is_choice[node]) continue;
      const Index taken = policy_[node], other = policy_[original_.branch(node, !decisions_[node])];
      if (taken == other || arb_le(values_[taken].get(), values_[other].get())) continue;
      const int sign = sign_of({{other, 1}, {taken, -1}});
      require(sign >= 0, "the policy takes the worse branch of a choice");
      if (sign == 0) tied_[std::max(taken, other)] = std::min(taken, other);
    }
  }

  std::optional<int> plain_sign_of(const Mass& mass) const {
    Ball sum;
    for (const auto& [node, amount] : mass) sum += Ball(amount, values_[node].precision()) * values_[node];
    return sum.sign();
  }

  // Of the objective, exactly. The mass may be in any order, on nodes that have no choice below them.
  int sign_of(const Mass& mass) const {
    if (const auto sign = plain_sign_of(mass)) return *sign;
    const Mass ended =
        flow(copies_.arena, mass, [&](Index node) { return tied_[node] == node ? delays::spread : tied_[node]; });
    if (const auto sign = plain_sign_of(ended)) return *sign;
    const Chances chances = copies_.chances_of(ended);
    return (factors_[0] * chances.ended + factors_[1] * chances.violated).sign();
  }

  const DelayWorkings& work_;
  const Arena& original_;
  Copies& copies_;
  const Optimality& hints_;
  std::array<ExpConstant, 2> factors_;  // of T and of V in the objective
  Decisions decisions_;
  std::vector<Index> policy_;  // the copy under the decisions
  std::vector<Ball> values_;
  std::vector<Index> tied_;  // an earlier node of the same value, or the node itself
};

// The enclosure is far narrower than the digits need, so that it lies within any honest claim.
Number ratio(const ExpConstant& above, const ExpConstant& below, const Question& question) {
  constexpr slong short_bits = 13'000;
  if (below.is_zero()) return Unknown{};
  const Rational guess = above.is_zero() ? 0 : above.terms()[0].coefficient / below.terms()[0].coefficient;
  if (above == below * guess) return Exact::of(guess, question.digits);
  const Precision precision = 2 * precision_for(question.digits) + 64;
  Enclosure enclosure = Enclosure::of(above.accurate_ball(precision) / below.accurate_ball(precision));
  enclosure.upper = std::min(enclosure.upper, Dyadic::from(1));
  slong bits = 0;
  for (const auto& term : above.terms()) bits += term.coefficient.bits();
  if (bits > short_bits && !question.exact) return enclosure;
  return Exact{enclosure, {}, below == 1 ? above.str() : fmt::format("({})/({})", above.str(), below.str()), {}};
}

void check_rule(const delays::Program& program, const delays::Rule& rule) {
  require(rule.instruction < program.code.size() &&
              program.code[rule.instruction].kind == delays::Instruction::Kind::choose,
          "a rule names no choice");
  for (std::size_t i = 0; i < rule.values.size(); ++i) {
    require(
        rule.values[i].first < program.variables.size() && (i == 0 || rule.values[i - 1].first < rule.values[i].first),
        "the variables of a rule must exist and ascend");
  }
  for (std::size_t i = 0; rule.waits && i < rule.waits->size(); ++i) {
    const delays::Waits& waits = *rule.waits;
    require(waits[i].count > 0 && (i == 0 || waits[i - 1].rate < waits[i].rate), "the waits of a rule must ascend");
  }
}

}  // namespace

delays::DecisionGraph graph_for(const delays::Program& program, const delays::Scheduler& scheduler,
                                const Rational& running_bound, bool counts_waits) {
  std::set<Index> watched;
  if (const auto* rules = std::get_if<delays::Rules>(&scheduler)) {
    const delays::Relevance relevance(program, {});
    for (const delays::Rule& rule : *rules) {
      check_rule(program, rule);
      for (const auto& [variable, value] : rule.values) {
        if (!relevance.matters(rule.instruction, variable)) watched.insert(variable);
      }
    }
  }
  return decision_graph(program, {running_bound, counts_waits, {watched.begin(), watched.end()}});
}

bool DelayWorkings::differs_from(const delays::Scheduler& other) const {
  const delays::DecisionGraph own = graph_for(program, other, running_bound, counts_waits);
  Copies copies(own.arena, bound);
  const Chances theirs = copies.chances_of(copies.outcome(own, other));
  return theirs.ended * chances.accepted() != chances.ended * theirs.accepted();
}

Answer check_deadline(const SharedSource& source, const Question& question, const Proof& proof,
                      const std::optional<Rational>& running_bound) {
  require(proof.scheduler && running_bound && running_bound->sign() >= 0, "a deadline needs a scheduler and a bound");
  require(question.words == std::holds_alternative<delays::Word>(*proof.scheduler),
          "the scheduler is of another class");
  const auto work = std::make_shared<DelayWorkings>();
  work->program = delays::parse_program(source, question.settings);
  work->program.require_no_parameters();
  work->running_bound = *running_bound;
  work->bound = *question.bound;
  work->counts_waits = !question.ignore_waits;
  work->graph = graph_for(work->program, *proof.scheduler, *running_bound, work->counts_waits);

  const Phase phase("checking");
  Copies copies(work->graph.arena, work->bound);
  work->outcome = copies.outcome(work->graph, *proof.scheduler);
  work->chances = copies.chances_of(work->outcome);
  if (proof.optimality) {
    OptimalityCheck check(*work, copies, *proof.optimality, question.angelic ? -1 : 1);
    question.words ? check.check_words() : check.check_history();
  }

  Answer answer{{}, {}, nullptr, work};
  const ExpConstant &ended = work->chances.ended, accepted = work->chances.accepted();
  if (!accepted.is_zero()) answer.findings.push_back({"probability", "probability", ratio(ended, accepted, question)});
  if (work->program.has(delays::Instruction::Kind::observe)) {
    answer.findings.push_back({"ending", "ends in time", ratio(ended, 1, question)});
    answer.findings.push_back({"violation", "fails an observe", ratio(work->chances.violated, 1, question)});
  }
  if (const auto& threshold = question.threshold) {
    const bool holds = threshold->accepts((ended - accepted * threshold->bound).sign());
    answer.findings.push_back(
        {"threshold", "probability " + threshold->str(), accepted.is_zero() ? Verdict::undecided : verdict_of(holds)});
  }
  return answer;
}

}  // namespace surely::proofs
