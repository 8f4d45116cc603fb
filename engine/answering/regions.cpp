// The regions of a model's parameters.
#include <fmt/core.h>

#include <algorithm>

#include "engine/answering/parametric.hpp"
#include "engine/answering/sampler.hpp"

namespace surely::engine {
namespace {

regions::Point point_of(Assignment given, const std::vector<ParameterRange>& parameters) {
  std::vector<std::string> names;
  for (const ParameterRange& parameter : parameters) names.push_back(parameter.name);
  if (given.contains("") && names.size() > 1)
    throw InputError("--at takes a name and a number for each parameter, such as p=2/3");
  if (given.contains("")) given = {{names[0], given[""]}};
  for (const auto& [name, value] : given) {
    if (std::ranges::count(names, name) == 0)
      throw InputError(fmt::format("--at names '{}', which is not a free parameter{}", name, suggestion(name, names)));
  }

  regions::Point point;
  for (const ParameterRange& parameter : parameters) {
    if (!given.contains(parameter.name)) throw InputError(fmt::format("--at gives no value for '{}'", parameter.name));
    if (!parameter.admits(point.emplace_back(given[parameter.name]))) {
      throw InputError(fmt::format("--at gives {} = {}, which is outside its range {}", parameter.name,
                                   point.back().str(), parameter.interval()));
    }
  }
  return point;
}

// A time limit leaves its second half to the boxes.
regions::SearchLimits effort_of(const Regions& query, const Inquiry& inquiry) {
  constexpr double work_in_a_second = 1e6;
  regions::SearchLimits effort;
  effort.digits = inquiry.digits;
  if (const auto& seconds = inquiry.context.limits.seconds) effort.work_limit = *seconds * work_in_a_second / 2;
  if (query.effort) effort.work_limit = *query.effort * work_in_a_second;
  if (query.boxes) effort.box_tests = *query.boxes;
  return effort;
}

bool has_probability(regions::Label answer) {
  return answer != regions::answer::invalid && answer != regions::answer::undecided;
}

RegionsResult::At at_point(const regions::Point& point, const regions::Decomposition& decomposition,
                           const Parametric& model, const Inquiry& inquiry) {
  const regions::Label answer = decomposition.answer_at(point);
  const auto region = std::ranges::find(decomposition.regions, answer, &regions::Region::answer);
  RegionsResult::At at{point, static_cast<std::size_t>(region - decomposition.regions.begin())};
  if (has_probability(answer)) model.evaluate(at, answer, inquiry.digits, inquiry.exact);
  return at;
}

// The probability at short fractions across each interval of a lone parameter that is wide enough to see.
void add_heights(RegionsResult::Geometry& geometry, const Parametric& model) {
  constexpr int digits = 4, steps_in_range = 80;
  const ParameterRange& range = model.problem.parameters[0];
  const double width = (range.upper - range.lower).approximate();
  for (const auto& [answer, vertices] : geometry.outline.areas) {
    const double from = vertices[0].x, span = vertices[1].x - from;
    if (!has_probability(answer) || !(span >= 1e-4 * width && span > 1e-12 * std::abs(from) && width < 1e100)) continue;

    const int steps = 2 + static_cast<int>(steps_in_range * span / width);
    auto& curve = geometry.heights.emplace_back();
    for (int i = 0; i <= steps; ++i) {
      const double place = from + span * (0.001 + 0.998 * i / steps);
      const auto near = [&](double shift) { return Dyadic::from(place + shift * span).rational().value(); };
      RegionsResult::At at{{simplest_between(near(-1e-4), near(1e-4))}, 0};
      model.evaluate(at, answer, digits, false);
      curve.push_back({at.point[0].approximate(), enclosure_of(*at.probability)->lower.approximate()});
    }
  }
}

std::optional<regions::Point> rational_sample(const regions::Cell& cell) {
  regions::Point point;
  for (const Number& coordinate : cell.sample) {
    const auto* exact = std::get_if<Exact>(&coordinate);
    if (!exact || !exact->rational) return {};
    point.push_back(*exact->rational);
  }
  return point;
}

// Each cell is proved at its sample, and each boundary of a lone parameter by two values close around it.
void certify(Answer& answer, const RegionsResult& found, const Inquiry& inquiry) {
  const Regions& query = found.asked;
  Sampler sampler(inquiry, {.command = "regions",
                            .threshold = query.threshold,
                            .past = query.is_about_time,
                            .bound = query.bound,
                            .words = query.adversary.by_words(),
                            .angelic = query.adversary.is_angelic,
                            .ignore_waits = !query.counts_waits});
  const auto add_sample = [&](const std::optional<regions::Point>& point, regions::Label expected) {
    if (!point || !has_probability(expected)) return sampler.skip_sample();
    Assignment values;
    for (std::size_t i = 0; i < point->size(); ++i) values[found.parameters[i].name] = (*point)[i];
    const auto optimum = found.optima.find(expected);
    sampler.add_sample(values, verdict_of(expected == regions::answer::yes),
                       optimum == found.optima.end() ? std::nullopt : std::optional(optimum->second.scheduler));
  };

  for (std::size_t i = 0; const regions::Region& region : found.decomposition.regions) {
    for (const regions::Cell& cell : region.cells) add_sample(rational_sample(cell), region.answer);
    if (found.at && found.at->region == i) add_sample(found.at->point, region.answer);
    ++i;
  }
  for (const regions::Boundary& boundary : found.decomposition.boundaries)
    sampler.add_change(found.parameters[0].name, boundary.value);
  sampler.finish(answer);
}

}  // namespace

Answer answer(const Regions& query, const Inquiry& inquiry) {
  const Parametric model = parametric_of(query, inquiry);
  const std::vector<ParameterRange>& parameters = model.problem.parameters;
  const auto point = query.at ? std::optional(point_of(*query.at, parameters)) : std::nullopt;
  if (inquiry.extras.plot && parameters.size() > 2)
    throw InputError(fmt::format("--plot draws one or two parameters, and {} are free; fix the others with --set",
                                 parameters.size()));
  const bool draws = (inquiry.extras.plot || inquiry.extras.proof) && parameters.size() <= 2;

  // Each better decomposition is a checkpoint. So a limit leaves a plot, though without its dear parts: the curve of
  // the probability, and exact cells in the plane.
  Answer result;
  const auto publish = [&](const regions::Decomposition& decomposition) -> RegionsResult& {
    result = inquiry.answer_with(RegionsResult{query, parameters, model.program, decomposition});
    result.is_open = !decomposition.is_exact || !decomposition.is_complete();
    auto& found = std::get<RegionsResult>(result.result);
    for (const regions::Region& region : decomposition.regions) {
      if (region.answer >= regions::answer::first_own)
        found.optima.emplace(region.answer, model.optimum(region.answer));
    }
    if (draws && (!decomposition.is_exact || parameters.size() == 1)) found.geometry = {decomposition.outline()};
    inquiry.context.checkpoint(result);

    if (point) found.at = at_point(*point, decomposition, model, inquiry);
    if (point) inquiry.context.checkpoint(result);
    return found;
  };
  regions::SearchLimits effort = effort_of(query, inquiry);
  effort.progress = publish;
  RegionsResult& found = publish(decompose(model.problem, effort));

  if (draws && !found.geometry) found.geometry = {found.decomposition.outline()};
  if (draws && parameters.size() == 1) add_heights(*found.geometry, model);
  if (inquiry.certifies()) {
    inquiry.context.checkpoint(result);
    certify(result, found, inquiry);
  }
  return result;
}

}  // namespace surely::engine
