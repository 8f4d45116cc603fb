// The written proof of a deadline.
#include "proofs/checker/deadline.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/forms/decisions/waiting.hpp"
#include "models/languages/ppd/relevance.hpp"
#include "render/latex/parts.hpp"

namespace surely::render::tex {
namespace {

using delays::Arena;

constexpr Index most_nodes = 70;
constexpr std::size_t most_rows = 24;
constexpr Precision precision = 128;

std::string rates_of(const delays::Waits& waits) {
  Texts items;
  for (const auto& [rate, count] : waits) items.push_back(fmt::format("{} \\times {}", count, number(rate)));
  return items.empty() ? "none" : "$" + joined(items, ",\\ ") + "$";
}

std::size_t line_of(const delays::Program& program, Index instruction) {
  return program.source->place(program.code[instruction].offset).line;
}

std::string assignment(const delays::Program& program, Index variable, const Integer& value) {
  return code(program.variables[variable]) + "~$= " + value.str() + "$";
}

class DeadlineWriter {
 public:
  DeadlineWriter(const Question& question, const Proof& proof, const Verified& answer)
      : question_(question),
        proof_(proof),
        answer_(answer),
        work_(*answer.delayed),
        arena_(work_.graph.arena),
        observes_(work_.program.has(delays::Instruction::Kind::observe)),
        numbers_(arena_.size()) {
    for (Index node = 1; node < arena_.size(); ++node) {
      const auto leads_on = [&](const delays::Edge& edge) { return numbers_[edge.target] > 0; };
      if (node < arena_.first_inner() ? can_be_in_time(arena_.ending(node), work_.bound)
                                      : std::ranges::any_of(arena_.edges[node], leads_on))
        numbers_[node] = ++shown_;
    }
  }

  std::string write() {
    std::string text = section("The result") + deadline_setting(question_, work_.program, number(work_.bound)) +
                       claim("Theorem", theorem()) + rule_table(work_.program, *proof_.scheduler) + value();
    return text + (proof_.optimality && answer_.findings.find("probability") ? optimality() : "") + "\\surelyqed\n";
  }

 private:
  std::string theorem() const {
    const Finding* probability = answer_.findings.find("probability");
    if (!probability)
      return fmt::format("Under {} scheduler, $V = 1$, so $P$ is undefined.",
                         proof_.optimality ? "every" : "the given");
    const std::string value = statement("P(\\sigma)", std::get<Number>(probability->value), question_.digits);
    std::string text = fmt::format("Let $\\sigma$ be {}. Then {}", scheduler_name(*proof_.scheduler), value);
    if (proof_.optimality)
      text += fmt::format(", and no scheduler of its class gives {}", question_.angelic ? "more" : "less");
    if (question_.threshold)
      text += fmt::format(". In particular, $P(\\sigma) {}$",
                          relation(*question_.threshold, answer_.findings.verdict("threshold") == Verdict::yes));
    return text + ".";
  }

  std::string value() const {
    std::string text =
        section("Proof") +
        R"(The waiting time of a path is a sum of independent exponential variables, so its law depends only on how
many waits of each rate the path has. Partial fractions of the Laplace transform $\prod (r/(s+r))^{m_r}$ give the probability $w$
that those waits fit into the time that the running time leaves. )";
    if (work_.outcome.empty()) return text + "Under $\\sigma$, no path ends in time.\n";
    if (work_.outcome.size() > most_rows) {
      return text + fmt::format(
                        "Under $\\sigma$, the paths that can end in time fall into ${}$ classes. Summing probability "
                        "times $w$ over them gives the value.\n",
                        work_.outcome.size());
    }
    std::vector<Texts> rows{{"running time", "waits $\\times$ rate", "probability", "$w$"}};
    if (observes_) rows[0].emplace_back("counts in");
    for (const auto& [node, amount] : work_.outcome) {
      const delays::Ending& ending = arena_.ending(node);
      const ExpConstant chance = in_time(ending, work_.bound);
      constexpr std::size_t longest_shown = 60;
      rows.push_back(
          {fmt::format("${}$", ending.running_time), rates_of(ending.waits), "$" + number(amount) + "$",
           "$" +
               (chance.expr().str().size() > longest_shown ? "\\approx " + about(chance.accurate_ball(precision))
                                                           : formula(chance.expr())) +
               "$"});
      if (observes_) rows.back().emplace_back(ending.is_violation ? "$V$" : "$T$");
    }
    return text + "Under $\\sigma$, these paths can end in time.\n" + table(observes_ ? "rlclc" : "rlcl", rows) +
           "Summing probability times $w$ gives " + (observes_ ? "$T(\\sigma)$ and $V(\\sigma)$, and so " : "") +
           "the value.\n";
  }

