#include "render/scheduler_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "models/text/encoding.hpp"
#include "render/render.hpp"

namespace surely::render {
namespace {

using namespace delays;

constexpr const char* format_name = "surely-scheduler";
constexpr int format_version = 1;

Json header(const char* schedulers) {
  return {{"format", format_name}, {"version", format_version}, {"class", schedulers}};
}

// A number where every JSON reader holds it exactly, and otherwise a string.
Json integer_json(const Integer& value) { return value.bits() <= 53 ? Json(*value.small()) : Json(value.str()); }

Json rule_json(const Program& program, const Rule& rule) {
  const Place place = program.source->place(program.code[rule.instruction].offset);
  Json json{{"line", place.line}, {"column", place.column}};
  for (const auto& [variable, value] : rule.values) json["state"][program.variables[variable]] = integer_json(value);
  if (rule.running_time) json["running_time"] = *rule.running_time;
  if (rule.waits) {
    json["waits"] = Json::object();
    for (const Wait& wait : *rule.waits) json["waits"][wait.rate.str()] = wait.count;
  }
  json["take"] = rule.takes_right ? "right" : "left";
  return json;
}

class SchedulerReader {
 public:
  SchedulerReader(const Program& program, const Source& file) : program_(program), file_(file) {
    for (Index position = 0; position < program.code.size(); ++position) {
      if (program.code[position].kind != Instruction::Kind::choose) continue;
      const Place place = program.source->place(program.code[position].offset);
      choices_[{place.line, place.column}] = position;
    }
  }

  Scheduler read() {
    const Json json = parsed();
    if (!json.is_object() || !is(json, "format", format_name))
      refuse(fmt::format("this is no scheduler: its \"format\" is not \"{}\"", format_name));
    if (count(field(json, "version"), "\"version\"") != format_version)
      refuse(fmt::format("it has version {}, and this surely reads version {}", json_text(json["version"]),
                         format_version));
    if (is(json, "class", "words")) {
      const Json& word = field(json, "word");
      if (!word.is_string() || word.get<std::string>().find_first_not_of("LR") != std::string::npos)
        refuse("\"word\" must be a string of the letters L and R");
      return word.get<std::string>();
    }
    if (!is(json, "class", "history")) refuse("\"class\" must be \"history\" or \"words\"");
    if (!field(json, "rules").is_array()) refuse("\"rules\" must be a list");
    Rules rules;
    for (const Json& each : json["rules"]) {
      context_ = fmt::format("rule {}: ", rules.size() + 1);
      rules.push_back(rule(each));
    }
    return rules;
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(fmt::format("{}: {}{}", file_.name(), context_, cause));
  }

  Json parsed() const {
    constexpr int max_depth = 32;
    // The library's own callback for this is quadratic in the length of a list.
    int depth = 0;
    bool is_quoted = false;
    const std::string text = Json::accept(file_.text()) ? file_.text() : respelled(file_.text());  // if it was pasted
    for (Offset i = 0; i < text.size(); ++i) {
      if (text[i] == '\\') {
        ++i;
      } else if (text[i] == '"') {
        is_quoted = !is_quoted;
      } else if (!is_quoted) {
        depth += (text[i] == '[' || text[i] == '{') - (text[i] == ']' || text[i] == '}');
        if (depth > max_depth) file_.fail(i, "this is nested too deeply for a scheduler");
      }
    }
    try {
      return Json::parse(text);
    } catch (const Json::parse_error& error) {
      file_.fail(static_cast<Offset>(std::min(std::max<std::size_t>(error.byte, 1) - 1, text.size())),
                 "a scheduler is a JSON file, and this is not valid JSON");
    } catch (const Json::out_of_range&) {
      refuse("a number is too large for JSON; write it as a string");
    }
  }

  static bool is(const Json& object, const char* name, const char* value) {
    return object.contains(name) && object[name] == value;
  }

  const Json& field(const Json& object, const char* name) const {
    if (!object.contains(name)) refuse(fmt::format("\"{}\" is missing", name));
    return object[name];
  }

  const Json& object(const Json& json, std::string_view what) const {
    if (!json.is_object()) refuse(fmt::format("{} must be an object", what));
    return json;
  }

  Index count(const Json& json, std::string_view what) const {
    if (!json.is_number_unsigned() || json.get<std::uint64_t>() >= no_index)
      refuse(fmt::format("{} must be a whole number below {}", what, no_index));
    return json.get<Index>();
  }

  Index choice(const Json& json) const {
    const std::size_t line = count(field(json, "line"), "\"line\"");
    const auto first = choices_.lower_bound({line, 0}), last = choices_.lower_bound({line + 1, 0});
    if (first == last) refuse(fmt::format("{} has no choice '[]' at line {}", program_.source->name(), line));
    if (!json.contains("column") && std::next(first) == last) return first->second;
    const std::size_t column = count(field(json, "column"), "\"column\"");
    if (const auto found = choices_.find({line, column}); found != choices_.end()) return found->second;
    refuse(fmt::format("{} has no choice '[]' at line {}, column {}; there is one at column {}",
                       program_.source->name(), line, column, first->first.second));
  }

