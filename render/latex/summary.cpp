// States what a certificate proves, and by which argument, without its witnesses.
#include <fmt/core.h>

#include "render/latex/parts.hpp"

namespace surely::render::tex {

std::string summary_part(const Question& question, const Verified& answer) {
  std::vector<Texts> rows{{"Quantity", "Value"}};
  for (const Finding& finding : answer.findings) {
    if (!finding.is_known()) continue;
    const std::string name =
        finding.outcome ? code(question.expression) + "~$= " + finding.outcome->str() + "$" : code(finding.key);
    const Number* value = finding.number();
    rows.push_back({finding.threshold ? name + " " + code(finding.threshold->str()) : name,
                    value ? statement("v", *value, question.digits) : name_of(std::get<Verdict>(finding.value))});
  }

  const bool has_choices = answer.strategy.has_value();
  const char* scope = !has_choices       ? ""
                      : question.angelic ? ", under the best scheduler for each"
                                         : ", under the worst scheduler for each";
  std::string method = "The argument is: " + text(answer.argument->name) + ".\n";
  for (const auto& [where, term] : answer.argument->terms)
    method += fmt::format("\\par ${}${}\n", formula(term), where.empty() ? "" : " at " + text(where));

  return section("The result") +
         claim("Theorem", fmt::format("The fields of the answer to \\texttt{{{}}} have these values $v${}.",
                                      question.command, scope)) +
         table("ll", rows) + section("The method") + method +
         "\\par This page states the result and does not prove it. The witnesses are in the certificate, which "
         "\\texttt{surely-verify} checks, and they were checked before this page was written.\n";
}

}  // namespace surely::render::tex
