// What a written proof says about the cost and the distribution of the time.
#include <fmt/core.h>

#include "render/latex/parts.hpp"

namespace surely::render::tex {
namespace {

std::string further_sentence(const Finding& finding, const Findings& all, int digits) {
  const std::string& key = finding.key;
  const auto states = [&](const std::string& symbol) { return statement(symbol, *finding.number(), digits); };
  const auto fraction = [&](const char* name) { return *std::get<Exact>(all.number(name)).rational; };
  if (key == "expected_cost") return "The expected cost $C$ of all runs has " + states("C") + ".";
  if (key == "variance") return "Given termination, " + states("\\operatorname{Var}[N]") + ".";
  if (key == "within") return states("\\Pr[N \\le " + number(finding.threshold->bound) + "]") + ".";
  if (key == "quantile") {
    const std::string reaches = "$\\Pr[N \\le n] \\ge " + number(finding.threshold->bound) + "$";
    if (!enclosure_of(*finding.number())) return "No $n$ has " + reaches + ".";
    return fmt::format("The least whole $n$ with {} is ${}$.", reaches, number(fraction("quantile")));
  }

  if (key == "tail") {
    if (all.verdict(key) == Verdict::no) return "Given termination, $\\Pr[N > n]$ has no geometric bound.";
    return fmt::format("Given termination, $\\Pr[N > n] \\le {} \\cdot ({})^n$.", decimal(fraction("tail:factor")),
                       decimal(fraction("tail:rate")));
  }
  return "Given termination, " + states("\\operatorname{E}[N^{" + key.substr(key.find(':') + 1) + "}]") + ".";
}

}  // namespace

bool is_further(const std::string& key) {
  return key == "expected_cost" || key == "variance" || key == "within" || key == "quantile" ||
         key.starts_with("tail") || key.starts_with("moments:");
}

std::string further_part(const Findings& findings, int digits) {
  std::string items;
  for (const Finding& finding : findings) {
    if (is_further(finding.key) && finding.is_known() && !finding.key.starts_with("tail:"))
      items += "\\item " + further_sentence(finding, findings, digits) + "\n";
  }
  if (items.empty()) return "";
  return section("Further results") +
         "This text does not prove the following, in which $N$ is the time of a run. The option "
         "\\texttt{{-}{-}certificate} writes their witnesses, and \\texttt{surely-verify} checks them against the "
         "model.\n\\begin{itemize}\\raggedright\n" +
         items + "\\end{itemize}\n";
}

}  // namespace surely::render::tex
