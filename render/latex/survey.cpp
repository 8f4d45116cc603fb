// The written proof of a curve or of regions, with its figure.
#include <fmt/core.h>

#include <algorithm>

#include "proofs/checker/coverage.hpp"
#include "render/latex/parts.hpp"
#include "render/words.hpp"

namespace surely::render::tex {
namespace {

constexpr std::size_t most_cases = 24;

// The whole answer, of which the certificate covers only samples.
struct Theorem {
  struct Case {
    Expr condition;
    std::string answer;  // in LaTeX, unless there is a scheduler
    const delays::Scheduler* scheduler = nullptr;
    Expr function = {};
  };

  Expr domain;
  std::vector<Case> cases = {};
  std::vector<regions::Definition> definitions = {};
  const delays::Program* program = nullptr;
  bool is_by_boxes = false;
};

// The switches are called t1, t2, ...
Theorem theorem_of(const engine::CurveResult& curve, int digits) {
  const Expr time = Expr::name("t");
  Theorem theorem{.domain = Expr::relation(time, ">=", curve.asked.running_bound), .program = curve.runs.program.get()};
  Expr from;
  for (const engine::CurveResult::Segment& segment : curve.segments) {
    const Expr to = enclosure_of(segment.to) ? Expr::name(fmt::format("t{}", theorem.cases.size() + 1)) : Expr();
    const Expr condition = to     ? Expr::relation(from ? Expr::relation(from, "<=", time) : time, "<=", to)
                           : from ? Expr::relation(time, ">=", from)
                                  : Expr::all_of({});
    theorem.cases.push_back({condition, "", &segment.scheduler, segment.function});

    const auto* exact = std::get_if<Exact>(&segment.to);
    if (to)
      theorem.definitions.push_back(
          {to, exact ? exact->closed_form : Expr(), decimal_interval(segment.to, std::min(digits, 30))});
    from = to;
  }
  return theorem;
}

std::string answer_text(const engine::RegionsResult& result, regions::Label answer) {
  const bool holds = answer == regions::answer::yes;
  if (answer == regions::answer::undecided) return "the answer is undecided";
  if (answer >= regions::answer::invalid) return label_of(result, answer);
  if (const auto& threshold = result.asked.threshold)
    return fmt::format("{}$P {}$", result.program ? "the optimal scheduler has " : "", relation(*threshold, holds));
  if (result.asked.is_about_time) return holds ? "the expected time is finite" : "the expected time is infinite";
  return "the model " + label_of(result, answer);
}

Theorem theorem_of(const engine::RegionsResult& result) {
  Expr::Parts ranges;
  for (const ParameterRange& parameter : result.parameters) ranges.push_back(parameter.condition());
  Theorem theorem{
      Expr::all_of(ranges), {}, result.decomposition.definitions, result.program.get(), !result.decomposition.is_exact};
  std::erase_if(theorem.definitions, [](const regions::Definition& definition) { return definition.is_of_cells; });

  for (const regions::Region& region : result.decomposition.regions) {
    const auto optimum = result.optima.find(region.answer);
    theorem.cases.push_back(
        optimum == result.optima.end()
            ? Theorem::Case{region.condition, answer_text(result, region.answer)}
            : Theorem::Case{region.condition, "", &optimum->second.scheduler, optimum->second.function});
  }
  return theorem;
}

std::string cases_of(const Theorem& theorem) {
  std::string text = "\\begin{enumerate}\\raggedright\n";
  for (std::size_t i = 0; i < std::min(theorem.cases.size(), most_cases); ++i) {
    const auto& [condition, answer, scheduler, function] = theorem.cases[i];
    text += fmt::format("\\item[({})] {} ", i + 1,
                        condition.is_true() ? "Everywhere," : "If $" + formula(condition) + "$, then");
    text += scheduler ? fmt::format("{} is optimal, and $P = {}$.\n{{\\upshape {}}}\n", scheduler_name(*scheduler),
                                    formula(function), rule_table(*theorem.program, *scheduler))
                      : answer + ".\n";
  }
  if (theorem.cases.size() > most_cases)
    text += fmt::format("\\item[] There are ${}$ more cases.\n", theorem.cases.size() - most_cases);

  Texts definitions;
  for (const auto& [name, exact, approximate, is_of_cells] : theorem.definitions) {
    constexpr std::size_t longest_shown = 300;
    const bool is_exact = !approximate || (exact && exact.str().size() <= longest_shown);
    const char* sign = is_exact ? "=" : approximate.kind() == Expr::Kind::interval ? "\\in" : "\\approx";
    if (definitions.size() < most_cases)
      definitions.push_back(fmt::format("${} {} {}$", formula(name), sign, formula(is_exact ? exact : approximate)));
  }
  return text + "\\end{enumerate}\n" + (definitions.empty() ? "" : "Here " + listed(definitions) + ".");
}

std::string method_of(const Question& question, const Theorem& theorem) {
  if (question.command == "curve") {
    return R"(Under a fixed scheduler the probabilities are exponential polynomials in $t$, and so is the comparison of the two
branches of each choice. Backward induction finds decisions that are optimal just after a given time. They stay optimal until one of the
comparisons changes sign, and the first such root is isolated in interval arithmetic. Sweeping $t$ upward in this way gives the cases. )";
  }
  if (theorem.is_by_boxes)
    return "The ranges are cut into boxes, and interval arithmetic proves the answer on each box that is not called "
           "undecided. ";
  return std::string(
             question.bound
                 ? "Under a fixed scheduler the probabilities are polynomials in the parameters and a power of $e$."
                 : "The probabilities are the least solution of a polynomial system whose coefficients depend on the "
                   "parameters.") +
         " The answer is therefore constant on any connected set on which finitely many polynomials keep their signs. "
         "A cylindrical "
         "algebraic decomposition cuts the ranges into such cells, and one sample decides each. ";
}

std::string samples_of(const Certificate& certificate, const std::vector<Verified>& answers) {
  constexpr int digits = 6;
  const char* key = verdict_key(certificate.question);
  std::vector<Texts> rows{{"sample", key ? "holds" : "optimal scheduler", "probability"}};
  for (std::size_t i = 0; i < std::min(answers.size(), most_cases); ++i) {
    const Proof& sample = certificate.proofs[i];
    Texts point;
    for (const auto& [name, value] : sample.point)
      point.push_back(fmt::format("${} = {}$", formula(Expr::name(name)), number(value)));
    Number value = answers[i].findings.number("probability");
    if (const auto* exact = std::get_if<Exact>(&value); exact && !exact->rational) value = Enclosure(exact->enclosure);
    const auto* rules = key ? nullptr : std::get_if<delays::Rules>(&*sample.scheduler);
    rows.push_back({joined(point, ", "),
                    key     ? name_of(answers[i].findings.verdict(key))
                    : rules ? fmt::format("${}$ rules", rules->size())
                            : scheduler_name(*sample.scheduler),
                    enclosure_of(value) ? statement("P", value, digits) : "undefined"});
  }
  if (answers.size() > most_cases) rows.push_back({"\\dots", "", ""});
  return table("lll", rows);
}

}  // namespace

