// `surely regions` for a recursive model.
#include <fmt/core.h>

#include <algorithm>

#include "cli/commands/regions/report.hpp"
#include "models/forms/parameters.hpp"
#include "models/languages/common/weights.hpp"
#include "solvers/regions/recursive/problem.hpp"

namespace surely::regions {
namespace {

std::vector<ParameterRange> ranges_of(Invocation& call) {
  std::vector<ParameterRange> ranges;
  for (const std::string& text : call.arguments.texts("param")) {
    const SharedSource source = call.read_text("--param", text);
    Lexicon lexicon;
    lexicon.name_starts = "_'";
    Scanner scanner(*source, lexicon);
    const std::string name = scanner.name("the name of a parameter, as in 'p in [0,1]'");
    if (std::ranges::find(ranges, name, &ParameterRange::name) != ranges.end())
      source->fail(0, fmt::format("'{}' is freed twice", name));
    if (call.arguments.assignments("set").contains(name))
      source->fail(0, fmt::format("'{}' is also fixed by --set", name));
    scanner.expect("in");
    ranges.push_back(read_range(scanner, name));
    if (!scanner.at_end()) scanner.expected("the end of the range; give --param once for each parameter");
  }
  return ranges;
}

Property property_of(const Arguments& arguments) {
  const std::optional<Threshold> threshold = arguments.threshold("threshold");
  if (threshold && arguments.has("property")) throw InputError("--property and --threshold are two questions; ask one");
  if (threshold) return {Property::threshold, *threshold};
  return {arguments.choice("property", {"ast", "past"}) == "ast" ? Property::ast : Property::past};
}

std::string label_of(const Property& property, bool holds) {
  if (property.kind == Property::ast) return holds ? "terminates almost surely" : "does not terminate almost surely";
  if (property.kind == Property::past) return holds ? "finite expected time" : "infinite expected time";
  return regions::label_of(property.bound, holds);
}

}  // namespace

std::vector<Option> recursive_options() {
  return {{"param", "'p in [0,1]'", "recursive models: free a let or a param, with open or closed ends", true},
          {"property", "ast|past", "recursive models: almost-sure termination (the default), or finite expected time"}};
}

Inquiry recursive_inquiry(Invocation& call, const SharedSource& source) {
  const Property property = property_of(call.arguments);
  const auto model =
      std::make_shared<const ParametricModel>(source, call.arguments.assignments("set"), ranges_of(call));
  if (model->parameters().ranges.empty()) {
    throw InputError(fmt::format("{} has no free parameter; free one with --param 'p in [0,1]'", source->name()));
  }
  constexpr const char* names[] = {"ast", "past", "threshold"};
  constexpr const char* subjects[] = {"Almost-sure termination", "Finite expected time",
                                      "The threshold on termination"};
  Inquiry inquiry{problem_of(model, property), subjects[property.kind]};
  inquiry.describe = [name = names[property.kind]](Report& report) { report.json()["property"] = name; };
  inquiry.caption = [property](Answer found) { return Caption{label_of(property, found == answer::yes)}; };
  inquiry.caption_at = [model, digits = call.arguments.digits(), exact = call.arguments.has("exact")](
                           Answer, const Point& point) {
    TerminationQuestion question;
    question.digits = digits;
    question.exact = exact;
    const Number probability = model->solve_at(point, question).probability.number;
    return Caption{
        "", {{"probability", json_of(probability, digits)}}, {{"probability", text_of(probability, digits)}}};
  };
  inquiry.height = [model](Answer, const Point& point) {
    TerminationQuestion question;
    question.digits = 4;
    return enclosure_of(model->solve_at(point, question).probability.number)->lower.approximate();
  };
  return inquiry;
}

}  // namespace surely::regions
