// The drift of a counter against the general methods, which are the only ones used when witnesses are wanted.
#include "models/forms/chains/drift.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "models/languages/registry.hpp"
#include "solvers/termination/returns.hpp"
#include "tests/kit/formulas.hpp"

using namespace surely;
using namespace surely::testing;

namespace {

std::string random_counter(Random& random) {
  const Index phases = 1 + below(random, 4);
  std::string text = "%BEGIN pPDA config q0 = s0 gamma0 = X %END pPDA config %BEGIN pPDA rules\n";
  for (Index phase = 0; phase < phases; ++phase) {
    const auto weight = one_of<std::string>(random, {"1/2", "1/2", "1/3", "2/3"});
    for (const std::string& share : {weight, "1 - " + weight}) {
      const Index next = below(random, phases);
      const auto word = one_of<std::string>(random, {"", "", "", "X", "X X", "X X", "X X X"});
      text += fmt::format("s{} X ({}) -> s{} {}.\n", phase, share, next, word);
    }
  }
  return text + "%END pPDA rules";
}

}  // namespace

TEST_CASE("the drift of a counter tells whether it returns") {
  Random random(1);
  std::map<Drift, int> seen;
  for (int round = 0; round < 300; ++round) {
    const auto source = std::make_shared<Source>("counter", random_counter(random));
    const Equations equations = load_model(source, {})->termination();
    Witnesses witnesses;
    Solver solver(equations.system, &witnesses);
    Returns general(equations, solver, &witnesses);
    const Divergence graph(equations);
    for (const Index group : graph.open_groups()) {
      const auto members = graph.groups().members[group];
      const auto grows = [&](Node node) {
        return std::ranges::binary_search(members, equations.chain->nodes[node].entry);
      };
      const auto moves_to_returning = [&](Position position) {
        return std::ranges::all_of(equations.moves[position], [&](const surely::Move& move) {
          return graph.groups().of[move.target] == group || general.decide(move.target) == Verdict::yes;
        });
      };
      if (!std::ranges::any_of(members, grows) || !std::ranges::all_of(members, moves_to_returning)) continue;
      INFO(source->text());
      const std::optional<Drift> drift = counter_drift(*equations.chain, members);
      REQUIRE(drift.has_value());
      CHECK((general.decide(members[0]) == verdict_of(drift != Drift::positive)));
      ++seen[*drift];
    }
  }
  CHECK(seen.size() == 4);
}
