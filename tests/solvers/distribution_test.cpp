// The cost and the distribution of the time on random models: against plain iteration, the simulators, and each other.
#include <doctest/doctest.h>

#include <cmath>
#include <regex>

#include "models/languages/registry.hpp"
#include "solvers/termination/termination.hpp"
#include "tests/kit/programs.hpp"
#include "tests/kit/ptsv.hpp"

namespace surely {
namespace {

using Masses = std::vector<double>;  // of each time, from 0

std::unique_ptr<RecursiveModel> any_model(const std::string& text) {
  return load_model(std::make_shared<Source>("model", text), {});
}

TerminationAnswer distribution_of(const RecursiveModel& model, const DistributionQuestion& asked) {
  Equations equations = model.timed_termination();
  TerminationQuestion question;
  question.distribution = asked;
  return analyse_termination(equations, question);
}

double roughly(const Number& number) {
  REQUIRE(enclosure_of(number));
  return enclosure_of(number)->lower.approximate();
}

// Kleene's iteration on truncated polynomials in doubles.
Masses iterated(const Equations& equations, std::size_t length) {
  const System& system = equations.system;
  std::vector<Masses> x(system.size(), Masses(length));
  x[one][0] = 1;
  for (Index component = 1; component < system.components().size(); ++component) {
    for (bool changes = true; std::exchange(changes, false);) {
      for (const Variable variable : system.components()[component]) {
        Masses sum(length);
        for (const auto& [coefficient, left, right] : system.terms(variable)) {
          const double weight = system.coefficients[coefficient].weight.approximate();
          const auto steps = static_cast<std::size_t>(system.coefficients[coefficient].steps.approximate());
          for (std::size_t i = 0; i < length; ++i) {
            for (std::size_t j = 0; x[left][i] > 0 && steps + i + j < length; ++j)
              sum[steps + i + j] += weight * x[left][i] * x[right][j];
          }
        }
        for (std::size_t i = 0; i < length; ++i) changes |= sum[i] > x[variable][i] * (1 + 1e-13);
        x[variable] = sum;
      }
    }
  }

  Masses total(length);
  for (const Variable part : system.parts(equations.start)) {
    for (std::size_t i = 0; i < length; ++i) total[i] += x[part][i];
  }
  return total;
}

// Every other rule is free, so there are loops and recursions that take no time.
std::string with_scores(const std::string& automaton, Random& random) {
  std::string text;
  for (std::size_t at = 0; at < automaton.size(); ++at) {
    text += automaton[at];
    if (automaton.compare(at, 2, ")\n") == 0 && random() % 2) text += " (* " + std::to_string(1 + random() % 3) + " *)";
  }
  return text;
}

std::string random_timed_model(std::uint64_t seed) {
  Random random(seed);
  switch (seed % 5) {
    case 0:
      return testing::random_ppda(random);
    case 1:
      return testing::random_rptsa(random);
    case 2:
      return with_scores(testing::random_rptsa(random), random);
    case 3:
      return testing::random_pahors(random);
    default:
      return testing::random_recursive_program(random);
  }
}

TEST_CASE("the distribution of the time agrees with iteration and with the simulator") {
  constexpr std::size_t length = 41, cut = 12, runs = 1500;
  int bounded = 0, located = 0;
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    const std::string text = random_timed_model(seed);
    INFO(text);
    const auto model = any_model(text);
    const Equations equations = model->timed_termination();
    if (equations.system.term_count() > 1500) continue;
    Masses sums = iterated(equations, length);
    std::partial_sum(sums.begin(), sums.end(), sums.begin());

    const TerminationAnswer answer = distribution_of(*model, {0, length - 1, Rational(101, 317), true});
    const DistributionAnswer& found = answer.distribution;
    CHECK(roughly(found.within) == doctest::Approx(sums.back()).epsilon(1e-9));
    if (const auto first = std::ranges::lower_bound(sums, 101.0 / 317); first != sums.end()) {
      CHECK(roughly(found.quantile) == first - sums.begin());
      ++located;
    }
    const double probability = roughly(answer.probability.number);
    CHECK(std::holds_alternative<Infinite>(found.quantile) == (probability < 101.0 / 317));

    CHECK(found.tail.has_value() == (probability > 0 && enclosure_of(answer.terminating_time.number)));
    for (std::size_t n = 0; found.tail && n < length; ++n) {
      const Rational bound = found.tail->factor * found.tail->rate.pow(static_cast<slong>(n));
      CHECK(1 - sums[n] / probability <= bound.approximate() + 1e-9);
    }
    bounded += found.tail.has_value();

    // The simulator shares nothing with the translation.
    Random random(seed);
    const Simulator simulator = model->simulator({});
    double early = 0;
    for (std::size_t i = 0; i < runs; ++i) {
      const Run run = simulator(random, 300);
      early += (run.end == Run::End::terminated || run.end == Run::End::rejected) && run.time <= cut;
    }
    CHECK(std::abs(early / runs - sums[cut]) <=
          5 * std::sqrt(std::abs(sums[cut] * (1 - sums[cut])) / runs) + 3.0 / runs);
  }
  CHECK(bounded >= 30);
  CHECK(located >= 20);
}

TEST_CASE("the moments are the sums over the distribution, where its tail is thin") {
  constexpr std::size_t length = 130;
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    const std::string text = random_timed_model(seed);
    INFO(text);
    const auto model = any_model(text);
    const Equations equations = model->timed_termination();
    if (equations.system.term_count() > 150) continue;
    const TerminationAnswer answer = distribution_of(*model, {.moments = 3, .tail = true});
    const auto& tail = answer.distribution.tail;
    if (!tail || (tail->factor * tail->rate.pow(length)).approximate() > 1e-12) continue;

    const Masses weights = iterated(equations, length);
    std::array<double, 4> sums{};
    for (std::size_t n = 0; n < length; ++n) {
      for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += weights[n] * std::pow(n, k);
    }
    for (std::size_t k = 1; k < sums.size(); ++k)
      CHECK(roughly(answer.distribution.moments[k - 1]) == doctest::Approx(sums[k] / sums[0]).epsilon(1e-5));
    const double variance = sums[2] / sums[0] - std::pow(sums[1] / sums[0], 2);
    CHECK(roughly(answer.distribution.variance) == doctest::Approx(variance).epsilon(1e-5));
    ++compared;
  }
  CHECK(compared >= 8);
}

