#include "cli/commands/delays/options.hpp"

#include <fmt/core.h>

#include "cli/commands/delays/scheduler_file.hpp"
#include "models/languages/registry.hpp"

namespace surely::delays {

Program program_of(const Invocation& call, const SharedSource& source) {
  const Settings settings = call.arguments.assignments("set");
  const Language language = language_of(*source);
  try {
    return parse_program(source, settings);
  } catch (const InputError& error) {
    if (!error.diagnostic.place || source->name().ends_with(".ppd") || language == Language::delays) throw;
    throw InputError(
        Diagnostic{fmt::format("this command reads a program with delays (.ppd), and '{}' is none", source->name()),
                   error.diagnostic.place,
                   {std::string("read as one: ") + error.what()}});
  }
}

Question question_of(const Arguments& arguments) {
  const bool by_words = arguments.choice("schedulers", {"history", "words"}) == "words";
  return {by_words ? SchedulerClass::words : SchedulerClass::history, arguments.has("angelic")};
}

std::optional<Rational> time_of(const Arguments& arguments, const std::string& option) {
  auto time = arguments.rational(option);
  if (time && time->sign() < 0)
    throw InputError(fmt::format("--{} is a time, so it cannot be {}", option, time->str()));
  return time;
}

Rational required_time(const Arguments& arguments, const Option& option) {
  if (auto time = time_of(arguments, option.name)) return std::move(*time);
  throw InputError(fmt::format("--{} {} is missing: {}", option.name, option.value, option.help));
}

std::optional<Scheduler> given_scheduler(Invocation& call, const Program& program) {
  const auto given = call.arguments.text("under");
  if (!given) return {};
  if (given->find_first_not_of("LR") == std::string::npos) return *given;
  return read_scheduler(program, *call.read(*given));
}

const char* name_of(SchedulerClass schedulers) { return schedulers == SchedulerClass::words ? "words" : "history"; }

const char* extreme_of(const Question& question) { return question.is_angelic ? "greatest" : "least"; }

void describe(Report& report, const Question& question) {
  report.json()["schedulers"] = name_of(question.schedulers);
  report.json()["angelic"] = question.is_angelic;
  report.row("schedulers", question.schedulers == SchedulerClass::words
                               ? "words: they see only how many choices came before"
                               : "history: they see the path so far, but not the clock");
}

}  // namespace surely::delays
