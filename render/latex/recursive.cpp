// The written proof of an answer about a recursive model.
#include <fmt/core.h>

#include <algorithm>

#include "proofs/certificate/step_reader.hpp"
#include "render/latex/parts.hpp"

namespace surely::render::tex {
namespace {

constexpr Index most_variables = 36, most_added = 80, most_positions = 48;

class RecursiveWriter {
 public:
  RecursiveWriter(const Question& question, const Proof& proof, const Verified& answer)
      : question_(question), proof_(proof), answer_(answer), work_(*answer.recursive) {
    constexpr int most_digits = 20;
    for (int digits = 4; is_small() && digits <= most_digits && !argument_; ++digits) argument_ = argument(digits);
  }

  std::string write() {
    const std::string head = section("The result") + setting() + claim("Theorem", theorem());
    if (!argument_) return head + method();
    argument_->text += "\n" + conclusion();
    return head + sharper() + section("The equations") + equations_part(question_, work_) +
           lemmas_and_proof(*argument_);
  }

 private:
  bool has_numbers_in_product() const { return work_.has_product() && !work_.quantities.empty(); }

  bool is_small() const {
    const auto fits = [&](const Equations& equations) {
      return std::min(equations.system.size(), work_.first_further) <= most_variables + most_added &&
             equations.position_count() <= most_positions;
    };
    return fits(*work_.deciding) && (work_.has_product() ? !has_numbers_in_product() || fits(*work_.measured)
                                                         : work_.first_added <= most_variables);
  }

  const std::optional<Threshold>& threshold_on(const std::string& key) const {
    static const std::optional<Threshold> none;
    if (key != "terminating_time") return key == "probability" ? question_.threshold : none;
    return question_.terminating_time_threshold;
  }

  // It must bound every number that is not exact, closely enough for each threshold.
  std::optional<Derivation> argument(int digits) const {
    auto result = argue(*work_.deciding, proof_.steps, names_in(work_, *work_.deciding), digits, work_.first_further);
    if (result && has_numbers_in_product()) {
      auto second = argue(*work_.measured, proof_.product_steps, names_in(work_, *work_.measured), digits);
      if (second) second->text.insert(0, result->text);
      if (second) second->lemmas.merge(result->lemmas);
      result = std::move(second);
    }
    if (!result) return {};
    for (const auto& [key, variable] : work_.quantities) {
      if (!is_enclosed(key)) continue;
      if (!result->upper.contains(variable)) return {};
      const Rational &lower = result->lower[variable], &upper = result->upper[variable];
      const auto straddles = [&](const std::optional<Threshold>& threshold) {
        return threshold && lower <= threshold->bound && threshold->bound <= upper;
      };
      if (upper - lower > upper / 50 || straddles(threshold_on(key)) ||
          (key == "terminating_time" && straddles(question_.time_threshold)))
        return {};
    }
    return result;
  }

  const Number* number_of(const std::string& key) const {
    const Finding* finding = answer_.findings.find(key);
    const Number* value = finding ? std::get_if<Number>(&finding->value) : nullptr;
    return value && !std::holds_alternative<Unknown>(*value) ? value : nullptr;
  }
  bool is_enclosed(const std::string& key) const {
    return number_of(key) && std::holds_alternative<Enclosure>(*number_of(key));
  }

  std::string setting() const {
    if (question_.command == "posterior") {
      return "Let $P_k$ be the probability that the entry function returns with " + code(question_.expression) +
             " equal to $k$, and $m$ the mean of that value given that it returns. Let $P_{\\mathrm{ret}}$ be the "
             "probability that it returns, and $P_{\\mathrm{rej}}$ that an observation fails.\n";
    }
    if (question_.command == "check") {
      if (question_.automaton.empty())
        return "Let $P$ be the probability that a run satisfies " + code(answer_.property) + ".\n";
      constexpr std::size_t longest_shown = 3000;
      return question_.automaton.size() > longest_shown
                 ? "Let $P$ be the probability that a run is accepted by the automaton in the certificate.\n"
                 : "Let $P$ be the probability that a run is accepted by this automaton.\n" +
                       listing(question_.automaton);
    }
    return std::string(
               "Let $P$ be the probability that a run terminates, and $E$ its expected time. Let $T$ be the sum of "
               "time times probability over the runs that terminate.") +
           (answer_.findings.find("rejected")
                ? " A run terminates by returning, with probability $P_{\\mathrm{ret}}$, or by "
                  "failing an observation, with probability $P_{\\mathrm{rej}}$.\n"
                : "\n");
  }

  std::string verdicts() const {
    if (question_.command == "check") {
      if (answer_.findings.verdict("almost_surely") == Verdict::undecided) return "";
      return answer_.findings.verdict("almost_surely") == Verdict::yes ? "The property holds almost surely. "
             : answer_.findings.verdict("almost_never") == Verdict::yes
                 ? "The property almost never holds. "
                 : "The property holds with a probability strictly between $0$ and $1$. ";
    }
    const Verdict ast = answer_.findings.verdict("ast"), past = answer_.findings.verdict("past");
    if (ast != Verdict::yes) return ast == Verdict::no ? "The model does not terminate almost surely. " : "";
    return fmt::format("The model terminates almost surely{}. ", past == Verdict::yes ? ", in finite expected time"
                                                                 : past == Verdict::no
                                                                     ? ", but in infinite expected time"
                                                                     : "");
  }

  // The variable of a number of the answer, or no_index if it is derived from others.
  Variable variable_of(const std::string& key) const {
    const std::string own = key == "expected_time" ? "terminating_time" : key;
    const auto found = std::ranges::find(work_.quantities, own, &std::pair<std::string, Variable>::first);
    return found == work_.quantities.end() ? no_index : found->second;
  }

