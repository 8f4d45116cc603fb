// The commands for recursive models.
#include <algorithm>

#include "cli/commands/asking.hpp"
#include "render/render.hpp"

namespace surely {
namespace {

Report run_termination(Invocation& call, const SharedModel& model) {
  const Arguments& arguments = call.arguments;
  const auto threshold =
      arguments.has("threshold") ? arguments.threshold("threshold") : model->recursive().header().threshold;
  const DistributionQuestion distribution{
      static_cast<Index>(arguments.integer("moments", 1, DistributionQuestion::max_moments).value_or(0)),
      arguments.rational("within"), arguments.rational("quantile"), arguments.has("tail")};
  return respond(
      call, model,
      engine::Termination{threshold, arguments.threshold("time-threshold"),
                          arguments.threshold("terminating-time-threshold"), distribution, arguments.has("angelic")});
}

Report run_check(Invocation& call, const SharedModel& model) {
  const Arguments& arguments = call.arguments;
  if (arguments.has("method") && arguments.has("automaton"))
    call.context.warn("--method is for formulas, and has no effect on --automaton");
  if (arguments.has("qualitative") && arguments.has("quantitative"))
    call.context.warn("--qualitative has no effect beside --quantitative");

  engine::Check check{.threshold = arguments.threshold("threshold")};
  if (const auto text = arguments.text("formula")) check.formula = call.read_text("--formula", *text);
  if (const auto path = arguments.text("automaton")) check.automaton = call.read(*path);
  if (arguments.has("qualitative") || arguments.has("quantitative"))
    check.is_quantitative = arguments.has("quantitative");
  check.through_automaton = arguments.choice("method", {"backward", "automaton"}) == "automaton";
  return respond(call, model, check);
}

Report run_posterior(Invocation& call, const SharedModel& model) {
  const auto given = call.arguments.text("of");
  const std::string expression = given ? *given : model->recursive().header().expression;
  if (!given && expression.empty()) throw InputError("posterior needs --of and an expression, such as --of 'x + y'");
  engine::Posterior query{call.read_text(given ? "--of" : "the query", expression)};
  query.outcomes = call.arguments.integer("outcomes", 1, Unfolder::max_outcomes).value_or(query.outcomes);
  return respond(call, model, query);
}

Report run_convert(Invocation& call) {
  const engine::Answer answer =
      ask(call, model_of(call), engine::Conversion::to(call.arguments.text("to").value_or("equations")));
  const auto path = call.arguments.text("output");
  if (!path) return render::report_of(answer);

  const auto& converted = std::get<engine::ConversionResult>(answer.result);
  call.write(*path, converted.text);
  Report report;
  report.json() = {{"language", converted.language}, {"format", converted.asked.name()}, {"output", *path}};
  report.headline("Wrote " + *path + ".");
  return report;
}

bool takes(const std::vector<Option>& options, const std::string& name) {
  return std::ranges::find(options, name, &Option::name) != options.end();
}

Report run_header(Invocation& call) {
  const SharedModel model = model_of(call);
  const Arguments& arguments = call.arguments;
  const bool checks = model->recursive().header().query != Header::Query::termination || arguments.has("formula") ||
                      arguments.has("automaton");
  const bool is_posterior = !checks && (arguments.has("of") || !model->recursive().header().expression.empty());
  const Command chosen = checks ? check_command() : is_posterior ? posterior_command() : termination_command();
  for (const Option& option : header_command().options) {
    if (arguments.has(option.name) && !takes(chosen.options, option.name)) {
      throw InputError("this file asks for " + chosen.name + ", which has no option --" + option.name +
                       "; name the command that you mean");
    }
  }
  return (checks ? run_check : is_posterior ? run_posterior : run_termination)(call, model);
}

}  // namespace

Command header_command() {
  std::vector<Option> options = termination_command().options;
  for (const Command& other : {check_command(), posterior_command()})
    std::ranges::copy_if(other.options, std::back_inserter(options),
                         [&](const Option& option) { return !takes(options, option.name); });
  return {"",
          "Exact answers about probabilistic programs. Every yes, no, bound and exact value is proved.",
          {"FILE"},
          options,
          {"surely data/branching.pomc --exact", "surely check data/nand.pomc --formula 'G (call --> Na ret)'",
           "surely deadline data/hare.ppd --bound 20", "surely regions data/walk.ptsv --param 'p in [0,1]'"},
          run_header};
}

Command termination_command() {
  return {"termination",
          "Does a program or a recursive model stop, and how soon?",
          {"FILE"},
          {option::set,
           option::normalise,
           option::exact,
           option::threshold,
           option::residual,
           {"time-threshold", "'< 3'", "compare the expected time"},
           {"terminating-time-threshold", "'< 2'", "compare the time of the terminating runs"},
           {"angelic", "", "the choices '[]' help the program to end, in place of hindering it"},
           {"moments", "K", "the first K moments of the time and its variance, given termination"},
           {"within", "N", "the probability of terminating in at most N steps"},
           {"quantile", "Q", "the least N for which that probability is at least Q"},
           {"tail", "", "a geometric bound on the probability of taking longer"},
           Option::output("plot", "FILE.svg", "draw the distribution of the time"),
           option::certificate,
           option::proof,
           option::fragment},
          {"surely termination data/branching.pomc --exact",
           "surely termination data/walk.ptsv --set p=2/3 --threshold '>= 1/2'",
           "surely termination data/walk.ptsv --set p=1/3 --moments 2 --quantile 0.99 --tail"},
          [](Invocation& call) { return run_termination(call, model_of(call)); }};
}

Command posterior_command() {
  return {"posterior",
          "The distribution of an expression when a pGCL or MiniProb program returns.",
          {"FILE"},
          {{"of", "EXPR", "over the globals and the entry function's variables"},
           {"outcomes", "N", "of infinitely many values, how many to list (20)"},
           option::set,
           option::exact,
           option::certificate,
           option::proof,
           option::fragment},
          {"surely posterior data/nand.pomc --of value --exact"},
          [](Invocation& call) { return run_posterior(call, model_of(call)); }};
}

Command check_command() {
  return {"check",
          "The probability of a temporal property.",
          {"FILE"},
          {{"formula", "F", "LTL, POTL or CaRet, in place of the file's own"},
           {"automaton", "FILE", "a HOA file or a visibly pushdown automaton"},
           {"qualitative", "", "give only the two verdicts"},
           {"quantitative", "", "give the probability, whatever the header asks"},
           {"method", "backward|automaton", "how an LTL formula is checked"},
           option::set,
           option::normalise,
           option::exact,
           option::threshold,
           option::residual,
           option::certificate,
           option::proof,
           option::fragment},
          {"surely check data/nand.pomc --formula 'F (ret And main And value)' --exact",
           "surely check data/walk.ptsv --set p=2/3 --formula 'F done' --threshold '>= 1/2'"},
          [](Invocation& call) { return run_check(call, model_of(call)); }};
}

Command convert_command() {
  return {
      "convert",
      "Writes a recursive model as its equations, or as a tree-stack automaton. Nothing is rounded.",
      {"FILE"},
      {{"to", "equations|smt2|tree-stack", "readable equations (the default), SMT-LIB, or an rPTSA in a .ptsv file"},
       Option::output("output", "FILE", "write it there, and not to standard output"),
       option::set,
       option::normalise},
      {"surely convert data/walk.ptsv",
       "surely convert data/wrappers.ptsv --to tree-stack --output wrappers-automaton.ptsv"},
      run_convert};
}

}  // namespace surely
