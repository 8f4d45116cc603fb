#include "engine/answering/parametric.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/forms/parameters.hpp"
#include "models/languages/common/weights.hpp"
#include "models/languages/ppd/decision_graph.hpp"
#include "models/languages/registry.hpp"
#include "solvers/delays/parametric/regions.hpp"
#include "solvers/regions/notation.hpp"
#include "solvers/regions/recursive/problem.hpp"

namespace surely::engine {
namespace {

std::vector<ParameterRange> ranges_of(const Regions& query, const Inquiry& inquiry) {
  std::vector<ParameterRange> ranges;
  for (const SharedSource& source : query.ranges) {
    Lexicon lexicon;
    lexicon.name_starts = "_'";
    Scanner scanner(*inquiry.context.keep(source), lexicon);
    const std::string name = scanner.name("the name of a parameter, as in 'p in [0,1]'");
    if (std::ranges::find(ranges, name, &ParameterRange::name) != ranges.end())
      source->fail(0, fmt::format("'{}' is freed twice", name));
    if (inquiry.model->values.contains(name)) source->fail(0, fmt::format("'{}' is also fixed by --set", name));

    scanner.expect("in");
    ranges.push_back(read_range(scanner, name));
    if (!scanner.at_end()) scanner.expected("the end of the range; give --param once for each parameter");
  }
  return ranges;
}

Parametric with_recursion(const Regions& query, const Inquiry& inquiry) {
  using regions::Property;
  if (query.threshold && query.is_about_time) throw InputError("--property and --threshold are two questions; ask one");
  const Property property{query.threshold       ? Property::threshold
                          : query.is_about_time ? Property::past
                                                : Property::ast,
                          query.threshold.value_or(Threshold{})};

  // Later loads read a copy of the source, so that their warnings do not repeat those of the first.
  const SharedSource& source = inquiry.model->source;
  const auto translate = [source, is_first = true](const Settings& settings) mutable {
    return load_model(std::exchange(is_first, false) ? source : std::make_shared<Source>(*source), settings)
        ->termination();
  };
  const auto model =
      std::make_shared<const regions::ParametricModel>(translate, inquiry.model->values, ranges_of(query, inquiry));
  if (model->parameters().ranges.empty())
    throw InputError(fmt::format("{} has no free parameter; free one with --param 'p in [0,1]'", source->name()));

  return {problem_of(model, property), nullptr, [model](RegionsResult::At& at, regions::Label, int digits, bool exact) {
            at.probability = model->solve_at(at.point, {digits, exact, {}, {}, {}}).probability.number;
          }};
}

Parametric with_delays(const Regions& query, const Model& model) {
  const auto& program = model.program();
  if (program->parameters.empty()) {
    throw InputError({fmt::format("{} has no free parameter", model.source->name()),
                      {},
                      {"declare one, as in: param p in (0, 1); or ask `surely deadline`"}});
  }
  if (!query.bound) throw InputError("--bound T is missing: the limit on running time plus waiting time");
  require_time(*query.bound, "bound");
  if (!query.counts_waits && program->has(delays::Instruction::Kind::observe))
    throw InputError(
        "regions cannot take --ignore-waits for a program that observes, since its probability may then be 0/0");

  const auto solver = std::make_shared<delays::DelayRegions>(
      parametric_graph(*program, {*query.bound, query.counts_waits}),
      delays::DelayRegions::Query{*query.bound, query.adversary, query.threshold});
  Parametric result{solver->problem(), program};
  result.evaluate = [solver](RegionsResult::At& at, regions::Label answer, int digits, bool exact) {
    const regions::Label optimal = answer >= regions::answer::first_own ? answer : solver->optimal_at(at.point);
    at.probability = solver->value(optimal, at.point).number(digits, exact);
    at.scheduler = solver->scheduler(optimal);
  };
  result.optimum = [solver](regions::Label answer) {
    const regions::Notation notation(solver->problem());
    const Polynomial &ended = solver->outcome(answer).ended, accepted = solver->outcome(answer).accepted();
    return RegionsResult::Optimum{
        solver->scheduler(answer), Expr::quotient(notation.exact(ended), notation.exact(accepted)),
        Expr::quotient(notation.approximate(ended), accepted == 1 ? Rational(1) : notation.approximate(accepted))};
  };
  return result;
}

}  // namespace

Parametric parametric_of(const Regions& query, const Inquiry& inquiry) {
  return inquiry.model->has_delays() ? with_delays(query, *inquiry.model) : with_recursion(query, inquiry);
}

}  // namespace surely::engine
