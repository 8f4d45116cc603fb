#include "solvers/temporal/check.hpp"

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/commands/proofs/certify.hpp"
#include "cli/commands/recursive/questions.hpp"

namespace surely {
namespace {

constexpr std::size_t longest_shown_path = 30;

struct Question {
  Demand demand;
  bool quantitative = true;
  std::string property;
  SharedSource automaton = {};
};

Verification verification_of(Invocation& call, const LoadedModel& loaded, Question& question) {
  const Arguments& arguments = call.arguments;
  const Header header = loaded.model->header();
  if (arguments.has("formula") && arguments.has("automaton"))
    throw InputError("give --formula or --automaton, not both");
  if (const auto path = arguments.text("automaton")) {
    question.property = *path;
    if (!question.automaton) question.automaton = call.read(*path);
    return Verification::of_automaton(*loaded.model, question.automaton);
  }
  const auto text = arguments.text("formula");
  if (!text && !header.formula)
    throw InputError(fmt::format("'{}' has no formula; give --formula or --automaton", loaded.source->name()));
  const Formula formula = text ? parse_formula(call.read_text("--formula", *text), 0, false)
                               : parse_formula(loaded.source, *header.formula, true);
  question.property = formula.text;
  return Verification::of_formula(*loaded.model, formula,
                                  arguments.choice("method", {"backward", "automaton"}) == "automaton");
}

Report report_of(const Invocation& call, const Question& question, const CheckAnswer& answer) {
  Report report = call.new_report();
  report.headline(answer.almost_surely == Verdict::undecided
                      ? "Undecided: it is open whether some call returns almost surely."
                  : answer.almost_surely == Verdict::yes ? "Proved: the property holds almost surely."
                  : answer.almost_never == Verdict::yes
                      ? "Proved: the property almost never holds."
                      : "Proved: the property holds with a probability strictly between 0 and 1.");
  report.row("property", question.property);
  if (question.quantitative || enclosure_of(answer.probability.number))
    add_number(report, call, "probability", "probability", answer.probability.number);
  add_threshold(report, "threshold", "probability", question.demand.threshold, answer.probability.threshold);
  report.verdict("almost_surely", "almost surely", answer.almost_surely);
  report.verdict("almost_never", "almost never", answer.almost_never);
  return report;
}

void add_path(Report& report, const std::vector<PathStep>& path) {
  if (path.empty()) return;
  std::string text = "With positive probability a run goes this way, and the property fails:";
  for (const PathStep& step : path) {
    Json& json = report.json()["failing_path"].emplace_back(Json{{"description", step.description}});
    if (step.place) json.update({{"file", step.place->file}, {"line", step.place->line}});
    const bool names_line = !step.place || step.description.find("line ") != std::string::npos;
    text += "\n  " + step.description + (names_line ? "" : fmt::format(" (line {})", step.place->line));
  }
  report.paragraph(text);
}

void record(proofs::Certificate& certificate, const Question& question, Verification& verification,
            const CheckAnswer& answer, CheckWitnesses log) {
  certificate.question.threshold = question.demand.threshold;
  certificate.question.qualitative = !question.quantitative;
  if (question.automaton) certificate.question.automaton = question.automaton->text();
  const proofs::Goals goals{answer.measured};
  const bool has_product = &verification.deciding() != &verification.measured();
  proofs::Proof& proof = certificate.proofs[0];
  proof.steps =
      pruned(std::move(log.deciding), verification.deciding(), has_product ? proofs::Goals{} : goals, proof.precision);
  if (has_product)
    proof.product_steps = pruned(std::move(log.measured), verification.measured(), goals, proof.precision);
}

}  // namespace

Report answer_check(Invocation& call, const LoadedModel& loaded) {
  const Arguments& arguments = call.arguments;
  if (arguments.has("method") && arguments.has("automaton"))
    print_message("warning", "--method is for formulas, and has no effect on --automaton");
  if (arguments.has("qualitative") && arguments.has("quantitative"))
    print_message("warning", "--qualitative has no effect beside --quantitative");
  Question question{demand_of(call, {}), true, ""};
  const bool from_header = !arguments.has("formula") && !arguments.has("automaton");
  if (from_header && !question.demand.threshold && loaded.model->header().formula)
    question.demand = demand_of(call, loaded.model->header());
  const bool verdicts_suffice =
      arguments.has("qualitative") || (from_header && loaded.model->header().query == Header::Query::qualitative);
  question.quantitative =
      !verdicts_suffice || question.demand.exact || question.demand.threshold || arguments.has("quantitative");
  return proofs::certified(call, loaded.source, "check", [&](proofs::Certificate* certificate) {
    Verification verification = verification_of(call, loaded, question);
    CheckWitnesses log;
    const CheckAnswer answer =
        check_property(verification, question.demand, question.quantitative, certificate ? &log : nullptr,
                       [&](const CheckAnswer& so_far) { call.checkpoint(report_of(call, question, so_far)); });
    if (certificate) record(*certificate, question, verification, answer, std::move(log));
    Report report = report_of(call, question, answer);
    const Equations& open =
        answer.almost_surely == Verdict::undecided ? verification.deciding() : verification.measured();
    write_residual(call, report, open.system, answer.residual);
    add_path(report, verification.describe(answer.failing_path, longest_shown_path));
    return report;
  });
}

Command check_command() {
  return {"check",
          "The probability of a temporal property.",
          {"FILE"},
          {{"formula", "F", "LTL, POTL or CaRet, in place of the file's own"},
           {"automaton", "FILE", "a HOA file or a visibly pushdown automaton"},
           {"qualitative", "", "give only the two verdicts"},
           {"quantitative", "", "give the probability, whatever the header asks"},
           {"method", "backward|automaton", "how an LTL formula is checked"},
           option::set,
           option::exact,
           option::threshold,
           residual_option,
           proofs::option::certificate,
           proofs::option::proof,
           proofs::option::fragment},
          {"surely check data/nand.pomc --formula 'F (ret And main And value)' --exact",
           "surely check data/walk.ptsv --set p=2/3 --formula 'F done' --threshold '>= 1/2'"},
          [](Invocation& call) { return answer_check(call, load(call)); }};
}

}  // namespace surely
