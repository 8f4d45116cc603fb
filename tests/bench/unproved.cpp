// What proving costs: a proved answer beside a solve in doubles that proves nothing, both in this process and on one
// thread. That solve is the solver's own Newton iteration, and it too solves equal components once.
#include <fmt/core.h>

#include <chrono>
#include <map>

#include "models/languages/miniprob/program.hpp"
#include "solvers/fixpoint/newton.hpp"
#include "solvers/termination/termination.hpp"
#include "tests/bench/bench.hpp"
#include "tests/kit/families.hpp"

namespace surely::bench {
namespace {

class UnprovedSolver {
 public:
  explicit UnprovedSolver(const System& system)
      : values(system.size()), system_(system), place_(system.size(), no_index) {
    for (Index i = 0; i < system.coefficients.size(); ++i)
      weights_.push_back(system.coefficients[i].weight.approximate());
    values[one] = 1;
    for (Index component = 1; component < system.components().size(); ++component) {
      const auto members = system.components()[component];
      system.is_recursive(component) ? iterate(members) : evaluate(members[0]);
    }
  }

  Buffer<double> values;

 private:
  struct Solved {
    Buffer<double> coefficients, values;
  };

  void evaluate(Variable variable) {
    for (const auto& [coefficient, left, right] : system_.terms(variable))
      values[variable] += weights_[coefficient] * values[left] * values[right];
  }

  void iterate(std::span<const Variable> members) {
    for (Index i = 0; i < members.size(); ++i) place_[members[i]] = i;
    const auto outside = [&](Variable factor) { return place_[factor] == no_index ? values[factor] : 1; };
    coefficients_.clear();
    for (const Variable member : members) {
      for (const auto& [coefficient, left, right] : system_.terms(member))
        coefficients_.push_back(weights_[coefficient] * outside(left) * outside(right));
    }
    const Buffer<double>& solution = solution_of(patterns_.of(system_, members, place_));
    for (Index i = 0; i < members.size(); ++i) {
      values[members[i]] = solution[i];
      place_[members[i]] = no_index;
    }
  }

  const Buffer<double>& solution_of(const std::shared_ptr<Pattern>& pattern) {
    constexpr std::size_t remembered = 8;
    std::vector<Solved>& recent = recent_[pattern];
    for (const Solved& old : recent) {
      if (std::ranges::equal(old.coefficients, coefficients_)) return old.values;
    }
    ensure(newton_.propose(*pattern, coefficients_), "the families have finite solutions");
    if (recent.size() < remembered) recent.emplace_back();
    Solved& fresh = recent[solved_++ % recent.size()];
    fresh.coefficients = coefficients_;
    return fresh.values = newton_.estimate();
  }

  const System& system_;
  Buffer<double> weights_, coefficients_;
  Buffer<Index> place_;
  Patterns patterns_;
  Newton<double> newton_;
  std::map<std::shared_ptr<Pattern>, std::vector<Solved>> recent_;
  std::size_t solved_ = 0;
};

struct Run {
  double building = 1e9, solving = 1e9;  // the least seconds so far
  double probability = 0;

  template <class Solve>
  void repeat(const std::string& text, const Solve& solve) {
    using Clock = std::chrono::steady_clock;
    const auto start = Clock::now();
    const auto program = miniprob::parse_program(std::make_shared<Source>("family.pomc", text));
    Equations equations = miniprob::termination_equations(std::make_shared<miniprob::Program>(program));
    const auto built = Clock::now();
    probability = solve(equations);
    building = std::min(building, std::chrono::duration<double>(built - start).count());
    solving = std::min(solving, std::chrono::duration<double>(Clock::now() - built).count());
  }
};

void compare(const std::string& name, const std::string& text) {
  Run proved, unproved;
  for (int round = 0; round < 3; ++round) {
    proved.repeat(text, [](Equations& equations) {
      const TerminationAnswer answer = analyse_termination(equations, {}, nullptr, {});
      return arf_get_d(enclosure_of(answer.probability.number)->lower.get(), ARF_RND_NEAR);
    });
    unproved.repeat(text, [](Equations& equations) {
      const Variable probability = add_termination_quantities(equations).probability;
      return UnprovedSolver(equations.system).values[probability];
    });
  }
  const double building = std::min(proved.building, unproved.building);
  fmt::print(
      "{:<24} building {:.2f} s, then proved {:.2f} s or unproved {:.2f} s: x{:.2f}, or x{:.2f} with building; "
      "they differ by {:.0e}\n",
      name, building, proved.solving, unproved.solving, proved.solving / unproved.solving,
      (building + proved.solving) / (building + unproved.solving), std::abs(proved.probability - unproved.probability));
}

const Suite suite("unproved", [] {
  set_thread_count(1);
  compare("many components 3000000", families::many_components(3'000'000));
  compare("one component 1000000", families::one_component(1'000'000));
  compare("deep recursion 1000000", families::deep_recursion(1'000'000));
  compare("grid 100000", families::grid(100'000));
  set_thread_count(0);
});

}  // namespace
}  // namespace surely::bench