  std::vector<std::pair<Index, Integer>> values(const Json& state) const {
    std::vector<std::pair<Index, Integer>> result;
    for (const auto& [name, given] : object(state, "\"state\"").items()) {
      const auto found = std::ranges::find(program_.variables, name);
      if (found == program_.variables.end())
        refuse(fmt::format("the program has no variable '{}'{}", name, suggestion(name, program_.variables)));
      std::optional<Rational> value;
      if (given.is_boolean()) value = given.get<bool>();
      if (given.is_string()) value = Rational::parse(given.get<std::string>());
      if (given.is_number_integer()) value = Rational::parse(json_text(given));
      if (!value || !value->is_integer())
        refuse(fmt::format("the value of '{}' must be an integer, or a string of one", name));
      result.emplace_back(found - program_.variables.begin(), value->numerator());
    }
    std::ranges::sort(result);
    return result;
  }

  Waits waits(const Json& json) const {
    Waits result;
    for (const auto& [name, given] : object(json, "\"waits\"").items()) {
      const auto rate = Rational::parse(name);
      if (!rate || std::ranges::find(program_.rates, *rate) == program_.rates.end())
        refuse(fmt::format("no block of the program has the rate '{}'", name));
      if (std::ranges::find(result, *rate, &Wait::rate) != result.end())
        refuse(fmt::format("the rate {} comes twice", name));
      if (const Index times = count(given, "a count of waits")) result.push_back({*rate, times});
    }
    std::ranges::sort(result);
    return result;
  }

  Rule rule(const Json& json) const {
    const std::vector<std::string> known{"line", "column", "state", "running_time", "waits", "take"};
    for (const auto& item : object(json, "a rule").items()) {
      if (std::ranges::find(known, item.key()) == known.end())
        refuse(fmt::format("there is no field '{}'{}", item.key(), suggestion(item.key(), known)));
    }
    Rule result;
    result.instruction = choice(json);
    if (json.contains("state")) result.values = values(json["state"]);
    if (json.contains("running_time")) result.running_time = count(json["running_time"], "\"running_time\"");
    if (json.contains("waits")) result.waits = waits(json["waits"]);
    result.takes_right = is(json, "take", "right");
    if (!result.takes_right && !is(json, "take", "left")) refuse("\"take\" must be \"left\" or \"right\"");
    return result;
  }

  const Program& program_;
  const Source& file_;
  std::map<std::pair<std::size_t, std::size_t>, Index> choices_;
  std::string context_;
};

}  // namespace

Json scheduler_field(const Program& program, const Scheduler& scheduler) {
  constexpr std::size_t most_rules = 10'000;
  if (const auto* word = std::get_if<delays::Word>(&scheduler)) return *word;
  const auto& rules = std::get<Rules>(scheduler);
  Json json = header("history");
  json["rule_count"] = rules.size();
  if (rules.size() > most_rules) return json;
  Json& list = json["rules"] = Json::array();
  for (const Rule& rule : rules) list.push_back(rule_json(program, rule));
  return json;
}

// With one rule on each line. A reader ignores what is under "about".
std::string scheduler_file(const engine::Answer& answer, const engine::Assignment& values) {
  const auto& [asked, runs, scheduler, words] = std::get<engine::DeadlineResult>(answer.result);
  const Program& program = *runs.program;
  const auto* word = std::get_if<delays::Word>(&scheduler);
  Json head = header(word ? "words" : "history");
  Json& about = head["about"] = {
      {"program", program.source->name()}, {"bound", asked.bound.str()}, {"ignore_waits", !asked.counts_waits}};
  if (!asked.under) about["angelic"] = asked.adversary.is_angelic;
  about["probability"] = json_of(answer.findings.number("probability"), answer.digits);
  for (const auto& [name, value] : values) about["set"][name] = value.str();

  std::string text = "{\n";
  for (const auto& [name, value] : head.items()) text += fmt::format("  \"{}\": {},\n", name, json_text(value));
  if (word) return text + fmt::format("  \"word\": \"{}\"\n}}\n", *word);
  text += "  \"rules\": [";
  const char* separator = "\n    ";
  for (const Rule& rule : std::get<Rules>(scheduler))
    text += std::exchange(separator, ",\n    ") + json_text(rule_json(program, rule));
  return text + "\n  ]\n}\n";
}

Scheduler read_scheduler(const Program& program, const Source& file) { return SchedulerReader(program, file).read(); }

}  // namespace surely::render
