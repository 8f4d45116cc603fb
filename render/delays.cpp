// The reports of a deadline and of a curve.
#include <fmt/core.h>

#include "render/parts.hpp"
#include "render/scheduler_file.hpp"
#include "render/scheduler_text.hpp"
#include "render/words.hpp"

namespace surely::render {
namespace {

constexpr std::size_t most_shown_rules = 40;

std::string short_text(const Number& number, int digits) {
  const auto* exact = std::get_if<Exact>(&number);
  if (exact && exact->rational) return text_of(number, digits);
  const Enclosure* enclosure = enclosure_of(number);
  return enclosure ? text_of(*enclosure, digits) : "undefined";
}

void add_words(Report& report, const std::vector<engine::DeadlineResult::Word>& words, bool observes,
               bool shows_forms) {
  const int digits = report.digits();
  const auto paths_json = [&](const engine::DeadlineResult::Word::Paths& paths) {
    return Json{{"paths", paths.count.str()},
                {"without_waits", json_of(Exact::of(paths.without_waits, digits), digits)},
                {"probability", json_of(paths.in_time, digits)}};
  };
  Table table{{"word", "ending paths", "without waits", "probability"}};
  if (observes) table[0].insert(table[0].end() - 1, {"violating paths", "without waits"});
  Table forms{{"word", observes ? "probability of ending in time (T), and of failing an observe in time (V)"
                                : "exact probability"}};

  Json& list = report.json()["words"] = Json::array();
  for (const auto& [word, is_optimal, probability, ending, violating] : words) {
    list.push_back({{"word", word},
                    {"optimal", is_optimal},
                    {"probability", json_of(probability, digits)},
                    {"ending", paths_json(ending)},
                    {"violation", paths_json(violating)}});

    auto& cells = table.emplace_back(std::vector{word, ending.count.str(), ending.without_waits.str()});
    if (observes) cells.insert(cells.end(), {violating.count.str(), violating.without_waits.str()});
    cells.push_back(short_text(probability, digits));
    if (is_optimal) cells.emplace_back("optimal");

    if (shows_forms) forms.push_back({word, (observes ? "T = " : "") + ending.exact.str()});
    if (shows_forms && observes) forms.push_back({"", "V = " + violating.exact.str()});
  }
  report.table(table);
  if (shows_forms) report.table(forms);
}

// The first segment shows its rules, and each later one what changes.
void add_segment(Report& report, const engine::CurveResult& curve, std::size_t index, bool shows_all) {
  const int digits = report.digits();
  const auto& [program, graph] = curve.runs;
  const engine::CurveResult::Segment& segment = curve.segments[index];
  const std::string function = segment.function.str();
  if (enclosure_of(segment.to)) report.json()["switches"].push_back(json_of(segment.to, digits));
  report.json()["segments"].push_back({{"from", json_of(segment.from, digits)},
                                       {"to", json_of(segment.to, digits)},
                                       {"scheduler", scheduler_field(*program, segment.scheduler)},
                                       {"function", function}});

  Table rows{{"segment", std::to_string(index + 1)},
             {"from", text_of(segment.from, digits)},
             {"scheduler", summary_of(segment.scheduler)}};
  const auto* rules = std::get_if<delays::Rules>(&segment.scheduler);
  if (rules && index > 0) {
    const auto& before = std::get<delays::Rules>(curve.segments[index - 1].scheduler);
    rows.push_back({"now takes", changes_between(*program, *graph, before, *rules)});
  }
  rows.push_back(
      {"function", shows_all || function.size() <= longest_shown_formula ? function : "long; --exact shows it"});
  report.table(rows);
  if (rules && index == 0 && !rules->empty()) report.table(rule_table(*program, *rules, most_shown_rules));
}

}  // namespace

void add_adversary(Report& report, const delays::Adversary& adversary) {
  report.json().update({{"schedulers", class_of(adversary)}, {"angelic", adversary.is_angelic}});
  report.row("schedulers", adversary.by_words() ? "words: they see only how many choices came before"
                                                : "history: they see the path so far, but not the clock");
}

void add(Report& report, const Answer& answer, const engine::DeadlineResult& result) {
  const engine::Deadline& asked = result.asked;
  const delays::Program& program = *result.runs.program;
  const bool observes = program.has(delays::Instruction::Kind::observe);
  const Number probability = answer.findings.number("probability");
  report.headline(fmt::format(
      "{} probability of ending within {} {}{} is {}{}.",
      asked.under ? "Under this scheduler the" : fmt::format("The {}", extreme_of(asked.adversary)),
      asked.counts_waits ? "time" : "running time", asked.bound.str(), observes ? ", given the observations," : "",
      short_text(probability, report.digits()), enclosure_of(probability) ? "" : ": every run fails an observation"));
  add_findings(report, answer.findings, answer.exact);

  const auto* rules = std::get_if<delays::Rules>(&result.scheduler);
  report.json().update({{"bound", asked.bound.str()},
                        {"ignore_waits", !asked.counts_waits},
                        {"schedulers", rules ? "history" : "words"}});
  if (!asked.under) add_adversary(report, asked.adversary);
  report.json()["scheduler"] = scheduler_field(program, result.scheduler);
  report.row("scheduler", summary_of(result.scheduler));
  if (rules && !rules->empty()) report.table(rule_table(program, *rules, most_shown_rules));
  if (rules && rules->size() > most_shown_rules)
    report.paragraph(fmt::format("  These are the first {}; --export-scheduler writes them all.", most_shown_rules));

  if (result.words) add_words(report, *result.words, observes, answer.exact);
}

void add(Report& report, const Answer& answer, const engine::CurveResult& result) {
  const engine::Curve& asked = result.asked;
  const std::size_t switches = result.segments.size() - result.is_whole();
  const std::string times = switches == 1 ? "once" : fmt::format("{} times", switches);
  report.headline(fmt::format(
      "With running time at most {}, the {} probability {} as the total time t grows.", asked.running_bound.str(),
      extreme_of(asked.adversary),
      switches == 0 ? "keeps one closed form"
                    : fmt::format("changes its closed form {}{}", result.is_whole() ? "" : "at least ", times)));
  report.json() = {{"switches", Json::array()},
                   {"segments", Json::array()},
                   {"variable", "t"},
                   {"running_bound", asked.running_bound.str()}};
  add_adversary(report, asked.adversary);

  if (result.at) {
    const auto& [index, probability] = *result.at;
    report.json()["at"] = {{"time", asked.at->str()},
                           {"segment", index},
                           {"probability", json_of(probability, report.digits())},
                           {"scheduler", scheduler_field(*result.runs.program, result.segments[index].scheduler)}};
    report.row("at t = " + asked.at->str(),
               fmt::format("{}, by segment {}", text_of(probability, report.digits()), index + 1));
  }
  for (std::size_t index = 0; index < result.segments.size(); ++index) add_segment(report, result, index, answer.exact);
}

}  // namespace surely::render
