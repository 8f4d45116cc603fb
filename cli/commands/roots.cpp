#include <fmt/core.h>

#include <algorithm>

#include "algebra/exponential_roots.hpp"
#include "cli/commands/commands.hpp"
#include "models/languages/exponential/expression.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

using End = std::optional<Rational>;

std::string range_text(const End& from, const End& to) {
  if (from && to) return fmt::format(" in [{}, {}]", from->str(), to->str());
  return from ? " with x >= " + from->str() : to ? " with x <= " + to->str() : "";
}

Report run_roots(Invocation& call) {
  const End from = call.arguments.rational("from");
  const End to = call.arguments.rational("to");
  if (from && to && *from > *to) throw InputError(fmt::format("--from {} is above --to {}", from->str(), to->str()));
  Report report = call.new_report();
  const SharedSource source = call.read_text("expression", call.arguments.operands[0]);
  const ExpPolynomial function = read_exponential_polynomial(*source);
  if (function.is_zero()) source->fail(0, "this is zero for every x, so its roots cannot be listed");

  const Phase phase("root isolation");
  const std::vector<IsolatedRoot> roots = isolate_roots_of_factors(function, from, to);
  report.headline(fmt::format("There {} real root{}{}.",
                              roots.empty()       ? "is no"
                              : roots.size() == 1 ? "is 1"
                                                  : fmt::format("are {}", roots.size()),
                              roots.size() > 1 ? "s" : "", range_text(from, to)));
  report.json()["roots"] = Json::array();
  std::vector<std::vector<std::string>> rows{{"multiplicity", "root"}};
  for (const auto& [root, multiplicity] : roots) {
    const Number value = root.number(report.digits());
    report.json()["roots"].push_back({{"root", json_of(value, report.digits())}, {"multiplicity", multiplicity}});
    rows.push_back({std::to_string(multiplicity), text_of(value, report.digits())});
  }
  if (!roots.empty()) report.table(rows);
  if (std::adjacent_find(rows.begin(), rows.end()) != rows.end()) {
    report.paragraph("Rows that look alike are distinct roots; more --digits tell them apart.");
  }
  return report;
}

}  // namespace

Command roots_command() {
  return {"roots",
          "The real roots of an exponential polynomial in x, with their multiplicities.",
          {"EXPR"},
          {{"from", "A", "only roots that are at least A"}, {"to", "B", "only roots that are at most B"}},
          {"surely roots 'exp(x) - e*x'", "surely roots 'exp(x/3) = 2' --from 0 --to 5 --digits 30"},
          run_roots};
}

}  // namespace surely
