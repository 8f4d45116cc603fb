// The report of the regions of some parameters.
#include <fmt/core.h>

#include "render/parts.hpp"
#include "render/scheduler_file.hpp"
#include "render/scheduler_text.hpp"
#include "render/words.hpp"
#include "support/text.hpp"

namespace surely::render {
namespace {

class RegionsWriter {
 public:
  RegionsWriter(Report& report, const engine::RegionsResult& result, bool shows_all)
      : report_(report), result_(result), shows_all_(shows_all) {}

  void write() {
    report_.headline(headline());
    add_question();
    add_method();
    for (std::size_t index = 0; index < decomposition_.regions.size(); ++index) add_region(index);
    add_definitions();
    if (result_.at) add_point(*result_.at);
  }

 private:
  bool fits(const std::string& formula) const { return shows_all_ || formula.size() <= longest_shown_formula; }

  std::string headline() const {
    const std::size_t count = decomposition_.regions.size();
    if (!decomposition_.is_exact && !decomposition_.is_complete()) {
      return fmt::format("{} is proved on boxes only, and about {:.3g}% of the parameter space is undecided.",
                         subject_of(result_), 100 * decomposition_.undecided_share.approximate());
    }
    if (count == 1) return subject_of(result_) + " has one answer for all values of the parameters.";
    return fmt::format("{} splits the parameters into {} regions.", subject_of(result_), count);
  }

  void add_question() {
    std::vector<std::string> ranges;
    for (const ParameterRange& parameter : result_.parameters) {
      json_["parameters"].push_back({{"name", parameter.name}, {"range", parameter.interval()}});
      ranges.push_back(parameter.condition().str());
    }
    report_.row("parameters", joined(ranges, ", "));

    const engine::Regions& asked = result_.asked;
    if (result_.program) {
      json_["bound"] = asked.bound->str();
      add_adversary(report_, asked.adversary);
    } else {
      json_["property"] = asked.threshold ? "threshold" : asked.is_about_time ? "past" : "ast";
    }
  }

  void add_method() {
    json_["method"] = decomposition_.is_exact ? "cells" : "boxes";
    json_["open_regions"] = decomposition_.open_regions(result_.parameters.size());
    if (!decomposition_.is_exact) {
      report_.row("not exact", json_["obstacle"] = decomposition_.obstacle);
      json_["undecided_share"] = json_of(Exact::of(decomposition_.undecided_share, digits_), digits_);
    } else if (result_.parameters.size() == 1) {
      Json& list = json_["boundaries"] = Json::array();
      for (const auto& [value, polynomial] : decomposition_.boundaries) {
        list.push_back(json_of(value, digits_));
        if (polynomial) list.back()["root_of"] = polynomial.str();
      }
    }
  }

  // The scheduler of a region stands in place of an answer.
  void add_answer(Json& json, Table& rows, regions::Label answer, const delays::Scheduler* scheduler) const {
    namespace answers = regions::answer;
    if (answer != answers::undecided) json["valid"] = answer != answers::invalid;
    if (answer < answers::first_own && answer != answers::invalid)
      json["holds"] = answer == answers::undecided ? "undecided" : name_of(verdict_of(answer == answers::yes));
    if (answer < answers::first_own) rows.push_back({"answer", label_of(result_, answer)});
    if (!scheduler) return;
    json["scheduler"] = scheduler_field(*result_.program, *scheduler);
    rows.push_back({"scheduler", summary_of(*scheduler)});
  }

  void add_rules(const delays::Scheduler& scheduler) {
    constexpr std::size_t most_rules = 20;
    const auto* rules = std::get_if<delays::Rules>(&scheduler);
    if (rules && !rules->empty()) report_.table(rule_table(*result_.program, *rules, most_rules));
  }

  void add_region(std::size_t index) {
    const regions::Region& region = decomposition_.regions[index];
    const auto* optimum = result_.optima.contains(region.answer) ? &result_.optima.at(region.answer) : nullptr;
    Json& json =
        json_["regions"].emplace_back(Json{{"dimension", region.dimension}, {"condition", region.condition.str("^")}});
    Table rows{{fmt::format("region {}", index + 1), place_of(region)}};
    add_answer(json, rows, region.answer, optimum ? &optimum->scheduler : nullptr);

    if (optimum) {
      const std::string function = json["function"] = optimum->function.str();
      const std::string shown = fits(function) ? function : "about " + optimum->approximate.str("^");
      rows.push_back({"probability", fits(shown) ? shown : "long; --exact shows it"});
    }
    report_.table(rows);
    if (optimum) add_rules(optimum->scheduler);

    for (const regions::Cell& cell : region.cells) {
      Json sample;
      for (std::size_t i = 0; i < cell.sample.size(); ++i)
        sample[result_.parameters[i].name] = json_of(cell.sample[i], digits_);
      json["cells"].push_back(
          {{"dimension", cell.dimension}, {"sample", std::move(sample)}, {"condition", cell.condition.str("^")}});
    }
  }

  void add_definitions() {
    Table rows;
    Json& list = json_["definitions"] = Json::array();
    for (const regions::Definition& definition : decomposition_.definitions) {
      const std::string exact = definition.exact.str(definition.is_of_cells ? "^" : "**");
      list.push_back({{"name", definition.name.str()}, {"exact", exact}});
      if (definition.approximate) list.back()["approximate"] = approximation_of(definition, "");
      if (definition.is_of_cells) continue;

      rows.push_back({definition.name.str(), fits(exact) ? "= " + exact : "is long; --exact shows it"});
      if (definition.approximate && fits(approximation_of(definition, "")))
        rows.push_back({"", approximation_of(definition, "about ")});
    }
    if (!rows.empty()) report_.table(rows);
  }

  void add_point(const engine::RegionsResult::At& at) {
    Json& json = json_["at"];
    std::string place;
    for (std::size_t i = 0; i < at.point.size(); ++i) {
      json["point"][result_.parameters[i].name] = at.point[i].str();
      place += fmt::format("{} = {}, ", result_.parameters[i].name, at.point[i].str());
    }
    json["region"] = at.region;

    const regions::Label answer = decomposition_.regions[at.region].answer;
    Table rows{{"at", fmt::format("{}in region {}", place, at.region + 1)}};
    add_answer(json, rows, answer, at.scheduler ? &*at.scheduler : nullptr);
    if (result_.optima.contains(answer)) json["function"] = result_.optima.at(answer).function.str();
    if (at.probability) {
      json["probability"] = json_of(*at.probability, digits_);
      rows.push_back({"probability", text_of(*at.probability, digits_)});
    }
    report_.table(rows);
    if (at.scheduler && !result_.optima.contains(answer)) add_rules(*at.scheduler);
  }

  Report& report_;
  const engine::RegionsResult& result_;
  bool shows_all_;
  Json& json_ = report_.json();
  int digits_ = report_.digits();
  const regions::Decomposition& decomposition_ = result_.decomposition;
};

}  // namespace

void add(Report& report, const Answer& answer, const engine::RegionsResult& result) {
  RegionsWriter(report, result, answer.exact).write();
}

}  // namespace surely::render