TEST_CASE("a program that pays for each position costs its expected time") {
  const std::regex conditioning("query |observe [^;]*;"), assignment(R"(([a-z](\[.\])? = ))");
  const std::regex entry(R"((u2\[2\] t;|plain\(u2 &n\) \{))");
  int infinite = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const std::string plain = std::regex_replace(testing::random_recursive_program(random), conditioning, "");
    const std::string paying =
        std::regex_replace(std::regex_replace(plain, assignment, "tick(1); $1"), entry, "$1 tick(2);");
    INFO(paying);
    const TerminationAnswer free = distribution_of(*any_model(plain), {}),
                            paid = distribution_of(*any_model(paying), {});
    CHECK(!free.expected_cost);
    CHECK(paid.ast == free.ast);
    if (free.past == Verdict::no) {
      CHECK(std::holds_alternative<Infinite>(paid.expected_cost.value()));
      ++infinite;
    } else {
      CHECK(roughly(paid.expected_cost.value()) == doctest::Approx(roughly(free.expected_time.number)).epsilon(1e-10));
      CHECK(roughly(paid.expected_time.number) == doctest::Approx(roughly(free.expected_time.number)).epsilon(1e-10));
    }
  }
  CHECK((infinite >= 3 && infinite <= 40));
}

}  // namespace
}  // namespace surely
