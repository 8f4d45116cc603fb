// The written proof of an answer about a recursive model.
#include <fmt/core.h>

#include <algorithm>

#include "models/equations/quantities.hpp"
#include "proofs/latex/parts.hpp"

namespace surely::proofs::tex {
namespace {

constexpr Index most_variables = 36, most_added = 80, most_positions = 48;

struct LemmaText {
  const char *statement, *proof;
};

constexpr std::array<LemmaText, 7> lemma_texts{{
    {R"(If $u \ge 0$ and $f(u) \le u$, then $\mu \le u$.)",
     R"($\mu$ is the limit of the iterates $f^n(0)$, and $f$ is monotone, so each of them is at most $u$.)"},
    {R"(If $0 \le l \le f(l)$, and $f'(l)\,v < v$ for some $v > 0$, then $l \le \mu$.)",
     R"(By convexity, $w = \max(l - \mu, 0)$ satisfies $w \le f'(l)\,w$. The spectral radius of $f'(l)$ is below $1$, so $w = 0$.)"},
    {R"(Let the equations be strongly connected, $y = f(y) > 0$, and $f'(y)\,v \le v$ for some $v > 0$, with $f'(y)\,v \ne v$ if $f$ is linear. Then $\mu = y$.)",
     R"(We have $w = y - \mu \ge 0$, and $w \le f'(y)\,w$ by convexity. The matrix $f'(y)$ is irreducible, with spectral radius at most $1$. So if $w \ne 0$, the radius is $1$, $w > 0$ and $w = f'(y)\,w$. The first excludes a linear $f$, and the other two a quadratic term.)"},
    {R"(Call a strongly connected set of the $d_i$ a group. Then $d > 0$ on the whole of a group if one member is positive, loses weight, has no way to return, or leads to a positive group. If none of this happens, then $d = 0$ on a group that has no cycle, or in a pushdown model no cycle through a call.)",
     R"(All coefficients are positive. Without a cycle through a call, the group is a finite Markov chain that can be left.)"},
    {R"(Let a group lose no weight, and let $d$ vanish on the other groups that it leads to, so that $d = M d$ on it. If $M r < r$ for some $r > 0$, then $d = 0$ on it.)",
     R"(The spectral radius of $M$ is below $1$.)"},
    {R"(Let $d$ vanish below a group. Give a potential $\phi_i$ to each of its positions and exits, and to each call within it the charge $\phi(\mathrm{call}) - \phi(\mathrm{entry})$. Suppose that the current potential plus the charges on the stack is a martingale. Let $h$ be the least potential of an exit of a position, and suppose that the charge plus the change in $h$ is never negative on a move, and somewhere positive. Then $d = 0$ on the group, and its expected time is infinite.)",
     R"(Let $g$ be $\phi$ less its mean over the exits. Then $g = M g + b$, where $b$ is the charge times $d$ at the entry, and $d = M d$. If $d > 0$, the left Perron vector of $M$ makes the charges average to $0$ over a positive circulation, against the condition on $h$. So $d = 0$ and $g = M g$. Here $g \ne 0$, as not every cycle has charge $0$; so $M$ has spectral radius $1$, and the time is infinite.)"},
    {R"(If $f'(\mu)\,v = v$ with $v > 0$ on strongly connected equations whose runs take time, then their $t_i$ are infinite.)",
     R"(There $t = f'(\mu)\,t + c$ with $c \ge 0$ and $c \ne 0$. Multiplying by the positive left Perron vector of $f'(\mu)$ leaves no finite solution.)"},
}};

std::string symbol_of(const std::string& key) {
  static const std::map<std::string, std::string> symbols{
      {"probability", "P"},   {"returned", "P_{\\mathrm{ret}}"}, {"rejected", "P_{\\mathrm{rej}}"},
      {"expected_time", "E"}, {"terminating_time", "T"},         {"conditional_time", "T/P"},
      {"mean", "m"}};
  return symbols.contains(key) ? symbols.at(key) : "P_{" + key.substr(key.find(':') + 1) + "}";
}

class RecursiveWriter {
 public:
  RecursiveWriter(const Question& question, const Proof& proof, const Answer& answer)
      : question_(question), proof_(proof), answer_(answer), work_(*answer.recursive) {
    for (Variable variable = 1; variable < work_.time_of.size(); ++variable) {
      if (work_.time_of[variable] != no_index && is_small())
        names_[work_.time_of[variable]] = fmt::format("t_{{{}}}", variable);
    }
    for (const auto& [key, variable] : work_.quantities) {
      if (variable >= work_.first_added && (key != "probability" || !work_.verification))
        names_[variable] = symbol_of(key);
    }
    constexpr int most_digits = 20;
    for (int digits = 4; is_small() && digits <= most_digits && !argument_; ++digits) argument_ = argument(digits);
  }

