#include "cli/commands/regions/report.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::regions {
namespace {

using Rows = std::vector<std::vector<std::string>>;

void add_caption(Report& report, Rows rows, const Caption& caption) {
  if (caption.rows.empty() || caption.fields.contains("holds")) rows.push_back({"answer", caption.label});
  rows.insert(rows.end(), caption.rows.begin(), caption.rows.end());
  report.table(rows);
  if (!caption.table.empty()) report.table(caption.table);
}

Json region_json(const Region& region, const Caption& caption, const std::vector<ParameterRange>& parameters,
                 int digits) {
  Json json{{"dimension", region.dimension}, {"condition", region.condition}};
  json.update(caption.fields);
  for (const Cell& cell : region.cells) {
    Json sample;
    for (std::size_t i = 0; i < parameters.size(); ++i) sample[parameters[i].name] = json_of(cell.sample[i], digits);
    json["cells"].push_back(
        {{"dimension", cell.dimension}, {"sample", std::move(sample)}, {"condition", cell.condition}});
  }
  return json;
}

std::string headline_of(const Inquiry& inquiry, const Decomposition& decomposition) {
  const std::size_t count = decomposition.regions.size();
  if (!decomposition.is_exact && !decomposition.is_complete()) {
    return fmt::format("{} is proved on boxes only, and about {:.3g}% of the parameter space is undecided.",
                       inquiry.subject, 100 * decomposition.undecided_share.approximate());
  }
  if (count == 1) return fmt::format("{} has one answer for all values of the parameters.", inquiry.subject);
  return fmt::format("{} splits the parameters into {} regions.", inquiry.subject, count);
}

void add_definitions(Report& report, const Decomposition& decomposition, bool shows_all) {
  constexpr std::size_t longest_shown = 400;
  Rows rows;
  Json& list = report.json()["definitions"] = Json::array();
  for (const auto& [name, exact, approximate, is_of_cells] : decomposition.definitions) {
    list.push_back({{"name", name}, {"exact", exact}});
    if (!approximate.empty()) list.back()["approximate"] = approximate;
    if (is_of_cells) continue;
    rows.push_back({name, shows_all || exact.size() <= longest_shown ? "= " + exact : "is long; --exact shows it"});
    if (approximate.empty() || (!shows_all && approximate.size() > longest_shown)) continue;
    rows.push_back({"", approximate.starts_with("in ") ? approximate : "about " + approximate});
  }
  if (!rows.empty()) report.table(rows);
}

}  // namespace

Caption caption_of(const Inquiry& inquiry, Answer answer) {
  if (answer == answer::invalid) return {"the weights are no distribution", {{"valid", false}}};
  Caption caption = answer == answer::undecided ? Caption{"undecided"} : inquiry.caption(answer);
  caption.fields["valid"] = true;
  if (answer < answer::first_own)
    caption.fields["holds"] = answer == answer::yes ? "yes" : answer == answer::no ? "no" : "undecided";
  if (answer == answer::undecided) caption.fields.erase("valid");
  return caption;
}

std::string label_of(const Threshold& threshold, bool holds) {
  const cad::Signs signs = cad::signs_of(threshold.relation);
  const auto opposite = static_cast<cad::Signs>(cad::any_sign - signs);
  return fmt::format("probability {} {}", cad::symbol_of(holds ? signs : opposite), threshold.bound.str());
}

Report report_of(const Inquiry& inquiry, const Decomposition& decomposition, const Arguments& arguments) {
  const std::vector<ParameterRange>& parameters = inquiry.problem.parameters;
  const int digits = arguments.digits();
  Report report(digits);
  report.headline(headline_of(inquiry, decomposition));
  Json& json = report.json();
  std::string ranges;
  for (const ParameterRange& parameter : parameters) {
    json["parameters"].push_back({{"name", parameter.name}, {"range", parameter.interval()}});
    ranges += fmt::format("{}{} in {}", ranges.empty() ? "" : ", ", parameter.name, parameter.interval());
  }
  report.row("parameters", ranges);
  if (inquiry.describe) inquiry.describe(report);
  json["method"] = decomposition.is_exact ? "cells" : "boxes";
  json["open_regions"] = decomposition.open_regions(parameters.size());
  if (!decomposition.is_complete()) report.mark_incomplete();
  if (!decomposition.is_exact) {
    report.mark_incomplete();
    report.row("not exact", json["obstacle"] = decomposition.obstacle);
    report.number("undecided_share", "", Exact::of(decomposition.undecided_share, digits));
  } else if (parameters.size() == 1) {
    json["boundaries"] = Json::array();
    for (const Boundary& boundary : decomposition.boundaries) {
      json["boundaries"].push_back(json_of(boundary.value, digits));
      if (!boundary.polynomial.empty()) json["boundaries"].back()["root_of"] = boundary.polynomial;
    }
  }
  for (std::size_t i = 0; i < decomposition.regions.size(); ++i) {
    const Region& region = decomposition.regions[i];
    const Caption caption = caption_of(inquiry, region.answer);
    json["regions"].push_back(region_json(region, caption, parameters, digits));
    add_caption(report,
                {{fmt::format("region {}", i + 1), region.condition == "true" ? "everywhere" : region.condition}},
                caption);
  }
  add_definitions(report, decomposition, arguments.has("exact"));
  return report;
}

void add_point(Report& report, const Inquiry& inquiry, const Decomposition& decomposition, const Point& point) {
  const Answer answer = decomposition.answer_at(point);
  const auto region = std::ranges::find(decomposition.regions, answer, &Region::answer) - decomposition.regions.begin();
  Caption caption = caption_of(inquiry, answer);
  if (inquiry.caption_at && answer != answer::invalid && answer != answer::undecided) {
    Caption more = inquiry.caption_at(answer, point);
    caption.fields.update(more.fields);
    caption.rows = std::move(more.rows);
    caption.table = std::move(more.table);
  }
  Json& json = report.json()["at"];
  std::string place;
  for (std::size_t i = 0; i < point.size(); ++i) {
    const std::string& name = inquiry.problem.parameters[i].name;
    json["point"][name] = point[i].str();
    place += fmt::format("{} = {}, ", name, point[i].str());
  }
  json["region"] = region;
  json.update(caption.fields);
  add_caption(report, {{"at", fmt::format("{}in region {}", place, region + 1)}}, caption);
}

}  // namespace surely::regions