  // Those that are exact or enclosed. Where P = 1, three times are the same.
  Texts statements(bool enclosed_only, bool is_short) const {
    constexpr std::size_t most_shown = 24;
    Texts items;
    for (const Finding& finding : answer_.findings) {
      const std::string& key = finding.key;
      const bool repeats =
          answer_.findings.verdict("ast") == Verdict::yes && (key == "terminating_time" || key == "conditional_time");
      if (!number_of(key) || repeats || is_further(key) || (enclosed_only && !is_enclosed(key))) continue;
      if (items.size() == most_shown) return items.emplace_back("so on, as the certificate lists"), items;
      if (!is_short || !is_enclosed(key)) {
        items.push_back(statement(symbol_of(key), *number_of(key), question_.digits));
      } else if (const Variable variable = variable_of(key); variable != no_index) {
        items.push_back(fmt::format("${} \\le {} \\le {}$", decimal(argument_->lower.at(variable)), symbol_of(key),
                                    decimal(argument_->upper.at(variable))));
      }
    }
    return items;
  }

  std::string theorem() const {
    std::string text = verdicts();
    if (const Texts items = statements(false, argument_.has_value()); !items.empty())
      text += "We have " + listed(items) + ". ";
    Texts comparisons;
    const auto compare = [&](const char* key, const char* symbol, const std::optional<Threshold>& threshold) {
      if (answer_.findings.verdict(key) != Verdict::undecided)
        comparisons.push_back(
            fmt::format("${} {}$", symbol, relation(*threshold, answer_.findings.verdict(key) == Verdict::yes)));
    };
    compare("threshold", "P", question_.threshold);
    compare("time_threshold", "E", question_.time_threshold);
    compare("terminating_time_threshold", "T", question_.terminating_time_threshold);
    if (!comparisons.empty()) text += "In particular, " + listed(comparisons) + ".";
    return text.empty() ? "We have $0 \\le P \\le 1$; nothing more was decided." : text;
  }

  std::string sharper() const {
    const Texts items = statements(true, false);
    if (items.empty()) return "";
    return "\\noindent The proof below uses short numbers. With longer ones, which \\texttt{surely-verify} checks, the "
           "same "
           "argument gives " +
           listed(items) + ".\n";
  }

  std::string conclusion() {
    if (work_.verification && !work_.verification->account().states.empty()) {
      return "With " + argument_->cite(Lemma::graph) + " this tells which $d_i$ are positive. " +
             step_chain_part(work_.verification->account(), *work_.measured);
    }
    if (work_.verification) {
      return "With " + argument_->cite(Lemma::graph) +
             " this tells which $d_i$ are positive. Almost every run ends in a bottom component of "
             "the finite chain of the positions that it never returns from, and each such component satisfies the "
             "property "
             "almost surely or almost never. Whether $P > 0$, and whether $P < 1$, is then a question about a finite "
             "graph, "
             "which \\texttt{surely-verify} builds and inspects.";
    }
    const Verdict ast = answer_.findings.verdict("ast");
    const std::string lemma = argument_->cite(Lemma::graph);
    if (ast == Verdict::undecided) return "The theorem follows.";
    std::string text = fmt::format("By {}, $d_{{{}}} {} 0$ at the start, so {}. ", lemma, work_.deciding->start,
                                   ast == Verdict::yes ? "=" : ">",
                                   ast == Verdict::yes ? "$P = 1$ and $E = T$" : "$P < 1$ and $E = \\infty$");
    if (work_.critical != no_index) {
      text += fmt::format("By {}, $t_{{{}}} = \\infty$, and so $T = \\infty$.", argument_->cite(Lemma::critical),
                          work_.critical);
    } else if (number_of("terminating_time") && !enclosure_of(*number_of("terminating_time"))) {
      text += "Terminating runs pass through the group of the martingale, so $T = \\infty$.";
    }
    return text;
  }

  std::string method() const {
    const System& system = work_.measured->system;
    return proof(fmt::format(
        R"(The probabilities of returning from each of the ${}$ positions of the model, with the quantities above, are the
least non-negative solution of a monotone system $x = f(x)$ of ${}$ quadratic equations in ${}$ terms. A vector $u$ with
$f(u) \le u$ bounds it from above. A vector $l \le f(l)$ bounds it from below if $f'(l)\,v < v$ for some $v > 0$. A positive
fixed point $y$ of a strongly connected part is the least one if $f'(y)\,v \le v$ for some $v > 0$, with $f'(y)\,v \ne v$ if the
part is linear. The probabilities of never returning satisfy a linear system. They are positive where the ways to return sum to less
than the whole, and $0$ where that system contracts or a martingale exists; for a single counter, the sign of its drift decides.{}

The witnesses make ${}$ steps, and are not short enough to check by hand. The option \texttt{{{{-}}{{-}}certificate}} writes them, and
\texttt{{surely-verify}} checks them against the model in exact or outward-rounded arithmetic.)",
        work_.deciding->position_count(), system.size() - 1, system.term_count(),
        work_.verification
            ? " Once it is known which are positive, a finite graph decides whether $P > 0$ and whether $P < 1$."
            : "",
        count_steps(proof_.steps) + count_steps(proof_.product_steps)));
  }

  const Question& question_;
  const Proof& proof_;
  const Verified& answer_;
  const RecursiveWorkings& work_;
  std::optional<Derivation> argument_;  // only for a small model
};

}  // namespace

std::string recursive_part(const Question& question, const Proof& proof, const Verified& answer) {
  return RecursiveWriter(question, proof, answer).write() + further_part(answer.findings, question.digits);
}

}  // namespace surely::render::tex
