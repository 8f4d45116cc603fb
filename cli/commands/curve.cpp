#include "solvers/delays/curve.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "cli/commands/commands.hpp"
#include "cli/commands/delays/options.hpp"
#include "cli/commands/delays/scheduler_file.hpp"
#include "cli/commands/delays/scheduler_text.hpp"
#include "cli/commands/plot/curve_plot.hpp"
#include "cli/commands/proofs/surveys.hpp"

namespace surely {
namespace delays {
namespace {

const Option running_bound_option{"running-bound", "N", "the limit on running time; the total time varies above it"};

// Collects the segments as they are proved.
class CurveReport {
 public:
  CurveReport(const Invocation& call, const Program& program, const DecisionGraph& graph, const Rational& bound)
      : program_(program),
        graph_(graph),
        question_(question_of(call.arguments)),
        bound_(bound),
        report_(call.new_report()),
        shows_functions_(call.arguments.has("exact")) {
    report_.json() = {
        {"switches", Json::array()}, {"segments", Json::array()}, {"variable", "t"}, {"running_bound", bound.str()}};
    describe(report_, question_);
  }

  void add(const Segment& segment) {
    const int digits = report_.digits();
    const Number from = segment.from.number(digits), to = segment.to ? segment.to->number(digits) : Infinite{};
    const std::string function = segment.function("t");
    if (segment.to) report_.json()["switches"].push_back(json_of(to, digits));
    report_.json()["segments"].push_back({{"from", json_of(from, digits)},
                                          {"to", json_of(to, digits)},
                                          {"scheduler", scheduler_field(program_, segment.scheduler)},
                                          {"function", function}});
    Table rows{{"segment", std::to_string(++count_)},
               {"from", text_of(from, digits)},
               {"scheduler", summary_of(segment.scheduler)}};
    const auto* rules = std::get_if<Rules>(&segment.scheduler);
    if (rules && count_ > 1) rows.push_back({"now takes", changes_between(program_, graph_, previous_, *rules)});
    constexpr std::size_t longest_shown = 400, most_rules = 40;
    rows.push_back(
        {"function", shows_functions_ || function.size() <= longest_shown ? function : "long; --exact shows it"});
    tables_.push_back(std::move(rows));
    if (rules && count_ == 1 && !rules->empty()) tables_.push_back(rule_table(program_, *rules, most_rules));
    if (rules) previous_ = *rules;
    is_whole_ = !segment.to;
  }

  Report& head() { return report_; }

  Report whole() const {
    Report report = report_;
    const std::size_t switches = count_ - is_whole_;
    const std::string times = switches == 1 ? "once" : fmt::format("{} times", switches);
    report.headline(
        fmt::format("With running time at most {}, the {} probability {} as the total time t grows.", bound_.str(),
                    extreme_of(question_),
                    switches == 0 ? "keeps one closed form"
                                  : fmt::format("changes its closed form {}{}", is_whole_ ? "" : "at least ", times)));
    for (const Table& table : tables_) report.table(table);
    return report;
  }

 private:
  const Program& program_;
  const DecisionGraph& graph_;
  Question question_;
  Rational bound_;
  Report report_;
  bool shows_functions_, is_whole_ = false;
  std::size_t count_ = 0;
  Rules previous_;
  std::vector<Table> tables_;
};

void add_point(Report& report, const Arguments& arguments, const Program& program, const std::vector<Segment>& curve,
               const Rational& time) {
  const std::size_t index = segment_at(curve, time);
  const Number probability = curve[index].at(time).number(report.digits(), arguments.has("exact"));
  report.json()["at"] = {{"time", time.str()},
                         {"segment", index},
                         {"probability", json_of(probability, report.digits())},
                         {"scheduler", scheduler_field(program, curve[index].scheduler)}};
  report.row(fmt::format("at t = {}", time.str()),
             fmt::format("{}, by segment {}", text_of(probability, report.digits()), index + 1));
}

std::optional<Rational> later_time(const Arguments& arguments, const std::string& option, const Rational& bound) {
  auto time = arguments.rational(option);
  if (time && *time < bound)
    throw InputError(fmt::format("--{} {} is before the curve, which starts at the running bound {}", option,
                                 time->str(), bound.str()));
  return time;
}

Report run_curve(Invocation& call) {
  const Arguments& arguments = call.arguments;
  const Program program = program_of(call, call.read(arguments.operands.at(0)));
  program.require_no_parameters();
  const Rational bound = required_time(arguments, running_bound_option);
  const Question question = question_of(arguments);
  const bool certifies = proofs::is_wanted(arguments);
  const auto point = later_time(arguments, "at", bound), end = later_time(arguments, "plot-until", bound);
  if (end && !arguments.has("plot")) throw InputError("--plot-until needs --plot");
  if (arguments.has("plot") && end.value_or(bound) > slong{1'000'000'000'000'000})
    throw InputError("a plot cannot show times beyond 1e15");

  const DecisionGraph graph = decision_graph(program, {bound});
  CurveReport report(call, program, graph, bound);
  const std::vector<Segment> curve = optimal_curve(program, graph, bound, question, [&](const Segment& segment) {
    report.add(segment);
    call.checkpoint(report.whole());
  });
  if (point) add_point(report.head(), arguments, program, curve, *point);
  if (const auto path = arguments.text("plot")) {
    const std::string title = fmt::format(
        "{}, running time at most {}", std::filesystem::path(program.source->name()).filename().string(), bound.str());
    const std::string optimum = fmt::format("the {} probability over schedulers of the class {}", extreme_of(question),
                                            name_of(question.schedulers));
    call.write(*path, plot::curve_svg(curve, title, optimum, end ? std::optional(end->approximate()) : std::nullopt));
  }
  Report whole = report.whole();
  if (certifies) proofs::certify_curve(call, whole, program.source, curve);
  return whole;
}

}  // namespace
}  // namespace delays

Command curve_command() {
  using namespace delays;
  return {"curve",
          "The least probability of ending in time, as a function of the total time, with its switching times.",
          {"FILE"},
          {running_bound_option,
           schedulers_option,
           angelic_option,
           option::set,
           {"exact", "", "show functions and values exactly, however long they are"},
           {"at", "T", "also give the answer at this total time"},
           option::plot,
           {"plot-until", "T", "the total time at which the plot ends"},
           proofs::option::certificate,
           proofs::option::proof,
           proofs::option::fragment},
          {"surely curve data/hare.ppd --running-bound 20 --schedulers words",
           "surely curve data/hare.ppd --running-bound 30 --at 33 --plot hare.svg"},
          run_curve};
}

}  // namespace surely
