#include <fmt/core.h>

#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/commands/plot/regions_plot.hpp"
#include "cli/commands/proofs/surveys.hpp"
#include "cli/commands/regions/report.hpp"
#include "models/languages/registry.hpp"

namespace surely {
namespace regions {
namespace {

Inquiry inquiry_of(Invocation& call, const SharedSource& source) {
  const bool has_delays = language_of(*source) == Language::delays;
  for (const Option& other : has_delays ? recursive_options() : delay_options()) {
    if (!call.arguments.has(other.name)) continue;
    throw InputError(
        fmt::format("--{} is for {}", other.name, has_delays ? "recursive models" : "programs with delays"));
  }
  return has_delays ? delay_inquiry(call, source) : recursive_inquiry(call, source);
}

std::optional<Point> point_of(const Arguments& arguments, const std::vector<ParameterRange>& parameters) {
  if (!arguments.has("at")) return {};
  std::map<std::string, Rational> given;
  if (parameters.size() == 1 && arguments.text("at")->find('=') == std::string::npos) {
    given[parameters[0].name] = *arguments.rational("at");
  } else {
    given = arguments.assignments("at");
  }
  std::vector<std::string> names;
  for (const ParameterRange& parameter : parameters) names.push_back(parameter.name);
  for (const auto& [name, value] : given) {
    if (std::ranges::find(names, name) == names.end())
      throw InputError(fmt::format("--at names '{}', which is not a free parameter{}", name, suggestion(name, names)));
  }
  Point point;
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
Effort effort_of(const Arguments& arguments) {
  constexpr double work_in_a_second = 1e6;
  Effort effort;
  effort.digits = arguments.digits();
  if (const auto seconds = arguments.rational("timeout"))
    effort.work_limit = seconds->approximate() * work_in_a_second / 2;
  if (const auto units = arguments.integer("effort", 0, 1'000'000'000))
    effort.work_limit = static_cast<double>(*units) * work_in_a_second;
  if (const auto boxes = arguments.integer("boxes", 1, 1'000'000'000)) effort.box_tests = *boxes;
  return effort;
}

Report run_regions(Invocation& call) {
  const Arguments& arguments = call.arguments;
  Effort effort = effort_of(arguments);
  const bool certifies = proofs::is_wanted(arguments);
  const SharedSource source = call.read(arguments.operands.at(0));
  const Inquiry inquiry = inquiry_of(call, source);
  const std::vector<ParameterRange>& parameters = inquiry.problem.parameters;
  const std::optional<Point> point = point_of(arguments, parameters);
  if (arguments.has("plot") && parameters.size() > 2)
    throw InputError(fmt::format("--plot draws one or two parameters, and {} are free; fix the others with --set",
                                 parameters.size()));

  // A limit leaves the plot without its dear parts: the curve of the probability, and exact cells in the plane.
  Inquiry flat = inquiry;
  flat.height = {};
  const auto publish = [&](const Decomposition& decomposition) {
    const bool sketches = arguments.has("plot") && (!decomposition.is_exact || parameters.size() == 1);
    const std::string sketch = sketches ? plot::regions_svg(flat, decomposition) : "";
    Report report = report_of(inquiry, decomposition, arguments);
    const auto keep = [&] {
      call.checkpoint(report);
      if (sketches) call.attach(*arguments.text("plot"), sketch);
    };
    keep();
    if (!point) return report;
    add_point(report, inquiry, decomposition, *point);
    keep();
    return report;
  };
  effort.progress = publish;
  const Decomposition decomposition = decompose(inquiry.problem, effort);
  Report report = publish(decomposition);
  if (const auto path = arguments.text("plot")) call.write(*path, plot::regions_svg(inquiry, decomposition));
  if (certifies) proofs::certify_regions(call, report, source, inquiry, decomposition);
  return report;
}

}  // namespace
}  // namespace regions

Command regions_command() {
  std::vector<Option> options = regions::delay_options();
  std::ranges::copy(regions::recursive_options(), std::back_inserter(options));
  options.insert(
      options.end(),
      {option::threshold,
       option::set,
       {"at", "p=1/2,q=1", "also give the answer at this point", true},
       option::plot,
       proofs::option::certificate,
       proofs::option::proof,
       proofs::option::fragment,
       {"exact", "", "show functions and values exactly, however long they are"},
       {"effort", "N", "the work, very roughly in seconds, after which boxes replace exact cells; 60 by default"},
       {"boxes", "N", "how many boxes are then tested; 4000 by default"}});
  return {"regions",
          "How the answer depends on the parameters: the regions in which it stays the same.",
          {"FILE"},
          options,
          {"surely regions data/hare-parametric.ppd --bound 20 --schedulers words --plot regions.svg",
           "surely regions data/hare-parametric.ppd --bound 20 --set y1=0 --threshold '>= 1/100'",
           "surely regions data/jobs.ptsv --param 'p in [0,1]' --param 'q in [0,1]' --property past"},
          regions::run_regions};
}

}  // namespace surely
