// A scheduler in the program's own terms, so that it can be printed, stored, written by hand and run.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "models/forms/decisions/flow.hpp"
#include "models/forms/decisions/graph.hpp"

namespace surely::delays {

// At this choice, and where all that the rule mentions holds, take this branch.
struct Rule {
  Index instruction = 0;
  std::vector<std::pair<Index, Integer>> values;  // ascending by variable
  std::optional<Index> running_time;
  std::optional<Waits> waits;
  bool takes_right = false;
};

using Word = std::string;         // over L and R; past its end the left branch is taken
using Rules = std::vector<Rule>;  // the first that applies decides; where none does the left branch is taken
using Scheduler = std::variant<Word, Rules>;

// Which schedulers are compared, and which of them is wanted.
struct Adversary {
  enum class Class { history, words } schedulers = Class::history;
  bool is_angelic = false;  // the greatest probability in place of the least

  bool by_words() const { return schedulers == Class::words; }
  int direction() const { return is_angelic ? -1 : 1; }  // the optimum is least after multiplying by this
};

// Finds the rule for a situation without trying them all.
class RuleBook {
 public:
  explicit RuleBook(const Rules& rules);
  std::optional<bool> takes_right(Index instruction, const Values& values, Index running_time,
                                  const Waits& waits) const;

 private:
  using Mentions = std::tuple<std::vector<Index>, bool, bool>;  // what a rule mentions
  using Key = std::tuple<Values, Index, Waits>;
  std::map<Index, std::map<Mentions, std::map<Key, std::pair<std::size_t, bool>>>> choices_;
};

std::vector<Index> watched_variables(const Scheduler& scheduler);

// Few rules that make these decisions wherever a run under them arrives and `matters` holds of the node.
Rules rules_of(const DecisionGraph& graph, const Decisions& decisions, const std::vector<bool>& matters);

// At the choices that a run under the rules can meet. The others keep the given decisions, or else go left.
// The graph must watch the variables that the rules mention.
Decisions decisions_of(const DecisionGraph& graph, const Rules& rules, Decisions elsewhere = {});

// How likely each ending is under the scheduler, waiting times aside.
Mass outcome_of(const DecisionGraph& graph, const Scheduler& scheduler);

}  // namespace surely::delays
