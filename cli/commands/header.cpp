// `surely FILE` does what the file's header asks.
#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/commands/recursive/questions.hpp"

namespace surely {
namespace {

bool takes(const std::vector<Option>& options, const std::string& name) {
  return std::ranges::find(options, name, &Option::name) != options.end();
}

Report answer_header(Invocation& call) {
  const LoadedModel loaded = load(call);
  const Arguments& arguments = call.arguments;
  const bool checks = loaded.model->header().query != Header::Query::termination || arguments.has("formula") ||
                      arguments.has("automaton");
  const Command chosen = checks ? check_command() : termination_command();
  for (const Option& option : (checks ? termination_command() : check_command()).options) {
    if (arguments.has(option.name) && !takes(chosen.options, option.name)) {
      throw InputError("this file asks for " + chosen.name + ", which has no option --" + option.name +
                       "; name the command that you mean");
    }
  }
  return checks ? answer_check(call, loaded) : answer_termination(call, loaded);
}

}  // namespace

Command header_command() {
  std::vector<Option> options = termination_command().options;
  for (const Option& option : check_command().options) {
    if (!takes(options, option.name)) options.push_back(option);
  }
  return {"",
          "Exact answers about probabilistic programs. Every yes, no, bound and exact value is proved.",
          {"FILE"},
          options,
          {"surely data/branching.pomc --exact", "surely check data/nand.pomc --formula 'G (call --> Na ret)'",
           "surely deadline data/hare.ppd --bound 20", "surely regions data/walk.ptsv --param 'p in [0,1]'"},
          answer_header};
}

}  // namespace surely
