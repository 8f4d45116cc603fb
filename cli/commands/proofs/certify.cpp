#include "cli/commands/proofs/certify.hpp"

#include <algorithm>

#include "proofs/latex/latex.hpp"

namespace surely::proofs {
namespace {

void add_claim(std::vector<Claim>& claims, const std::string& key, const Json& value) {
  if (value == "yes" || value == "no") claims.push_back({key, {value.get<std::string>()}});
  if (value.contains("infinite")) claims.push_back({key, {"infinite"}});
  if (value.contains("lower"))
    claims.push_back({key, {value["lower"].get<std::string>(), value["upper"].get<std::string>()}});
}

void add_gaps(Report& report, const std::vector<std::string>& gaps) {
  report.json()["not_covered"] = gaps;
  for (const std::string& gap : gaps) report.row("not certified", gap);
}

}  // namespace

bool is_wanted(const Arguments& arguments) {
  if (arguments.has("fragment") && !arguments.has("proof")) throw InputError("--fragment needs --proof");
  return arguments.has("certificate") || arguments.has("proof");
}

Certificate blank_certificate(const Arguments& arguments, const Source& model, const std::string& command) {
  Certificate certificate;
  certificate.model = fingerprint(model);
  Question& question = certificate.question;
  question.command = command;
  question.digits = arguments.digits();
  question.exact = arguments.has("exact") && !question.is_survey();
  question.settings = arguments.assignments("set");
  question.threshold = arguments.threshold("threshold");
  question.time_threshold = arguments.threshold("time-threshold");
  question.terminating_time_threshold = arguments.threshold("terminating-time-threshold");
  question.expression = arguments.text("of").value_or("");
  question.formula = arguments.text("formula").value_or("");
  question.through_automaton = arguments.text("method") == "automaton";
  question.past = arguments.text("property") == "past";
  question.bound = arguments.rational(command == "curve" ? "running-bound" : "bound");
  question.words = arguments.text("schedulers") == "words";
  question.angelic = arguments.has("angelic");
  question.ignore_waits = arguments.has("ignore-waits");
  return certificate;
}

std::vector<Claim> claims_of(const Json& answer) {
  std::vector<Claim> claims;
  for (const Json& outcome : answer.value("outcomes", Json::array()))
    add_claim(claims, "outcome:" + outcome["value"].dump(), outcome["probability"]);
  for (const auto& item : answer.items()) add_claim(claims, item.key(), item.value());
  return claims;
}

void publish(Invocation& call, Report& report, const SharedSource& model, const Certificate& certificate,
             const std::vector<std::string>& gaps, const Survey* survey) {
  call.checkpoint(report);
  if (const auto path = call.arguments.text("certificate")) call.write(*path, text_of(certificate));
  if (const auto path = call.arguments.text("proof"))
    call.write(*path, latex_of(model, certificate, survey, call.arguments.has("fragment")));
  add_gaps(report, gaps);
}

Report certified(Invocation& call, const SharedSource& model, const std::string& command,
                 const std::function<Report(Certificate*)>& answer) {
  if (!is_wanted(call.arguments)) return answer(nullptr);
  Certificate certificate = blank_certificate(call.arguments, *model, command);
  Proof& proof = certificate.proofs.emplace_back();
  Report report = answer(&certificate);
  proof.claims = claims_of(report.json());
  std::vector<std::string> gaps;
  if (!report.complete()) {
    const Json covered = report.json();
    report = answer(nullptr);
    for (const Claim& claim : claims_of(report.json())) {
      const bool is_claimed = std::ranges::find(proof.claims, claim) != proof.claims.end();
      if (!is_claimed || (covered.contains(claim.key) && covered[claim.key] != report.json()[claim.key]))
        gaps.push_back(claim.key);
    }
  }
  if (report.json().contains("failing_path")) gaps.emplace_back("failing_path");
  publish(call, report, model, certificate, gaps);
  return report;
}

void certify_deadline(Invocation& call, Report& report, const SharedSource& model, const delays::Scheduler& scheduler,
                      std::optional<delays::Optimality> optimality) {
  const Arguments& arguments = call.arguments;
  Certificate certificate = blank_certificate(arguments, *model, "deadline");
  certificate.question.words = std::holds_alternative<delays::Word>(scheduler);
  Proof& proof = certificate.proofs.emplace_back();
  proof.claims = claims_of(report.json());
  proof.scheduler = scheduler;
  proof.optimality = std::move(optimality);
  publish(call, report, model, certificate,
          arguments.has("list-words") ? std::vector<std::string>{"words"} : std::vector<std::string>{});
}

}  // namespace surely::proofs
