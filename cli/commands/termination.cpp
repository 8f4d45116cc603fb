#include "solvers/termination/termination.hpp"

#include "cli/commands/commands.hpp"
#include "cli/commands/proofs/certify.hpp"
#include "cli/commands/recursive/questions.hpp"

namespace surely {
namespace {

std::string headline(const TerminationAnswer& answer, int digits) {
  const std::string probability = text_of(answer.probability.number, digits);
  if (answer.ast == Verdict::undecided) return "Undecided whether it terminates almost surely.";
  if (answer.ast == Verdict::no) {
    if (probability == "0") return "Proved: it almost never terminates.";
    return "Proved: it does not terminate almost surely.";
  }
  if (answer.past == Verdict::undecided) return "Proved: it terminates almost surely.";
  return answer.past == Verdict::yes ? "Proved: it terminates almost surely, in finite expected time."
                                     : "Proved: it terminates almost surely, but in infinite expected time.";
}

Report report_of(const Invocation& call, const TerminationQuestion& question, const TerminationAnswer& answer) {
  Report report = call.new_report();
  report.headline(headline(answer, question.digits));
  add_number(report, call, "probability", "probability", answer.probability.number);
  if (enclosure_of(answer.rejected)) {
    add_number(report, call, "returned", "  by returning", answer.returned);
    add_number(report, call, "rejected", "  by a failed observation", answer.rejected);
  }
  add_threshold(report, "threshold", "probability", question.threshold, answer.probability.threshold);
  report.verdict("ast", "almost surely", answer.ast);
  report.verdict("past", "in finite expected time", answer.past);
  add_number(report, call, "expected_time", "expected time", answer.expected_time.number);
  add_threshold(report, "time_threshold", "expected time", question.time_threshold, answer.expected_time.threshold);
  const bool differs = answer.ast != Verdict::yes;
  const bool is_defined = !std::holds_alternative<Unknown>(answer.conditional_time);
  add_number(report, call, "terminating_time", differs ? "time of terminating runs" : "",
             answer.terminating_time.number);
  add_number(report, call, "conditional_time", differs && is_defined ? "time given termination" : "",
             answer.conditional_time);
  add_threshold(report, "terminating_time_threshold", "time of terminating runs", question.terminating_time_threshold,
                answer.terminating_time.threshold);
  if (std::holds_alternative<Unknown>(answer.terminating_time.number)) report.mark_incomplete();
  return report;
}

}  // namespace

Report answer_termination(Invocation& call, const LoadedModel& loaded) {
  const Demand demand = demand_of(call, loaded.model->header());
  const TerminationQuestion question{demand.digits, demand.exact, demand.threshold,
                                     call.arguments.threshold("time-threshold"),
                                     call.arguments.threshold("terminating-time-threshold")};
  return proofs::certified(call, loaded.source, "termination", [&](proofs::Certificate* certificate) {
    Equations equations = loaded.model->termination();
    Witnesses log;
    const TerminationAnswer answer = analyse_termination(
        equations, question, certificate ? &log : nullptr,
        [&](const TerminationAnswer& so_far) { call.checkpoint(report_of(call, question, so_far)); });
    if (certificate) {
      certificate->question.threshold = question.threshold;
      const bool is_infinite = std::holds_alternative<Infinite>(answer.terminating_time.number);
      proofs::Proof& proof = certificate->proofs[0];
      proof.steps = proofs::pruned(std::move(log), equations, {answer.measured, is_infinite}, proof.precision);
    }
    Report report = report_of(call, question, answer);
    write_residual(call, report, equations.system, answer.residual);
    return report;
  });
}

Command termination_command() {
  return {"termination",
          "Does a recursive model stop, and how soon?",
          {"FILE"},
          {option::set,
           option::exact,
           option::threshold,
           residual_option,
           {"time-threshold", "'< 3'", "compare the expected time"},
           {"terminating-time-threshold", "'< 2'", "compare the time of the terminating runs"},
           proofs::option::certificate,
           proofs::option::proof,
           proofs::option::fragment},
          {"surely termination data/branching.pomc --exact",
           "surely termination data/walk.ptsv --set p=2/3 --threshold '>= 1/2'"},
          [](Invocation& call) { return answer_termination(call, load(call)); }};
}

}  // namespace surely
