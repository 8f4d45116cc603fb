// The report of a checked certificate.
#include <fmt/core.h>

#include <algorithm>

#include "proofs/certificate/format.hpp"
#include "proofs/checker/coverage.hpp"
#include "proofs/checker/deadline.hpp"
#include "render/parts.hpp"
#include "render/scheduler_file.hpp"
#include "render/scheduler_text.hpp"

namespace surely::render {
namespace {

using proofs::Certificate, proofs::Proof, proofs::Question, proofs::Verified;

// A line end may close a comment, so it must stay visible.
std::string on_one_line(const std::string& text) {
  std::string result;
  for (const char c : text) result += c == '\n' ? "\\n" : std::string(1, c);
  return result;
}

std::string values_text(const proofs::Assignment& values) {
  std::string text;
  for (const auto& [name, value] : values)
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", name, value.str());
  return on_one_line(text);
}

// The certificate chooses the question, so the reader must see all of it.
void add_question(Report& report, const Question& question, const std::string& own_formula) {
  Json json{{"command", question.command}};
  std::string text = question.command;
  const auto add = [&](std::string_view name, const Json& value) {
    std::string key(name);
    std::ranges::replace(key, '-', '_');
    json[key] = value;
    text += fmt::format(", {}{}", name, value.is_string() ? " " + on_one_line(value.get<std::string>()) : "");
  };
  if (question.bound) add(question.command == "curve" ? "running-bound" : "bound", question.bound->str());
  for (const auto& [name, member] : proofs::format::texts) {
    if (!(question.*member).empty()) add(name, question.*member);
  }
  if (question.formula.empty() && !own_formula.empty()) add("formula", own_formula);
  for (const auto& [name, member] : proofs::format::thresholds) {
    if (question.*member) add(name, (question.*member)->str());
  }
  for (const auto& [name, member] : proofs::format::flags) {
    if (question.*member) add(name, true);
  }
  for (const auto& [name, value] : question.settings) json["set"][name] = value.str();
  report.json()["question"] = std::move(json);
  report.row("question", text);
  if (!question.settings.empty()) report.row("with", values_text(question.settings));
}

// Gives what the question asks and the proof leaves open.
std::vector<std::string> add_proved(Report& report, const Question& question, const Verified& answer) {
  std::vector<std::string> gaps;
  proofs::Findings known;
  for (const proofs::Finding& finding : answer.findings) {
    finding.is_known() ? known.push_back(finding) : gaps.push_back(finding.key);
    const auto* enclosure = std::get_if<Enclosure>(finding.number());
    if (enclosure && !enclosure->has_digits(question.digits)) gaps.push_back("all the digits of " + finding.key);
    if (enclosure && question.exact) gaps.push_back("the exact value of " + finding.key);
  }
  add_findings(report, known, false, on_one_line(question.expression));
  add_argument(report, answer.argument);
  if (answer.strategy) add_strategy(report, *answer.strategy);
  return gaps;
}

void add_scheduler(Report& report, const Question& question, const Proof& proof, const Verified& answer) {
  report.json()["scheduler"] = scheduler_field(answer.delayed->program, *proof.scheduler);
  report.json()["schedulers"] = question.words ? "words" : "history";
  if (proof.optimality) report.json()["optimal"] = "yes";
  if (!answer.findings.find("probability")) report.row("probability", "undefined: every run fails an observation");
  report.row("scheduler", summary_of(*proof.scheduler));
  report.row("optimal", proof.optimality
                            ? fmt::format("yes: no scheduler of the class {} gives {}",
                                          question.words ? "words" : "history", question.angelic ? "more" : "less")
                            : "not claimed: the probability is that of this scheduler");
}

void add_samples(Report& report, const Certificate& certificate, const std::vector<Verified>& answers) {
  const char* key = verdict_key(certificate.question);
  const int digits = report.digits();
  Table table{{"sample", key ? key : "optimal scheduler", "probability"}};
  Json samples = Json::array();
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Proof& proof = certificate.proofs[i];
    Json& json = samples.emplace_back(Json{{"point", Json::object()}});
    for (const auto& [name, value] : proof.point) json["point"][name] = value.str();
    if (key) json["holds"] = name_of(answers[i].findings.verdict(key));
    if (proof.scheduler) json["scheduler"] = scheduler_field(answers[i].delayed->program, *proof.scheduler);
    const Number probability = answers[i].findings.number("probability");
    json["probability"] = json_of(probability, digits);
    const auto* exact = std::get_if<Exact>(&probability);
    table.push_back({values_text(proof.point),
                     key ? name_of(answers[i].findings.verdict(key)) : summary_of(*proof.scheduler),
                     text_of(exact && !exact->rational ? exact->enclosure : probability, digits)});
  }
  report.json()["samples"] = std::move(samples);
  report.table(table);
}

void add_changes(Report& report, const Certificate& certificate) {
  const int digits = report.digits();
  Json changes = Json::array();
  for (const auto& sides : certificate.changes) {
    const std::string& name = sides[0].point.begin()->first;
    const Number where = place_of_change(sides, digits);
    changes.push_back(json_of(where, digits));
    report.row("the answer changes", fmt::format("at some {} {}", on_one_line(name), text_of(where, digits)));
  }
  report.json()[certificate.question.command == "curve" ? "switches" : "boundaries"] = std::move(changes);
}

}  // namespace

Report report_of(const Certificate& certificate, const std::vector<Verified>& answers) {
  const Question& question = certificate.question;
  Report report(question.digits);
  add_question(report, question, question.is_survey() ? "" : answers[0].property);
  std::vector<std::string> gaps;
  if (question.is_survey()) {
    report.headline(answers.empty() && certificate.changes.empty()
                        ? "Nothing is verified: it proves no sample."
                        : "Verified: the answer at each sample, and where it changes. That is all.");
    add_samples(report, certificate, answers);
    if (!certificate.changes.empty() || question.command == "curve") add_changes(report, certificate);
    gaps = gaps_of_survey(certificate);
    if (answers.empty()) report.mark_incomplete();
  } else {
    gaps = add_proved(report, question, answers[0]);
    if (answers[0].delayed) add_scheduler(report, question, certificate.proofs[0], answers[0]);
    if (!gaps.empty()) report.mark_incomplete();
    report.headline(gaps.empty() ? "Verified." : "Verified in part.");
  }
  add_gaps(report, gaps, "not covered");
  return report;
}

}  // namespace surely::render
