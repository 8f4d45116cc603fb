// `surely regions` for a program with delays.
#include <fmt/core.h>

#include "cli/commands/delays/options.hpp"
#include "cli/commands/delays/scheduler_file.hpp"
#include "cli/commands/delays/scheduler_text.hpp"
#include "cli/commands/regions/report.hpp"
#include "solvers/delays/parametric/regions.hpp"
#include "solvers/regions/notation.hpp"

namespace surely::regions {
namespace {

using delays::DelayRegions;

Caption scheduler_caption(const DelayRegions& solver, Answer answer) {
  const delays::Scheduler scheduler = solver.scheduler(answer);
  const auto* word = std::get_if<delays::Word>(&scheduler);
  Caption caption{word && !word->empty() ? "word " + *word : ""};
  caption.fields["scheduler"] = delays::scheduler_field(solver.program(), scheduler);
  caption.rows.push_back({"scheduler", delays::summary_of(scheduler)});
  constexpr std::size_t most_rules = 20;
  if (!word && !std::get<delays::Rules>(scheduler).empty())
    caption.table = delays::rule_table(solver.program(), std::get<delays::Rules>(scheduler), most_rules);
  return caption;
}

Caption optimum_caption(const DelayRegions& solver, Answer answer, bool shows_all) {
  constexpr std::size_t longest_shown = 400;
  const Notation notation(solver.problem());
  const delays::Outcome& outcome = solver.outcome(answer);
  const auto written = [&](std::string (Notation::*write)(const Polynomial&) const) {
    const std::string above = (notation.*write)(outcome.ended);
    return outcome.violated.is_zero() || outcome.ended.is_zero()
               ? above
               : fmt::format("({})/({})", above, (notation.*write)(outcome.accepted()));
  };
  Caption caption = scheduler_caption(solver, answer);
  const std::string function = written(&Notation::exact);
  caption.fields["function"] = function;
  const std::string shown =
      shows_all || function.size() <= longest_shown ? function : "about " + written(&Notation::approximate);
  caption.rows.push_back(
      {"probability", shows_all || shown.size() <= longest_shown ? shown : "long; --exact shows it"});
  return caption;
}

}  // namespace

std::vector<Option> delay_options() {
  std::vector<Option> options{delays::bound_option, delays::schedulers_option, delays::angelic_option,
                              delays::ignore_waits_option};
  for (Option& option : options) option.help = ".ppd: " + option.help;
  return options;
}

Inquiry delay_inquiry(Invocation& call, const SharedSource& source) {
  const Arguments& arguments = call.arguments;
  delays::Program program = delays::program_of(call, source);
  if (program.parameters.empty()) {
    throw InputError({fmt::format("{} has no free parameter", source->name()),
                      {},
                      {"declare one, as in: param p in (0, 1); or ask `surely deadline`"}});
  }
  const DelayRegions::Query query{delays::required_time(arguments, delays::bound_option),
                                  delays::question_of(arguments), arguments.threshold("threshold"),
                                  !arguments.has("ignore-waits")};
  if (!query.counts_waits && program.has(delays::Instruction::Kind::observe))
    throw InputError(
        "regions cannot take --ignore-waits for a program that observes, since its probability may then be 0/0");
  const auto solver = std::make_shared<DelayRegions>(std::move(program), query);
  const bool is_exact = arguments.has("exact");
  const int digits = arguments.digits();

  Inquiry inquiry{solver->problem(),
                  fmt::format("The {} probability of ending within {} {}", delays::extreme_of(query.question),
                              query.counts_waits ? "time" : "running time", query.bound.str())};
  inquiry.describe = [query](Report& report) {
    report.json()["bound"] = query.bound.str();
    delays::describe(report, query.question);
  };
  inquiry.caption = [=](Answer answer) {
    if (answer >= answer::first_own) return optimum_caption(*solver, answer, is_exact);
    return Caption{(answer == answer::yes ? "yes: " : "no: ") + label_of(*query.threshold, answer == answer::yes)};
  };
  inquiry.caption_at = [=](Answer answer, const Point& point) {
    const Answer optimal = answer >= answer::first_own ? answer : solver->optimal_at(point);
    const Number probability = solver->value(optimal, point).number(digits, is_exact);
    Caption caption = scheduler_caption(*solver, optimal);
    caption.fields["probability"] = json_of(probability, digits);
    caption.rows.push_back({"probability", text_of(probability, digits)});
    if (optimal == answer) caption.table.clear();
    return caption;
  };
  inquiry.height = [=](Answer answer, const Point& point) {
    const Number value =
        solver->value(answer >= answer::first_own ? answer : solver->optimal_at(point), point).number(6, false);
    return enclosure_of(value)->lower.approximate();
  };
  return inquiry;
}

}  // namespace surely::regions
