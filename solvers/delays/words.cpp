#include "solvers/delays/words.hpp"

#include <fmt/core.h>

#include <map>

#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

class WordSearch {
 public:
  WordSearch(const Arena& arena, Objective& objective)
      : arena_(arena), objective_(objective), policy_(optimal_policy(arena, objective, Coverage::everywhere)) {}

  WordOutcome run() {
    const Phase phase("searching words");
    std::vector<Prefix> stack{bounded("", Frontier::start(arena_))};
    std::size_t visited = 0;
    while (!stack.empty()) {
      Prefix prefix = take_last(stack);
      note_progress(++visited);
      if (!can_improve(prefix) || is_dominated(prefix.frontier)) continue;
      if (prefix.frontier.choosing.empty()) {
        best_ = std::move(prefix);
        continue;
      }
      for (const char letter : {'R', 'L'})
        stack.push_back(bounded(prefix.word + letter, prefix.frontier.after(arena_, letter)));
      Prefix &right = stack[stack.size() - 2], &left = stack.back();
      if (arb_lt(right.bound.get(), left.bound.get())) std::swap(left, right);
    }
    record_size("prefixes of words", visited);
    return {std::move(best_->word), std::move(best_->frontier.ended)};
  }

 private:
  struct Prefix {
    Word word;
    Frontier frontier;
    Ball bound;
  };

  Prefix bounded(Word word, Frontier frontier) const {
    Ball bound = policy_.least(frontier);
    return {std::move(word), std::move(frontier), std::move(bound)};
  }

  bool can_improve(const Prefix& prefix) {
    if (!best_) return true;
    if (const auto sign = (prefix.bound - best_->bound).sign()) return *sign < 0;
    const Mass at_best =
        plus_scaled(prefix.frontier.ended, 1, flow(arena_, prefix.frontier.choosing, policy_.decisions));
    return objective_.sign(difference(at_best, best_->frontier.ended)) < 0;
  }

  // Whether an earlier prefix left the same runs open, and did at least as well with the others.
  bool is_dominated(const Frontier& frontier) {
    constexpr std::size_t most_remembered = 2'000'000;
    const auto found = seen_.find(frontier.choosing);
    if (found == seen_.end()) {
      remembered_ += frontier.choosing.size() + frontier.ended.size();
      if (remembered_ < most_remembered) seen_.emplace(frontier.choosing, frontier.ended);
      return false;
    }
    if (objective_.sign(difference(frontier.ended, found->second)) >= 0) return true;
    found->second = frontier.ended;
    return false;
  }

  const Arena& arena_;
  Objective& objective_;
  Policy policy_;
  std::optional<Prefix> best_;
  std::map<Mass, Mass> seen_;
  std::size_t remembered_ = 0;
};

WordRow row_of(const EndingValues& valuation, Word word, const Mass& mass, const Mass& counts) {
  WordRow row{std::move(word), {}, {}, valuation.of(mass)};
  const auto column = [&](Index node) -> WordRow::Paths& {
    return valuation.arena().ending(node).is_violation ? row.violating : row.ending;
  };
  for (const auto& [node, amount] : mass) column(node).probability += amount;
  for (const auto& [node, count] : counts) column(node).count = column(node).count + count.numerator();
  return row;
}

}  // namespace

WordOutcome optimal_word(const Arena& arena, Objective& objective) { return WordSearch(arena, objective).run(); }

std::vector<WordRow> word_table(const EndingValues& valuation) {
  const Phase phase("listing words");
  const Arena& arena = valuation.arena();
  struct Prefix {
    Word word;
    Frontier mass, counts;
  };

  std::vector<WordRow> rows;
  std::vector<Prefix> stack{{"", Frontier::start(arena), Frontier::start(arena, true)}};
  while (!stack.empty()) {
    const Prefix prefix = take_last(stack);
    if (!prefix.counts.choosing.empty()) {
      for (const char letter : {'R', 'L'})
        stack.push_back({prefix.word + letter, prefix.mass.after(arena, letter), prefix.counts.after(arena, letter)});
      continue;
    }
    if (rows.size() == max_listed_words)
      throw LimitReached(fmt::format("there are more words than the limit of {} for a list", max_listed_words));
    rows.push_back(row_of(valuation, prefix.word, prefix.mass.ended, prefix.counts.ended));
    note_progress(rows.size());
  }
  return rows;
}

Arena unfold_words(const Arena& arena) {
  const Phase phase("unfolding words");
  constexpr std::size_t max_frontiers = 200'000;
  struct Choice {
    Frontier left, right;
    Index node = 0;
  };

  const Frontier start = Frontier::start(arena);
  std::map<Mass, Choice, HighestNodeLast> choices;
  const auto reach = [&](const Frontier& frontier) {
    if (!frontier.choosing.empty()) choices.try_emplace(frontier.choosing);
  };

  reach(start);
  for (auto entry = choices.end(); entry != choices.begin();) {
    --entry;
    const Frontier frontier{{}, entry->first};
    reach(entry->second.left = frontier.after(arena, 'L'));
    reach(entry->second.right = frontier.after(arena, 'R'));
    if (choices.size() > max_frontiers)
      throw LimitReached(fmt::format("the words have more distinct prefixes than the limit of {}", max_frontiers));
  }

  Arena unfolded;
  unfolded.endings = arena.endings;
  unfolded.add_leaves();
  const auto add_draw = [&](const Frontier& frontier) {
    std::vector<Edge> row;
    for (const auto& [ending, amount] : frontier.ended) {
      row.push_back({ending, static_cast<Index>(unfolded.weights.size())});
      unfolded.weights.push_back({amount});
    }
    if (!frontier.choosing.empty()) row.push_back({choices.at(frontier.choosing).node, 0});
    return unfolded.add_node(false, row);
  };

  for (auto& [frontier, choice] : choices) {
    const std::vector<Edge> branches{{add_draw(choice.left), 0}, {add_draw(choice.right), 0}};
    unfolded.close_layer();
    choice.node = unfolded.add_node(true, branches);
    unfolded.close_layer();
  }
  unfolded.start = add_draw(start);
  unfolded.close_layer();
  return unfolded;
}

Word word_of(const Arena& unfolded, const Decisions& decisions) {
  Word word;
  for (Index draw = unfolded.start;;) {
    const auto edges = unfolded.edges[draw];
    if (edges.empty() || !unfolded.is_choice[edges.back().target]) return word;
    const Index choice = edges.back().target;
    word += decisions[choice] ? 'R' : 'L';
    draw = unfolded.branch(choice, decisions[choice]);
  }
}

}  // namespace surely::delays