  std::string node_name(Index node) const {
    return numbers_[node] == 0 ? "0" : fmt::format("W_{{{}}}", numbers_[node]);
  }

  std::string situation(Index node, const delays::Relevance& relevance) const {
    const delays::State& state = work_.graph.state(node);
    Texts items{fmt::format("line {}", line_of(work_.program, state.instruction)),
                fmt::format("time ${}$", work_.graph.situations[node].running_time)};
    for (Index variable = 0; variable < state.values.size(); ++variable) {
      if (relevance.matters(state.instruction, variable))
        items.push_back(assignment(work_.program, variable, state.values[variable]));
    }
    return joined(items, ", ");
  }

  std::string induction() {
    const delays::Relevance relevance(work_.program, std::vector<Index>());
    values_.assign(arena_.size(), Ball(0, precision));
    std::string text = "\\par\\smallskip\n";
    for (Index node = 1, choices = 0; node < arena_.size(); ++node) {
      const bool goes_right = arena_.is_choice[node] && proof_.optimality->policy[choices++];
      if (numbers_[node] == 0) continue;
      std::string right, remark;
      if (node < arena_.first_inner()) {
        const delays::Ending& ending = arena_.ending(node);
        const ExpConstant factor = ending.is_violation ? work_.chances.ended : work_.chances.accepted();
        values_[node] = factor.accurate_ball(precision) * in_time(ending, work_.bound).accurate_ball(precision);
        right = !observes_ ? "w" : ending.is_violation ? "T(\\sigma)\\,w" : "(1 - V(\\sigma))\\,w";
        remark = fmt::format("{} at time ${}$, waits {}", ending.is_violation ? "fails" : "ends", ending.running_time,
                             rates_of(ending.waits));
      } else if (arena_.is_choice[node]) {
        values_[node] = values_[arena_.branch(node, goes_right)];
        right = fmt::format("\\{}({}, {})", question_.angelic ? "max" : "min", node_name(arena_.branch(node, false)),
                            node_name(arena_.branch(node, true)));
      } else {
        std::map<Index, Rational> targets;
        for (const delays::Edge& edge : arena_.edges[node]) targets[edge.target] += arena_.probability(edge);
        std::erase_if(targets, [&](const auto& target) { return numbers_[target.first] == 0; });
        Texts terms;
        for (const auto& [target, weight] : targets) {
          values_[node] += Ball(weight, precision) * values_[target];
          terms.push_back((weight.is_one() ? "" : number(weight)) + node_name(target));
        }
        right = joined(terms, " + ");
      }
      if (remark.empty()) remark = situation(node, relevance);
      const bool is_zero = values_[node].sign() == 0;
      text += equation(node_name(node), right + (is_zero ? " = 0" : " \\approx " + about(values_[node])), remark);
    }
    return text + "\\smallskip\n";
  }

  std::string prefixes() const {
    std::vector<Texts> rows{{"prefix", "bound on $W$"}};
    std::vector<std::pair<std::string, delays::Frontier>> stack{{"", delays::Frontier::start(arena_)}};
    Texts splits;
    std::vector<std::pair<std::size_t, Index>> citations;  // the row, and the split
    for (const Index mark : proof_.optimality->prefixes) {
      const auto [word, frontier] = std::move(stack.back());
      stack.pop_back();
      const std::string name = word.empty() ? "empty" : code(word);
      if (mark == delays::Optimality::split) {
        splits.push_back(name);
        for (const char letter : {'R', 'L'}) stack.emplace_back(word + letter, frontier.after(arena_, letter));
        continue;
      }
      if (mark != delays::Optimality::bounded)
        citations.emplace_back(rows.size(), mark - delays::Optimality::first_reference);
      const Ball bound =
          delays::weighted_sum(delays::plus_scaled(frontier.ended, 1, frontier.choosing), values_, precision);
      rows.push_back({name, "$" + about(bound) + "$"});
    }
    for (const auto& [row, split] : citations) rows[row][1] = "no better than " + splits[split];
    return table("ll", rows);
  }

