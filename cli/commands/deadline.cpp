#include "solvers/delays/deadline.hpp"

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/commands/delays/options.hpp"
#include "cli/commands/delays/scheduler_file.hpp"
#include "cli/commands/delays/scheduler_text.hpp"
#include "cli/commands/proofs/certify.hpp"
#include "models/languages/ppd/valued_graph.hpp"
#include "solvers/delays/optimality.hpp"
#include "solvers/delays/words.hpp"

namespace surely {
namespace delays {
namespace {

void check_options(const Arguments& arguments) {
  for (const char* other : {"schedulers", "angelic", "list-words"}) {
    if (arguments.has("under") && arguments.has(other))
      throw InputError(fmt::format("--under evaluates one scheduler, so it cannot go with --{}", other));
  }
  if (arguments.has("list-words") && question_of(arguments).schedulers != SchedulerClass::words)
    throw InputError("--list-words needs --schedulers words");
}

Number number_of(const Conditional& value, const Arguments& arguments) {
  return value.is_defined() ? value.number(arguments.digits(), arguments.has("exact")) : Unknown{};
}

Number number_of(const ExpConstant& value, const Arguments& arguments) {
  return number_of(Conditional{value, 0}, arguments);
}

std::string short_text(const Number& number, int digits) {
  const auto* exact = std::get_if<Exact>(&number);
  if (exact && exact->rational) return text_of(number, digits);
  const Enclosure* enclosure = enclosure_of(number);
  return enclosure ? text_of(*enclosure, digits) : "undefined";
}

// `subject` is such as "The least probability".
void add_value(Report& report, const Arguments& arguments, const std::string& subject, const Conditional& value,
               bool observes) {
  const Number probability = number_of(value, arguments);
  const std::string question =
      fmt::format("{} of ending within {} {}{}", subject, arguments.has("ignore-waits") ? "running time" : "time",
                  arguments.rational("bound")->str(), observes ? ", given the observations," : "");
  report.headline(fmt::format("{} is {}{}.", question, short_text(probability, report.digits()),
                              value.is_defined() ? "" : ": every run fails an observation"));
  report.number("probability", value.is_defined() ? "probability" : "", probability);
  if (observes) {
    report.number("ending", "ends in time", number_of(value.ended, arguments));
    report.number("violation", "fails an observe", number_of(value.violated, arguments));
  }
  if (const auto threshold = arguments.threshold("threshold")) {
    report.verdict(
        "threshold", threshold->str(),
        value.is_defined() ? verdict_of(threshold->accepts(value.compare(threshold->bound))) : Verdict::undecided);
  }
}

void add_scheduler(Report& report, const Program& program, const Scheduler& scheduler) {
  constexpr std::size_t most_shown = 40;
  report.json()["scheduler"] = scheduler_field(program, scheduler);
  report.row("scheduler", summary_of(scheduler));
  const auto* rules = std::get_if<Rules>(&scheduler);
  if (!rules || rules->empty()) return;
  report.table(rule_table(program, *rules, most_shown));
  if (rules->size() > most_shown)
    report.paragraph(fmt::format("  These are the first {}; --export-scheduler writes them all.", most_shown));
}

void add_words(Report& report, const Arguments& arguments, const Valuation& valuation, const Conditional& best,
               bool observes) {
  Table table{{"word", "ending paths", "without waits", "probability"}};
  if (observes) table[0].insert(table[0].end() - 1, {"violating paths", "without waits"});
  Table forms{{"word", observes ? "probability of ending in time (T), and of failing an observe in time (V)"
                                : "exact probability"}};
  Json& list = report.json()["words"] = Json::array();
  for (const WordRow& row : word_table(valuation)) {
    const bool is_optimal = row.value.is_defined() && row.value.compare(best) == 0;
    const Number probability = number_of(row.value, arguments);
    const auto column = [&](const WordRow::Paths& paths, const ExpConstant& in_time) {
      return Json{{"paths", paths.count.str()},
                  {"without_waits", json_of(Exact::of(paths.probability, report.digits()), report.digits())},
                  {"probability", json_of(number_of(in_time, arguments), report.digits())}};
    };
    list.push_back({{"word", row.word},
                    {"optimal", is_optimal},
                    {"probability", json_of(probability, report.digits())},
                    {"ending", column(row.ending, row.value.ended)},
                    {"violation", column(row.violating, row.value.violated)}});
    auto& cells = table.emplace_back(std::vector{row.word, row.ending.count.str(), row.ending.probability.str()});
    if (observes) cells.insert(cells.end(), {row.violating.count.str(), row.violating.probability.str()});
    cells.push_back(short_text(probability, report.digits()));
    if (is_optimal) cells.emplace_back("optimal");
    forms.push_back({row.word, (observes ? "T = " : "") + row.value.ended.str()});
    if (observes) forms.push_back({"", "V = " + row.value.violated.str()});
  }
  report.table(table);
  if (arguments.has("exact")) report.table(forms);
}

void export_files(Invocation& call, const Program& program, const DecisionGraph& graph, const Scheduler& scheduler,
                  const Report& report) {
  if (const auto path = call.arguments.text("export-scheduler")) {
    Json about{{"program", program.source->name()}};
    for (const char* key : {"bound", "ignore_waits", "angelic", "probability"}) {
      if (report.json().contains(key)) about[key] = report.json()[key];
    }
    for (const auto& [name, value] : call.arguments.assignments("set")) about["set"][name] = value.str();
    call.write(*path, scheduler_file(program, scheduler, about));
  }
  if (const auto path = call.arguments.text("export-graph")) call.write(*path, graphviz(program, graph, scheduler));
}

Report run_deadline(Invocation& call) {
  const Arguments& arguments = call.arguments;
  check_options(arguments);
  const bool certifies = proofs::is_wanted(arguments);
  static_cast<void>(arguments.threshold("threshold"));  // a malformed one is refused before the work
  const Program program = program_of(call, call.read(arguments.operands.at(0)));
  program.require_no_parameters();
  const Rational bound = required_time(arguments, bound_option);
  const Question question = question_of(arguments);
  const std::optional<Scheduler> given = given_scheduler(call, program);

  const GraphOptions options{bound, !arguments.has("ignore-waits"),
                             given ? watched_variables(*given) : std::vector<Index>{}};
  Reduction reduction;
  ValuedGraph valued(program, options, bound, [&](const DecisionGraph& explored) {
    if (!given) reduction = reduce(explored.arena, bound, question.schedulers);
  });
  auto& [graph, valuation] = valued;
  const Optimum answer = given ? Optimum{valuation.of(outcome_of(graph, *given)), *given}
                               : optimum(program, graph, valuation, reduction, question);

  Report report = call.new_report();
  const bool observes = program.has(Instruction::Kind::observe);
  add_value(report, arguments,
            given ? "Under this scheduler the probability" : fmt::format("The {} probability", extreme_of(question)),
            answer.value, observes);
  report.json()["bound"] = bound.str();
  report.json()["ignore_waits"] = arguments.has("ignore-waits");
  if (given) {
    report.json()["schedulers"] = std::holds_alternative<Word>(*given) ? "words" : "history";
  } else {
    describe(report, question);
  }
  add_scheduler(report, program, answer.scheduler);
  call.checkpoint(report);
  export_files(call, program, graph, answer.scheduler, report);
  if (arguments.has("list-words")) add_words(report, arguments, valuation, answer.value, observes);
  if (certifies) {
    std::optional<Optimality> optimality;
    if (!given) optimality = optimality_of(graph, valuation, reduction, question, answer.scheduler);
    proofs::certify_deadline(call, report, program.source, answer.scheduler, std::move(optimality));
  }
  return report;
}

}  // namespace
}  // namespace delays

Command deadline_command() {
  using namespace delays;
  return {"deadline",
          "The least probability that a program with delays ends in time, and the scheduler that attains it.",
          {"FILE"},
          {bound_option,
           schedulers_option,
           angelic_option,
           option::exact,
           option::threshold,
           option::set,
           ignore_waits_option,
           {"list-words", "", "with --schedulers words: list every word with its paths and probabilities"},
           under_option,
           Option::output("export-scheduler", "FILE.json", "write the scheduler"),
           Option::output("export-graph", "FILE.dot", "write the runs under the scheduler as a Graphviz graph"),
           proofs::option::certificate,
           proofs::option::proof,
           proofs::option::fragment},
          {"surely deadline data/hare.ppd --bound 20",
           "surely deadline data/hare.ppd --bound 20 --schedulers words --list-words",
           "surely deadline data/send.ppd --bound 12 --threshold '>= 1/2'"},
          run_deadline};
}

}  // namespace surely
