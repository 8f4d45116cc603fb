#include "cli/verify/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/commands/delays/scheduler_file.hpp"
#include "proofs/certificate/format.hpp"
#include "proofs/checker/coverage.hpp"
#include "proofs/checker/deadline.hpp"

namespace surely::proofs {
namespace {

std::string text_of(const Assignment& values) {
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
  for (const auto& [name, member] : format::texts) {
    if (!(question.*member).empty()) add(name, question.*member);
  }
  if (question.formula.empty() && !own_formula.empty()) add("formula", own_formula);
  for (const auto& [name, member] : format::thresholds) {
    if (question.*member) add(name, (question.*member)->str());
  }
  for (const auto& [name, member] : format::flags) {
    if (question.*member) add(name, true);
  }
  for (const auto& [name, value] : question.settings) json["set"][name] = value.str();
  report.json()["question"] = std::move(json);
  report.row("question", text);
  if (!question.settings.empty()) report.row("with", text_of(question.settings));
}

// Gives what the question asks and the proof leaves open.
std::vector<std::string> add_findings(Report& report, const Question& question, const Answer& answer) {
  std::vector<std::string> gaps;
  Json& json = report.json();
  if (question.command == "posterior") json["outcomes"] = Json::array();
  for (const auto& [key, label, value] : answer.findings) {
    const auto* number = std::get_if<Number>(&value);
    if (number ? std::holds_alternative<Unknown>(*number) : std::get<Verdict>(value) == Verdict::undecided) {
      gaps.push_back(key);
      continue;
    }
    if (!number) {
      report.verdict(key, label, std::get<Verdict>(value));
      continue;
    }
    report.number(key, on_one_line(label), *number);
    const auto* enclosure = std::get_if<Enclosure>(number);
    if (enclosure && !enclosure->has_digits(question.digits)) gaps.push_back("all the digits of " + key);
    if (enclosure && question.exact) gaps.push_back("the exact value of " + key);
    if (!key.starts_with("outcome:")) continue;
    const Json probability = json[key];
    json.erase(key);
    json["outcomes"].push_back({{"value", Json::parse(key.substr(key.find(':') + 1))}, {"probability", probability}});
  }
  return gaps;
}

std::string summary_of(const delays::Scheduler& scheduler) {
  const auto* word = std::get_if<delays::Word>(&scheduler);
  if (word) return word->empty() ? "the empty word" : *word;
  const std::size_t count = std::get<delays::Rules>(scheduler).size();
  return fmt::format("{} rule{}", count, count == 1 ? "" : "s");
}

void add_scheduler(Report& report, const Question& question, const Proof& proof, const Answer& answer) {
  report.json()["scheduler"] = delays::scheduler_field(answer.delayed->program, *proof.scheduler);
  report.json()["schedulers"] = question.words ? "words" : "history";
  if (proof.optimality) report.json()["optimal"] = "yes";
  if (!answer.find("probability")) report.row("probability", "undefined: every run fails an observation");
  report.row("scheduler", summary_of(*proof.scheduler));
  report.row("optimal", proof.optimality
                            ? fmt::format("yes: no scheduler of the class {} gives {}",
                                          question.words ? "words" : "history", question.angelic ? "more" : "less")
                            : "not claimed: the probability is that of this scheduler");
}

void add_samples(Report& report, const Certificate& certificate, const std::vector<Answer>& answers) {
  const char* key = verdict_key(certificate.question);
  const int digits = report.digits();
  std::vector<std::vector<std::string>> table{{"sample", key ? key : "optimal scheduler", "probability"}};
  Json samples = Json::array();
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Proof& proof = certificate.proofs[i];
    Json& json = samples.emplace_back(Json{{"point", Json::object()}});
    for (const auto& [name, value] : proof.point) json["point"][name] = value.str();
    if (key) json["holds"] = name_of(answers[i].verdict(key));
    if (proof.scheduler) json["scheduler"] = delays::scheduler_field(answers[i].delayed->program, *proof.scheduler);
    const Finding* finding = answers[i].find("probability");
    const Number probability = finding ? std::get<Number>(finding->value) : Unknown{};
    json["probability"] = json_of(probability, digits);
    const auto* exact = std::get_if<Exact>(&probability);
    table.push_back({text_of(proof.point), key ? name_of(answers[i].verdict(key)) : summary_of(*proof.scheduler),
                     surely::text_of(exact && !exact->rational ? exact->enclosure : probability, digits)});
  }
  report.json()["samples"] = std::move(samples);
  report.table(table);
}

void add_changes(Report& report, const Certificate& certificate) {
  const int digits = report.digits();
  Json changes = Json::array();
  for (const auto& [from, to] : certificate.changes) {
    const auto& [name, lower] = *from.point.begin();
    const Number where = Enclosure{Dyadic::below(lower, 2 * precision_for(digits)),
                                   Dyadic::above(to.point.begin()->second, 2 * precision_for(digits))};
    changes.push_back(json_of(where, digits));
    report.row("the answer changes", fmt::format("at some {} {}", on_one_line(name), surely::text_of(where, digits)));
  }
  report.json()[certificate.question.command == "curve" ? "switches" : "boundaries"] = std::move(changes);
}

}  // namespace

std::string on_one_line(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  return text;
}

Report report_of(const Certificate& certificate, const std::vector<Answer>& answers) {
  const Question& question = certificate.question;
  Report report(question.digits);
  add_question(report, question, question.is_survey() ? "" : answers[0].property);
  std::vector<std::string> gaps;
  if (question.is_survey()) {
    report.headline("Verified: the answer at each sample, and where it changes. That is all.");
    add_samples(report, certificate, answers);
    if (!certificate.changes.empty() || question.command == "curve") add_changes(report, certificate);
    gaps = gaps_of_survey(certificate);
    if (answers.empty()) report.mark_incomplete();
  } else {
    gaps = add_findings(report, question, answers[0]);
    if (answers[0].delayed) add_scheduler(report, question, certificate.proofs[0], answers[0]);
    if (!gaps.empty()) report.mark_incomplete();
    report.headline(gaps.empty() ? "Verified." : "Verified in part.");
  }
  report.json()["not_covered"] = gaps;
  for (const std::string& gap : gaps) report.row("not covered", gap);
  return report;
}

}  // namespace surely::proofs
