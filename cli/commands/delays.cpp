// The commands for programs with delays.
#include <fmt/core.h>

#include "cli/commands/asking.hpp"

namespace surely {
namespace {

const Option running_bound_option{"running-bound", "N", "the limit on running time; the total time varies above it"};

// A file of another language is the likelier slip, so the program is read first.
Rational required_time(const Invocation& call, const engine::Model& model, const Option& option) {
  model.program()->require_no_parameters();
  if (auto time = call.arguments.rational(option.name)) return std::move(*time);
  throw InputError(fmt::format("--{} {} is missing: {}", option.name, option.value, option.help));
}

Report run_deadline(Invocation& call) {
  const Arguments& arguments = call.arguments;
  for (const char* other : {"schedulers", "angelic", "list-words"}) {
    if (arguments.has("under") && arguments.has(other))
      throw InputError(fmt::format("--under evaluates one scheduler, so it cannot go with --{}", other));
  }

  const SharedModel model = model_of(call);
  return respond(call, model,
                 engine::Deadline{required_time(call, *model, option::bound), adversary_of(arguments),
                                  arguments.threshold("threshold"), !arguments.has("ignore-waits"),
                                  arguments.has("list-words"), given_scheduler(call, *model)});
}

Report run_curve(Invocation& call) {
  const Arguments& arguments = call.arguments;
  const SharedModel model = model_of(call);
  const Rational bound = required_time(call, *model, running_bound_option);

  const auto end = arguments.rational("plot-until");
  if (end && *end < bound)
    throw InputError(fmt::format("--plot-until {} is before the curve, which starts at the running bound {}",
                                 end->str(), bound.str()));
  if (end && !arguments.has("plot")) throw InputError("--plot-until needs --plot");
  if (arguments.has("plot") && end.value_or(bound) > slong{1'000'000'000'000'000})
    throw InputError("a plot cannot show times beyond 1e15");
  return respond(call, model, engine::Curve{bound, adversary_of(arguments), arguments.rational("at")});
}

}  // namespace

Command deadline_command() {
  return {"deadline",
          "The least probability that a program with delays ends in time, and the scheduler that attains it.",
          {"FILE"},
          {option::bound,
           option::schedulers,
           option::angelic,
           option::exact,
           option::threshold,
           option::set,
           option::ignore_waits,
           {"list-words", "", "with --schedulers words: list every word with its paths and probabilities"},
           option::under,
           Option::output("export-scheduler", "FILE.json", "write the scheduler"),
           Option::output("export-graph", "FILE.dot", "write the runs under the scheduler as a Graphviz graph"),
           option::certificate,
           option::proof,
           option::fragment},
          {"surely deadline data/hare.ppd --bound 20",
           "surely deadline data/hare.ppd --bound 20 --schedulers words --list-words",
           "surely deadline data/send.ppd --bound 12 --threshold '>= 1/2'"},
          run_deadline};
}

Command curve_command() {
  return {"curve",
          "The least probability of ending in time, as a function of the total time, with its switching times.",
          {"FILE"},
          {running_bound_option,
           option::schedulers,
           option::angelic,
           option::set,
           option::exact_functions,
           {"at", "T", "also give the answer at this total time"},
           option::plot,
           {"plot-until", "T", "the total time at which the plot ends"},
           option::certificate,
           option::proof,
           option::fragment},
          {"surely curve data/hare.ppd --running-bound 20 --schedulers words",
           "surely curve data/hare.ppd --running-bound 30 --at 33 --plot hare.svg"},
          run_curve};
}

}  // namespace surely