  std::string write() {
    const std::string head = section("The result") + setting() + claim("Theorem", theorem());
    if (!argument_) return head + method();
    const std::string body = argument_->text + "\n" + conclusion();
    std::string text =
        head + sharper() + section("The equations") + equations() + section("Lemmas") +
        R"(Each lemma about $f$ applies to any set of the equations, with the other variables held at their
values or at bounds on the same side. Write $\mu$ for the least solution, and $f'$ for the Jacobian matrix.
Vectors are compared entry by entry.
)";
    std::string steps = section("Proof of the theorem") + body + "\\surelyqed\n";
    for (int count = 0; const Lemma lemma : argument_->lemmas) {
      const auto& [statement, reason] = lemma_texts.at(static_cast<std::size_t>(lemma));
      text += claim(fmt::format("Lemma {}", ++count), statement) + proof(reason);
      const std::string mark = fmt::format("~@{}", static_cast<int>(lemma));
      for (std::size_t at = 0; (at = steps.find(mark)) != std::string::npos;)
        steps.replace(at, mark.size(), fmt::format("~{}", count));
    }
    return text + steps;
  }

 private:
  bool has_product() const { return work_.deciding != work_.measured; }
  bool has_numbers_in_product() const { return has_product() && !work_.quantities.empty(); }

  bool is_small() const {
    const auto fits = [](const Equations& equations) {
      return equations.system.size() <= most_variables + most_added && equations.position_count() <= most_positions;
    };
    return fits(*work_.deciding) &&
           (has_product() ? !has_numbers_in_product() || fits(*work_.measured) : work_.first_added <= most_variables);
  }

  Names names_in(const Equations& equations) const {
    return [this, &equations](Variable variable) {
      if (variable == one) return std::string("1");
      const bool is_measured = &equations == work_.measured;
      if (is_measured && names_.contains(variable)) return names_.at(variable);
      return fmt::format("{}_{{{}}}", is_measured && (has_product() || variable >= work_.first_added) ? 'a' : 'x',
                         variable);
    };
  }

  const std::optional<Threshold>& threshold_on(const std::string& key) const {
    static const std::optional<Threshold> none;
    if (key != "terminating_time") return key == "probability" ? question_.threshold : none;
    return question_.terminating_time_threshold;
  }