  std::string optimality() {
    const char* better = question_.angelic ? "greater" : "smaller";
    std::string text = "\n";
    if (observes_) {
      text += fmt::format(
          "A scheduler $\\tau$ beats $\\sigma$ exactly if $W = T(\\tau)\\,(1 - V(\\sigma)) + T(\\sigma)\\,V(\\tau)$ is "
          "{} than $T(\\sigma)$. ",
          better);
    } else {
      text += "For optimality, write $W$ for the probability of ending in time. ";
    }
    text += fmt::format(
        "Paths that agree on the line, the values, the running time and the waits have the same future. Merging them "
        "gives an "
        "acyclic graph with ${}$ nodes. On it, backward induction finds the {} $W$ over all schedulers that see the "
        "path.",
        arena_.size() - 1, question_.angelic ? "greatest" : "least");
    const bool is_small = shown_ <= most_nodes && proof_.optimality->prefixes.size() <= 2 * most_rows;
    const std::string own = fmt::format("$W = {} \\approx {}$", observes_ ? "T(\\sigma)" : "P(\\sigma)",
                                        about(work_.chances.ended.accurate_ball(precision)));
    if (is_small)
      text += " Nodes from which no run can end in time count $0$, and are left out.\n" + induction() + "\\noindent";
    if (question_.words) {
      text += fmt::format(
          " A word that starts with a given prefix does no better than that prefix followed by the best of those "
          "schedulers. Every word starts "
          "with one of {} prefixes, and none of them can beat {}, which $\\sigma$ attains.\n",
          is_small ? "these" : fmt::format("${}$", (proof_.optimality->prefixes.size() + 1) / 2), own);
      if (is_small) text += prefixes();
    } else {
      text += fmt::format(" At the start{} it is {}, which $\\sigma$ attains.\n",
                          is_small ? ", $" + node_name(arena_.start) + "$," : "", own);
    }
    return text +
           "All these numbers are rational combinations of powers of $e$. Since $e$ is transcendental, two are equal "
           "only if their "
           "coefficients are, and interval arithmetic orders any others." +
           (is_small ? ""
                     : " The option \\texttt{{-}{-}certificate} writes the decision at each node, and "
                       "\\texttt{surely-verify} checks them.");
  }

  const Question& question_;
  const Proof& proof_;
  const Verified& answer_;
  const DelayWorkings& work_;
  const Arena& arena_;
  bool observes_;
  std::vector<Index> numbers_;  // by which the nodes are shown; 0 where no run can end in time
  Index shown_ = 0;
  std::vector<Ball> values_;  // the best W from each node
};

}  // namespace

std::string deadline_setting(const Question& question, const delays::Program& program, const std::string& time) {
  const std::string event =
      fmt::format("the program ends within {} time ${}$", question.ignore_waits ? "running" : "total", time);
  const std::string text = question.words
                               ? "A scheduler is a word over \\texttt{L} and \\texttt{R}: its $k$-th letter resolves "
                                 "the $k$-th choice of a run. "
                               : "A scheduler resolves each choice, knowing the path so far but not the clock. ";
  if (!program.has(delays::Instruction::Kind::observe))
    return text + "Let $P(\\sigma)$ be the probability that, under the scheduler $\\sigma$, " + event + ".\n";
  return text + "Let $T(\\sigma)$ be the probability that, under the scheduler $\\sigma$, " + event +
         ", and $V(\\sigma)$ that it fails an observation within that time. Put $P = T/(1 - V)$.\n";
}

std::string scheduler_name(const delays::Scheduler& scheduler) {
  constexpr std::size_t longest_word = 40;
  if (const auto* word = std::get_if<delays::Word>(&scheduler)) {
    if (word->size() > longest_word) return fmt::format("the word of ${}$ letters in the certificate", word->size());
    return word->empty() ? "the empty word" : "the word " + code(*word);
  }
  const std::size_t count = std::get<delays::Rules>(scheduler).size();
  if (count == 0) return "the scheduler that always goes left";
  return count > most_rows ? fmt::format("the scheduler of ${}$ rules in the certificate", count)
                           : "the scheduler of the table below";
}

std::string rule_table(const delays::Program& program, const delays::Scheduler& scheduler) {
  const auto* rules = std::get_if<delays::Rules>(&scheduler);
  if (!rules || rules->empty() || rules->size() > most_rows) return "";
  std::vector<Texts> rows{{"choice", "if", "take"}};
  for (const delays::Rule& rule : *rules) {
    Texts conditions;
    for (const auto& [variable, value] : rule.values) conditions.push_back(assignment(program, variable, value));
    if (rule.running_time) conditions.push_back(fmt::format("running time ${}$", *rule.running_time));
    if (rule.waits) conditions.push_back("waits " + rates_of(*rule.waits));
    const Place place = program.source->place(program.code[rule.instruction].offset);
    rows.push_back({fmt::format("line {}, column {}", place.line, place.column),
                    conditions.empty() ? "always" : joined(conditions, ", "), rule.takes_right ? "right" : "left"});
  }
  rows.push_back({"any other", "", "left"});
  return table("lll", rows);
}

std::string deadline_part(const Question& question, const Proof& proof, const Verified& answer) {
  return DeadlineWriter(question, proof, answer).write();
}

}  // namespace surely::render::tex
