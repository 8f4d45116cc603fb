#include "cli/commands/commands.hpp"
#include "cli/commands/proofs/certify.hpp"
#include "cli/commands/recursive/questions.hpp"
#include "solvers/termination/termination.hpp"

namespace surely {
namespace {

Report report_of(const Invocation& call, const std::string& expression, const Posterior& posterior) {
  Report report = call.new_report();
  report.headline(posterior.outcomes.empty()
                      ? "Proved: the entry function almost never returns."
                      : "Proved: the distribution of " + expression + " when the entry function returns.");
  Json outcomes = Json::array();
  for (const auto& [value, probability] : posterior.outcomes) {
    add_number(report, call, "outcomes", expression + " = " + value.str(), probability);
    outcomes.push_back({{"value", Json::parse(value.str())}, {"probability", report.json()["outcomes"]}});
  }
  report.json()["outcomes"] = std::move(outcomes);
  add_number(report, call, "returned", "it returns", posterior.returned);
  add_number(report, call, "rejected", text_of(posterior.rejected, 1) == "0" ? "" : "an observation fails",
             posterior.rejected);
  add_number(report, call, "mean", posterior.outcomes.empty() ? "" : "mean, given that it returns", posterior.mean);
  return report;
}

Report answer_posterior(Invocation& call) {
  const auto expression = call.arguments.text("of");
  if (!expression) throw InputError("posterior needs --of and an expression, such as --of 'x + y'");
  const LoadedModel loaded = load(call);
  return proofs::certified(call, loaded.source, "posterior", [&](proofs::Certificate* certificate) {
    Equations equations = loaded.model->posterior(call.read_text("--of", *expression));
    Witnesses log;
    const Posterior posterior = analyse_posterior(equations, demand_of(call, {}), certificate ? &log : nullptr);
    if (certificate) {
      proofs::Proof& proof = certificate->proofs[0];
      proof.steps = proofs::pruned(std::move(log), equations, {posterior.measured}, proof.precision);
    }
    return report_of(call, *expression, posterior);
  });
}

}  // namespace

Command posterior_command() {
  return {"posterior",
          "The distribution of an expression when a MiniProb program returns.",
          {"FILE"},
          {{"of", "EXPR", "over the globals and the entry function's variables"},
           option::set,
           option::exact,
           proofs::option::certificate,
           proofs::option::proof,
           proofs::option::fragment},
          {"surely posterior data/nand.pomc --of value --exact"},
          answer_posterior};
}

}  // namespace surely