  // It must bound every number that is not exact, closely enough for each threshold.
  std::optional<Argument> argument(int digits) const {
    auto result = argue(*work_.deciding, proof_.steps, names_in(*work_.deciding), digits);
    if (result && has_numbers_in_product()) {
      auto second = argue(*work_.measured, proof_.product_steps, names_in(*work_.measured), digits);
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
    const Finding* finding = answer_.find(key);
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
           (answer_.find("rejected") ? " A run terminates by returning, with probability $P_{\\mathrm{ret}}$, or by "
                                       "failing an observation, with probability $P_{\\mathrm{rej}}$.\n"
                                     : "\n");
  }

  std::string verdicts() const {
    if (question_.command == "check") {
      if (answer_.verdict("almost_surely") == Verdict::undecided) return "";
      return answer_.verdict("almost_surely") == Verdict::yes ? "The property holds almost surely. "
             : answer_.verdict("almost_never") == Verdict::yes
                 ? "The property almost never holds. "
                 : "The property holds with a probability strictly between $0$ and $1$. ";
    }
    const Verdict ast = answer_.verdict("ast"), past = answer_.verdict("past");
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
          answer_.verdict("ast") == Verdict::yes && (key == "terminating_time" || key == "conditional_time");
      if (!number_of(key) || repeats || (enclosed_only && !is_enclosed(key))) continue;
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
      if (answer_.verdict(key) != Verdict::undecided)
        comparisons.push_back(
            fmt::format("${} {}$", symbol, relation(*threshold, answer_.verdict(key) == Verdict::yes)));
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

  static std::string product(const System& system, Index coefficient, const Texts& factors) {
    Texts shown;
    if (const Rational& weight = system.coefficients[coefficient].weight; !weight.is_one())
      shown.push_back(formula(weight.str()));
    std::ranges::copy_if(factors, std::back_inserter(shown), [](const std::string& factor) { return factor != "1"; });
    if (shown.size() > 1 && shown.back() == shown[shown.size() - 2]) shown.pop_back(), shown.back() += "^2";
    return shown.empty() ? "1" : joined(shown, " ");
  }

  std::string rows(const Equations& equations, Variable from, Variable to) const {
    const System& system = equations.system;
    const Names name = names_in(equations);
    std::vector<Variable> goals;
    for (const auto& quantity : work_.quantities) goals.push_back(quantity.second);
    const bool is_measured = &equations == work_.measured;
    const std::vector<bool> needed = cone_of(system, is_measured ? goals : std::vector<Variable>{});
    std::string text;
    for (Variable variable = from; variable < to; ++variable) {
      const bool is_own = !is_measured || variable < work_.first_added;
      if (!needed[variable] && (!is_own || (is_measured && has_product()))) continue;
      Texts terms;
      for (const Term& term : system.terms(variable))
        terms.push_back(product(system, term.coefficient, {name(term.left), name(term.right)}));
      if (const Quotient* parts = system.quotient(variable)) {
        const std::string excess =
            name(parts->minuend) + (system.is_zero(parts->subtrahend) ? "" : " - " + name(parts->subtrahend));
        terms = {parts->divisor == one ? excess : fmt::format("({})/{}", excess, name(parts->divisor))};
      }
      std::string meaning = is_own && equations.describe_variable ? equations.describe_variable(variable) : "";
      if (!is_own && work_.verification && work_.verification->account().meanings.contains(variable))
        meaning = work_.verification->account().meanings.at(variable);
      text += equation(name(variable), terms.empty() ? "0" : joined(terms, " + "), tex::text(meaning));
    }
    return "\\par\\smallskip\n" + text + "\\smallskip\n";
  }

  std::string position_rows() const {
    const Equations& equations = *work_.deciding;
    const Names name = names_in(equations);
    std::string text;
    for (Position position = 0; position < equations.position_count(); ++position) {
      Texts terms;
      for (const Move& move : equations.moves[position])
        terms.push_back(
            product(equations.system, move.coefficient, {name(move.factor), fmt::format("d_{{{}}}", move.target)}));
      if (equations.leaks[position]) terms.emplace_back("\\text{lost}");
      std::string right = terms.empty() ? "0" : joined(terms, " + ");
      if (equations.system.cap(position) != no_index) {
        right += " = " + name(equations.system.cap(position));
        for (const Variable part : equations.system.parts(position)) right += " - " + name(part);
      }
      text += equation(fmt::format("d_{{{}}}", position), right,
                       equations.describe_position ? tex::text(equations.describe_position(position)) : "");
    }
    return "\\par\\smallskip\n" + text + "\\smallskip\n";
  }

  std::string equations() const {
    const Equations &deciding = *work_.deciding, &measured = *work_.measured;
    std::string text =
        "Splitting a run at its first step shows that the probabilities below are the least non-negative solution of "
        "the system $x = f(x)$.\n" +
        rows(deciding, 1, has_product() ? deciding.system.size() : work_.first_added);
    text += fmt::format(
                "\\noindent The probability $d_i$ of never returning from position $i$ can be written in two ways: by "
                "the next move, "
                "and as what the ways to return leave over. Runs start at position ${}$.\n",
                deciding.start) +
            position_rows();
    if (work_.quantities.empty()) return text;
    if (work_.verification) {
      text += fmt::format(
          "\\noindent Splitting the runs further, by what the property needs to know about them, gives more equations. "
          "In their "
          "least solution, $P = {}$.\n",
          names_in(measured)(work_.quantities[0].second));
    } else if (question_.command == "termination") {
      text +=
          "\\noindent Let $t_i$ be the sum of time times probability over the runs of $x_i$. By the product rule, "
          "these too form a least solution.\n";
    } else {
      Texts outcomes;
      for (const auto& [key, variable] : work_.quantities) {
        if (variable < work_.first_added) outcomes.push_back(fmt::format("${} = x_{{{}}}$", symbol_of(key), variable));
      }
      text += "\\noindent The outcomes are " + (outcomes.empty() ? "none" : listed(outcomes)) + ".\n";
    }
    return text + rows(measured, has_product() ? 1 : work_.first_added, measured.system.size());
  }

  std::string cite(Lemma lemma) {
    argument_->lemmas.insert(lemma);
    return fmt::format("Lemma~@{}", static_cast<int>(lemma));
  }

  std::string conclusion() {
    if (work_.verification && !work_.verification->account().states.empty()) {
      return "With " + cite(Lemma::graph) + " this tells which $d_i$ are positive. " +
             step_chain_part(work_.verification->account(), *work_.measured);
    }
    if (work_.verification) {
      return "With " + cite(Lemma::graph) +
             " this tells which $d_i$ are positive. Almost every run ends in a bottom component of "
             "the finite chain of the positions that it never returns from, and each such component satisfies the "
             "property "
             "almost surely or almost never. Whether $P > 0$, and whether $P < 1$, is then a question about a finite "
             "graph, "
             "which \\texttt{surely-verify} builds and inspects.";
    }
    const Verdict ast = answer_.verdict("ast");
    const std::string lemma = cite(Lemma::graph);
    if (ast == Verdict::undecided) return "The theorem follows.";
    std::string text = fmt::format("By {}, $d_{{{}}} {} 0$ at the start, so {}. ", lemma, work_.deciding->start,
                                   ast == Verdict::yes ? "=" : ">",
                                   ast == Verdict::yes ? "$P = 1$ and $E = T$" : "$P < 1$ and $E = \\infty$");
    if (work_.critical != no_index) {
      text += fmt::format("By {}, $t_{{{}}} = \\infty$, and so $T = \\infty$.", cite(Lemma::critical), work_.critical);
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
        proof_.steps.size() + proof_.product_steps.size()));
  }

  const Question& question_;
  const Proof& proof_;
  const Answer& answer_;
  const RecursiveWorkings& work_;
  std::map<Variable, std::string> names_;  // in the measured system, where they are not x or a
  std::optional<Argument> argument_;       // only for a small model
};

}  // namespace

std::string recursive_part(const Question& question, const Proof& proof, const Answer& answer) {
  return RecursiveWriter(question, proof, answer).write();
}

}  // namespace surely::proofs::tex
