// The written proof of a curve or of regions, with its figure.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "proofs/checker/coverage.hpp"
#include "proofs/checker/deadline.hpp"
#include "proofs/latex/parts.hpp"

namespace surely::proofs::tex {
namespace {

constexpr std::size_t most_shown = 24;

std::string colour_of(std::size_t piece) {
  constexpr std::array colours{"blue", "orange", "teal", "red", "violet", "olive", "cyan", "brown"};
  return piece == no_index ? "black" : colours.at(piece % colours.size());
}

// Multiples of 1, 2 or 5 times a power of ten; about five of them.
std::vector<double> ticks_of(const Chart::Axis& axis) {
  double step = std::pow(10, std::floor(std::log10((axis.to - axis.from) / 3)));
  step *= (axis.to - axis.from) / step > 15 ? 5 : (axis.to - axis.from) / step > 7 ? 2 : 1;
  std::vector<double> ticks;
  for (double count = std::ceil(axis.from / step - 1e-9); count * step <= axis.to + step * 1e-9 && ticks.size() < 12;
       ++count)
    ticks.push_back(count * step + 0.0);
  return ticks;
}

// TeX's own arithmetic is narrow, so the coordinates are scaled here, to centimetres.
std::string picture(const Chart& chart, std::size_t pieces) {
  const double width = 9, height = chart.y.label.empty() ? 0.7 : 6;
  const auto scaled = [](const Chart::Axis& axis, double value, double length) {
    return std::clamp((value - axis.from) / (axis.to - axis.from), -1.0, 2.0) * length;
  };
  std::string text = fmt::format(
      "\\begin{{center}}\\begin{{tikzpicture}}[font=\\footnotesize]\n\\begin{{scope}}\\clip (-0.06,-0.06) rectangle "
      "({},{});\n",
      width + 0.06, height + 0.06);
  for (const auto& [kind, piece, points] : chart.shapes) {
    Texts places;
    for (const auto& [x, y] : points) {
      if (std::isfinite(x) && std::isfinite(y))
        places.push_back(fmt::format("({:.3f},{:.3f})", scaled(chart.x, x, width), scaled(chart.y, y, height)));
    }
    if (places.empty()) continue;
    if (kind == Chart::Shape::marker) {
      text += fmt::format("\\fill[{}] {} circle (1.6pt);\n", colour_of(piece), joined(places, " circle (1.6pt) "));
    } else {
      const char* style = kind == Chart::Shape::area   ? "!25, fill"
                          : kind == Chart::Shape::line ? ", very thick"
                                                       : ", dashed";
      text += fmt::format("\\draw[{}{}] {}{};\n", colour_of(piece), style, joined(places, " --\n  "),
                          kind == Chart::Shape::area ? " -- cycle" : "");
    }
  }
  text += fmt::format("\\end{{scope}}\n\\draw (0,0) rectangle ({},{});\n\\node at ({},-0.85) {{${}$}};\n", width,
                      height, width / 2, formula(chart.x.label));
  const auto label = [](double tick) { return formula(fmt::format("{:.8g}", tick)); };
  for (const double tick : ticks_of(chart.x))
    text += fmt::format("\\draw ({:.3f},0) -- +(0,-0.08) node[below] {{${}$}};\n", scaled(chart.x, tick, width),
                        label(tick));
  if (!chart.y.label.empty()) {
    text += fmt::format("\\node[above] at (0,{}) {{${}$}};\n", height + 0.1, formula(chart.y.label));
    for (const double tick : ticks_of(chart.y))
      text += fmt::format("\\draw (0,{:.3f}) -- +(-0.08,0) node[left] {{${}$}};\n", scaled(chart.y, tick, height),
                          label(tick));
  }
  for (std::size_t piece = 0; piece < std::min<std::size_t>(pieces, 8); ++piece) {
    text += fmt::format(
        "\\filldraw[draw={0}, fill={0}!25] ({1},{2:.2f}) rectangle +(0.25,0.25) +(0.25,0.12) node[right] {{({3})}};\n",
        colour_of(piece), width + 0.4, height - 0.25 - 0.45 * static_cast<double>(piece), piece + 1);
  }
  return text + "\\end{tikzpicture}\\end{center}\n";
}

std::string cases_of(const Question& question, const Survey& survey, const delays::Program* program) {
  std::string text = "\\begin{enumerate}\\raggedright\n";
  for (std::size_t i = 0; i < std::min(survey.pieces.size(), most_shown); ++i) {
    const Survey::Piece& piece = survey.pieces[i];
    text += fmt::format("\\item[({})] {} ", i + 1,
                        piece.condition == "true" ? "Everywhere," : "If $" + formula(piece.condition) + "$, then");
    text += piece.scheduler ? scheduler_name(*piece.scheduler) + " is optimal" : tex::text(piece.answer);
    if (question.threshold && piece.holds != Verdict::undecided)
      text += fmt::format("{}$P {}$", program ? "the optimal scheduler has " : "",
                          relation(*question.threshold, piece.holds == Verdict::yes));
    text += piece.function.empty() ? ".\n" : ", and $P = " + formula(piece.function) + "$.\n";
    if (piece.scheduler && program) text += "{\\upshape " + rule_table(*program, *piece.scheduler) + "}\n";
  }
  if (survey.pieces.size() > most_shown)
    text += fmt::format("\\item[] There are ${}$ more cases.\n", survey.pieces.size() - most_shown);
  Texts definitions;
  for (const auto& [name, exact, approximate] : survey.definitions) {
    constexpr std::size_t longest_shown = 300;
    const bool is_exact = approximate.empty() || (!exact.empty() && exact.size() <= longest_shown);
    const std::string sign = is_exact ? "=" : approximate.starts_with("in ") ? "" : "\\approx";
    if (definitions.size() < most_shown)
      definitions.push_back(fmt::format("${} {} {}$", formula(name), sign, formula(is_exact ? exact : approximate)));
  }
  return text + "\\end{enumerate}\n" + (definitions.empty() ? "" : "Here " + listed(definitions) + ".");
}

std::string method_of(const Question& question, const Survey& survey) {
  if (question.command == "curve") {
    return R"(Under a fixed scheduler the probabilities are exponential polynomials in $t$, and so is the comparison of the two
branches of each choice. Backward induction finds decisions that are optimal just after a given time. They stay optimal until one of the
comparisons changes sign, and the first such root is isolated in interval arithmetic. Sweeping $t$ upward in this way gives the cases. )";
  }
  if (survey.by_boxes)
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

std::string samples_of(const Certificate& certificate, const std::vector<Answer>& answers) {
  constexpr int digits = 6;
  const char* key = verdict_key(certificate.question);
  std::vector<Texts> rows{{"sample", key ? "holds" : "optimal scheduler", "probability"}};
  for (std::size_t i = 0; i < std::min(answers.size(), most_shown); ++i) {
    const Proof& sample = certificate.proofs[i];
    Texts point;
    for (const auto& [name, value] : sample.point)
      point.push_back(fmt::format("${} = {}$", formula(name), number(value)));
    const Finding* finding = answers[i].find("probability");
    Number value = finding ? std::get<Number>(finding->value) : Unknown{};
    if (const auto* exact = std::get_if<Exact>(&value); exact && !exact->rational) value = Enclosure(exact->enclosure);
    const auto* rules = key ? nullptr : std::get_if<delays::Rules>(&*sample.scheduler);
    rows.push_back({joined(point, ", "),
                    key     ? name_of(answers[i].verdict(key))
                    : rules ? fmt::format("${}$ rules", rules->size())
                            : scheduler_name(*sample.scheduler),
                    enclosure_of(value) ? statement("P", value, digits) : "undefined"});
  }
  if (answers.size() > most_shown) rows.push_back({"\\dots", "", ""});
  return table("lll", rows);
}

}  // namespace

std::string survey_part(const Certificate& certificate, const std::vector<Answer>& answers, const Survey& survey) {
  const Question& question = certificate.question;
  const bool is_curve = question.command == "curve";
  const delays::Program* program = !answers.empty() && answers[0].delayed ? &answers[0].delayed->program : nullptr;
  std::string text = section("The result");
  if (program) {
    text += deadline_setting(question, *program, is_curve ? "t" : number(*question.bound));
    if (is_curve) text += fmt::format("Only runs whose running time is at most ${}$ count. ", number(*question.bound));
    text += fmt::format("A scheduler is optimal if it makes $P$ {}.\n", question.angelic ? "greatest" : "least");
  } else if (!question.bound) {
    text += "Let $P$ be the probability that a run terminates.\n";
  }
  text += claim("Theorem", "Let $" + formula(survey.domain) + "$.\n" + cases_of(question, survey, program));
  if (!survey.chart.shapes.empty()) {
    text += picture(survey.chart, survey.pieces.size()) + "\\noindent The figure shows " +
            (is_curve ? "the optimum; a dashed line, if any, continues a closed form beyond its case" : "the cases") +
            ". It is an illustration, and no part of the proof.\n\n\\medskip";
  }
  std::string check = fmt::format(
                          "\n\nThe computation is exact, and too long to repeat here. The option "
                          "\\texttt{{{{-}}{{-}}certificate}} writes a proof of the answer at "
                          "each of ${}$ rational samples, which \\texttt{{surely-verify}} checks against the model.\n",
                          answers.size()) +
                      samples_of(certificate, answers);
  Texts changes;
  for (const auto& [from, to] : certificate.changes) {
    const Precision precision = 2 * precision_for(question.digits);
    const auto& [name, lower] = *from.point.begin();
    if (changes.size() < most_shown)
      changes.push_back(statement(
          formula(name), Enclosure{Dyadic::below(lower, precision), Dyadic::above(to.point.at(name), precision)},
          question.digits));
  }
  if (!changes.empty()) check += "It also proves that the answer changes at some " + listed(changes) + ". ";
  return text + proof(method_of(question, survey) + check + "That is all: it does not cover " +
                      joined(gaps_of_survey(certificate), "; nor ") + ".");
}

}  // namespace surely::proofs::tex
