// The commands of real algebra.
#include "cli/commands/asking.hpp"

namespace surely {
namespace {

Report run_roots(Invocation& call) {
  const engine::Roots query{call.arguments.rational("from"), call.arguments.rational("to")};
  return respond(call, std::make_shared<const engine::Model>(call.read_text("expression", call.arguments.operands[0])),
                 query);
}

Report run_decide(Invocation& call) {
  return respond(call, model_of(call), engine::Decision{call.arguments.has("eliminate"), call.arguments.has("model")});
}

}  // namespace

Command roots_command() {
  return {"roots",
          "The real roots of an exponential polynomial in x, with their multiplicities.",
          {"EXPR"},
          {{"from", "A", "only roots that are at least A"}, {"to", "B", "only roots that are at most B"}},
          {"surely roots 'exp(x) - e*x'", "surely roots 'exp(x/3) = 2' --from 0 --to 5 --digits 30"},
          run_roots};
}

Command decide_command() {
  return {"decide",
          "Decide an SMT-LIB formula over the reals, or eliminate its quantifiers.",
          {"FILE.smt2"},
          {{"eliminate", "", "also print an equivalent formula without quantifiers"},
           {"model", "", "also print values that satisfy the formula, as (get-model) does"}},
          {"surely decide data/tangent.smt2 --model", "surely decide data/extinction.smt2 --eliminate"},
          run_decide};
}

}  // namespace surely
