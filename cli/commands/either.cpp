// The commands that take both a recursive model and a program with delays, each with options of its own.
#include <algorithm>
#include <limits>

#include "cli/commands/asking.hpp"

namespace surely {
namespace {

std::vector<Option> for_delays(std::vector<Option> options) {
  for (Option& option : options) option.help = ".ppd: " + option.help;
  return options;
}

void refuse_options(const Arguments& arguments, const std::vector<Option>& options, const std::string& owner) {
  for (const Option& option : options) {
    if (arguments.has(option.name)) throw InputError("--" + option.name + " is for " + owner);
  }
}

std::vector<Option> delay_simulation_options() {
  return for_delays({option::bound, option::under, option::ignore_waits});
}

std::vector<Option> delay_region_options() {
  return for_delays({option::bound, option::schedulers, option::angelic, option::ignore_waits});
}

std::vector<Option> recursive_region_options() {
  return {{"param", "'p in [0,1]'", "recursive models: free a let or a param, with open or closed ends", true},
          {"property", "ast|past", "recursive models: almost-sure termination (the default), or finite expected time"}};
}

Report run_simulate(Invocation& call) {
  const Arguments& arguments = call.arguments;
  const SharedModel model = model_of(call);
  if (!model->has_delays()) refuse_options(arguments, delay_simulation_options(), "programs with delays");

  constexpr slong most = std::numeric_limits<slong>::max();
  engine::Simulation query{.bound = arguments.rational("bound"),
                           .under = given_scheduler(call, *model),
                           .counts_waits = !arguments.has("ignore-waits")};
  query.runs = arguments.integer("runs", 1, most).value_or(query.runs);
  query.seed = arguments.integer("seed", 0, most).value_or(query.seed);
  query.max_steps = arguments.integer("max-steps", 1, most).value_or(query.max_steps);
  return respond(call, model, query);
}

Report run_regions(Invocation& call) {
  const Arguments& arguments = call.arguments;
  const SharedModel model = model_of(call);
  model->has_delays() ? refuse_options(arguments, recursive_region_options(), "recursive models")
                      : refuse_options(arguments, delay_region_options(), "programs with delays");
  if (arguments.has("threshold") && arguments.has("property"))
    throw InputError("--property and --threshold are two questions; ask one");

  constexpr slong most = 1'000'000'000;
  engine::Regions query{.threshold = arguments.threshold("threshold"),
                        .is_about_time = arguments.choice("property", {"ast", "past"}) == "past",
                        .bound = arguments.rational("bound"),
                        .adversary = adversary_of(arguments),
                        .counts_waits = !arguments.has("ignore-waits"),
                        .effort = arguments.integer("effort", 0, most),
                        .boxes = arguments.integer("boxes", 1, most)};
  for (const std::string& range : arguments.texts("param")) query.ranges.push_back(call.read_text("--param", range));
  if (const auto at = arguments.text("at"))
    query.at = at->find('=') == std::string::npos ? engine::Assignment{{"", *arguments.rational("at")}}
                                                  : arguments.assignments("at");
  return respond(call, model, query);
}

}  // namespace

Command simulate_command() {
  std::vector<Option> options{{"runs", "N", "how many runs (10000)"},
                              {"seed", "N", "of the random choices (1)"},
                              {"max-steps", "N", "cut a run short after that many steps (10000)"},
                              option::set,
                              option::normalise};
  for (const Option& option : delay_simulation_options()) options.push_back(option);
  return {"simulate",
          "An estimate, not a proof, from running the model at random.",
          {"FILE"},
          options,
          {"surely simulate data/branching.pomc --runs 1000 --seed 7", "surely simulate data/hare.ppd --bound 20"},
          run_simulate};
}

Command regions_command() {
  std::vector<Option> options = delay_region_options();
  std::ranges::copy(recursive_region_options(), std::back_inserter(options));
  options.insert(
      options.end(),
      {option::threshold,
       option::set,
       {"at", "p=1/2,q=1", "also give the answer at this point", true},
       option::plot,
       option::certificate,
       option::proof,
       option::fragment,
       option::exact_functions,
       {"effort", "N", "the work, very roughly in seconds, after which boxes replace exact cells; 60 by default"},
       {"boxes", "N", "how many boxes are then tested; 4000 by default"}});
  return {"regions",
          "How the answer depends on the parameters: the regions in which it stays the same.",
          {"FILE"},
          options,
          {"surely regions data/hare-parametric.ppd --bound 20 --schedulers words --plot regions.svg",
           "surely regions data/hare-parametric.ppd --bound 20 --set y1=0 --threshold '>= 1/100'",
           "surely regions data/jobs.ptsv --param 'p in [0,1]' --param 'q in [0,1]' --property past"},
          run_regions};
}

}  // namespace surely
