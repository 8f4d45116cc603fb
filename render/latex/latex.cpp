// A proof for people to read. It is written from what the checker derived, so it shows nothing that does not follow.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "render/latex/parts.hpp"
#include "render/render.hpp"
#include "support/progress.hpp"

namespace surely::render {
namespace {

constexpr const char* macros = R"(\providecommand{\surelyequation}[3]{\par\noindent\makebox[3.5em][r]{$#1 ={}$}%
  \parbox[t]{0.44\linewidth}{\raggedright$#2$\strut}\hfill\parbox[t]{0.42\linewidth}{\raggedright\small #3\strut}\par}
\providecommand{\surelyqed}{\unskip\nobreak\hfill\penalty50\hbox{}\nobreak\hfill\framebox[0.6em]{\rule{0pt}{0.1em}}\par}
)";

std::string title_of(const proofs::Question& question) {
  static const std::map<std::string, std::string> titles{
      {"termination", "Termination of"},   {"posterior", "A posterior distribution of"},
      {"check", "A temporal property of"}, {"deadline", "A deadline for"},
      {"curve", "The deadline curve of"},  {"regions", "The parameter regions of"}};
  return titles.at(question.command);
}

std::string model_part(const Source& model, const std::string& name, const proofs::Question& question) {
  constexpr std::size_t most_bytes = 8000;
  constexpr std::ptrdiff_t most_lines = 120;
  tex::Texts values;
  for (const auto& [parameter, value] : question.settings)
    values.push_back(fmt::format("{}~$= {}$", tex::code(parameter), tex::number(value)));
  const std::string text = tex::section("The model") + "The model is the file " + name +
                           (values.empty() ? "" : ", with " + tex::listed(values) + " in place of what it says") +
                           (question.normalise ? ", with the weights of each nonterminal divided by their sum" : "") +
                           ".\n";
  const std::ptrdiff_t lines = std::ranges::count(model.text(), '\n');
  if (model.text().size() <= most_bytes && lines <= most_lines) return text + tex::listing(model.text());
  return text +
         fmt::format("It has ${}$ lines, and the fingerprint \\texttt{{{}}}.\n", lines, proofs::fingerprint(model));
}

// A proof is whole without its figure, so one that cannot be drawn is left out.
std::optional<Chart> chart_for(const engine::Answer& answer) try {
  if (const auto* curve = std::get_if<engine::CurveResult>(&answer.result)) return chart_of(*curve, {});
  const auto* regions = std::get_if<engine::RegionsResult>(&answer.result);
  return regions && regions->geometry ? std::optional(chart_of(*regions)) : std::nullopt;
} catch (const InputError&) {
  return {};
}

}  // namespace

std::string latex_of(const engine::Answer& answer, bool is_fragment) {
  const Phase phase("proof");
  const auto& [model, certificate, gaps, verified] = answer.evidence.value();
  const proofs::Question& question = certificate.question;
  const std::optional<Chart> chart = chart_for(answer);
  const std::string name = tex::code(std::filesystem::path(model->name()).filename().string());
  const std::string body = model_part(*model, name, question) +
                           (question.is_survey()  ? tex::survey_part(answer, chart)
                            : verified[0].delayed ? tex::deadline_part(question, certificate.proofs[0], verified[0])
                            : verified[0].recursive && !verified[0].findings.find("remainder")
                                ? tex::recursive_part(question, certificate.proofs[0], verified[0])
                                : tex::summary_part(question, verified[0]));

  const char* packages = chart ? "amsmath,tikz" : "amsmath";
  const std::string content =
      fmt::format("{}\\begingroup\\sloppy\\lineskiplimit=2pt\\lineskip=2pt\n{}\\par\\endgroup\n", macros, body);
  if (is_fragment) return fmt::format("% A proof by surely. It needs \\usepackage{{{}}}.\n{}", packages, content);
  return fmt::format(R"(% A proof by surely.
\documentclass[11pt]{{article}}
\usepackage[margin=2.6cm]{{geometry}}
\usepackage{{{}}}
\begin{{document}}
\section*{{{} {}}}
{}\end{{document}}
)",
                     packages, title_of(question), name, content);
}

}  // namespace surely::render