std::string survey_part(const engine::Answer& answer, const std::optional<Chart>& chart) {
  const auto& [model, certificate, gaps, answers] = *answer.evidence;
  const Question& question = certificate.question;
  const auto* curve = std::get_if<engine::CurveResult>(&answer.result);
  const Theorem theorem =
      curve ? theorem_of(*curve, answer.digits) : theorem_of(std::get<engine::RegionsResult>(answer.result));

  std::string text = section("The result");
  if (theorem.program) {
    text += deadline_setting(question, *theorem.program, curve ? "t" : number(*question.bound));
    if (curve) text += fmt::format("Only runs whose running time is at most ${}$ count. ", number(*question.bound));
    text += fmt::format("A scheduler is optimal if it makes $P$ {}.\n", question.angelic ? "greatest" : "least");
  } else {
    text += "Let $P$ be the probability that a run terminates.\n";
  }
  text += claim("Theorem", "Let $" + formula(theorem.domain) + "$.\n" + cases_of(theorem));
  if (chart) {
    text += tikz_of(*chart) + "\\noindent The figure shows " +
            (curve ? "the optimum; a dashed line, if any, continues a closed form beyond its case" : "the cases") +
            ". It is an illustration, and no part of the proof.\n\n\\medskip";
  }

  std::string check = fmt::format(
                          "\n\nThe computation is exact, and too long to repeat here. The option "
                          "\\texttt{{{{-}}{{-}}certificate}} writes a proof of the answer at "
                          "each of ${}$ rational samples, which \\texttt{{surely-verify}} checks against the model.\n",
                          answers.size()) +
                      samples_of(certificate, answers);
  Texts changes;
  for (const auto& sides : certificate.changes) {
    const std::string name = formula(Expr::name(sides[0].point.begin()->first));
    if (changes.size() < most_cases)
      changes.push_back(statement(name, place_of_change(sides, question.digits), question.digits));
  }
  if (!changes.empty()) check += "It also proves that the answer changes at some " + listed(changes) + ". ";
  return text +
         proof(method_of(question, theorem) + check + "That is all: it does not cover " + joined(gaps, "; nor ") + ".");
}

}  // namespace surely::render::tex
