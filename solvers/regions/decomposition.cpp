#include "solvers/regions/decomposition.hpp"

#include <algorithm>

#include "solvers/regions/boxes.hpp"
#include "solvers/regions/cells.hpp"
#include "support/errors.hpp"

namespace surely::regions {
namespace {

// A projection cannot be interrupted, so a time limit that strikes in it leaves only the boxes found before.
bool looks_dear(const Problem& problem, const std::vector<Polynomial>& polynomials) {
  constexpr std::size_t many_terms = 400;
  std::size_t terms = 0;
  for (const Polynomial& polynomial : polynomials) terms += polynomial.size();
  return problem.parameters.size() > 1 && terms * (problem.parameters.size() - 1) > many_terms;
}

// Refines the boxes for as long as they might prove one answer for all points, and gives that answer if they do.
std::optional<Label> uniform_answer(const std::function<Decomposition(std::size_t tests)>& by_boxes,
                                    std::size_t tests) {
  for (Rational open_before = 1;; tests *= 2) {
    const Decomposition found = by_boxes(tests);
    if (found.is_complete() && found.regions.size() == 1) return found.regions[0].answer;
    if (found.is_complete() || found.regions.size() != 2 || 2 * found.undecided_share >= open_before) return {};
    open_before = found.undecided_share;
  }
}

}  // namespace

Decomposition decompose(const Problem& problem, const SearchLimits& effort) {
  constexpr std::size_t first_tests = 31;
  ensure(!problem.parameters.empty(), "a decomposition has parameters");
  BoxSearch boxes(problem);
  std::string obstacle = "the exact decomposition was not finished";
  const auto by_boxes = [&](std::size_t tests) {
    boxes.refine(std::min(tests, effort.box_tests));
    Decomposition result = boxes.result(effort.digits);
    result.obstacle = obstacle;
    if (effort.progress) effort.progress(result);
    return result;
  };

  const std::optional<Label> uniform = uniform_answer(by_boxes, first_tests);
  try {
    if (effort.work_limit <= 0) throw LimitReached("no work was allowed for the exact decomposition");
    if (uniform) {  // no polynomial then bears on the answer
      Problem settled = problem;
      settled.answers_at = [&](const Sample&) { return std::vector{*uniform}; };
      return exact_decomposition(settled, {}, effort);
    }

    std::vector<Polynomial> polynomials = problem.polynomials({problem.constant, effort.work_limit});
    if (effort.progress && looks_dear(problem, polynomials)) by_boxes(effort.box_tests / 8);
    return exact_decomposition(problem, std::move(polynomials), effort);
  } catch (const LimitReached& limit) {
    obstacle = limit.what();
  }

  for (std::size_t tests = 2 * first_tests; tests < effort.box_tests; tests *= 2) by_boxes(tests);
  return by_boxes(effort.box_tests);
}

}  // namespace surely::regions
