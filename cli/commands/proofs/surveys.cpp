#include "cli/commands/proofs/surveys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/commands/delays/scheduler_file.hpp"
#include "cli/commands/proofs/charts.hpp"
#include "cli/commands/regions/report.hpp"
#include "models/languages/registry.hpp"
#include "models/logic/model.hpp"
#include "proofs/checker/coverage.hpp"
#include "proofs/checker/deadline.hpp"
#include "proofs/latex/latex.hpp"
#include "solvers/delays/deadline.hpp"
#include "solvers/delays/optimality.hpp"
#include "solvers/termination/termination.hpp"

namespace surely::proofs {
namespace {

class Sampler {
 public:
  Sampler(const Arguments& arguments, const SharedSource& model, const std::string& command)
      : certificate(blank_certificate(arguments, *model, command)), model_(model), survey_(certificate.question) {}

  Certificate certificate;

  delays::Program program_at(const Assignment& point) const {
    return delays::parse_program(model_, survey_.at(point).settings);
  }

  // The answer at the sample must be the verdict, or the scheduler must be optimal there.
  void add_sample(const Assignment& point, Verdict verdict, const std::optional<delays::Scheduler>& scheduler) {
    std::optional<Proof> proof = prove(point, scheduler);
    if (!proof) return void(++certificate.skipped_samples);
    if (const char* key = verdict_key(survey_)) proof->claims = {{key, {name_of(verdict)}}};
    certificate.proofs.push_back(std::move(*proof));
  }

  // Looks for two close values around the place, or next to it, that have different answers.
  void add_change(const std::string& name, const Number& place) {
    const Enclosure* enclosure = enclosure_of(place);
    const auto lower = enclosure->lower.rational(), upper = enclosure->upper.rational();
    std::vector<std::array<Rational, 2>> candidates;
    if (lower && upper) {
      const Rational margin = (lower->is_zero() ? 1 : lower->abs()) / Rational(10).pow(survey_.digits + 3);
      const Rational from = simplest_between(*lower - margin * 2, *lower - margin);
      const Rational to = simplest_between(*upper + margin, *upper + margin * 2);
      if (const auto* exact = std::get_if<Exact>(&place); exact && exact->rational)
        candidates = {{from, *exact->rational}, {*exact->rational, to}};
      candidates.push_back({from, to});
    }
    for (const auto& [from, to] : candidates) {
      auto below = prove({{name, from}}, {}), above = prove({{name, to}}, {});
      if (!below || !above) continue;
      std::array sides{std::move(*below), std::move(*above)};
      if (shows_change(model_, survey_, sides)) return certificate.changes.push_back(std::move(sides));
    }
    ++certificate.skipped_changes;
  }

 private:
  // Nothing if the model is invalid there, or the answer has no witnesses.
  std::optional<Proof> prove(const Assignment& point, const std::optional<delays::Scheduler>& scheduler) const {
    if (survey_.command == "curve" && point.at("t") < *survey_.bound) return {};
    try {
      Proof proof;
      proof.point = point;
      const bool is_proved = survey_.bound ? prove_deadline(proof, scheduler) : prove_termination(proof);
      return is_proved ? std::optional(std::move(proof)) : std::nullopt;
    } catch (const InputError&) {
      return {};
    }
  }

  bool prove_deadline(Proof& proof, const std::optional<delays::Scheduler>& scheduler) const {
    const Rational bound = *survey_.at(proof.point).bound;
    const delays::Program program = program_at(proof.point);
    const delays::Question question{survey_.words ? delays::SchedulerClass::words : delays::SchedulerClass::history,
                                    survey_.angelic};
    const delays::DecisionGraph graph = decision_graph(
        program, graph_options(program, scheduler.value_or(delays::Word()), *survey_.bound, !survey_.ignore_waits));
    delays::Valuation valuation(graph.arena, bound);
    const delays::Reduction reduction = reduce(graph.arena, bound, question.schedulers);
    proof.scheduler = scheduler ? *scheduler : optimum(program, graph, valuation, reduction, question).scheduler;
    proof.optimality = optimality_of(graph, valuation, reduction, question, *proof.scheduler);
    return true;
  }

  bool prove_termination(Proof& proof) const {
    Equations equations = load_model(model_, {survey_.at(proof.point).settings})->termination();
    Witnesses log;
    const TerminationAnswer answer =
        analyse_termination(equations, {survey_.digits, false, survey_.threshold, {}, {}}, &log);
    const bool is_infinite = std::holds_alternative<Infinite>(answer.terminating_time.number);
    proof.steps = pruned(std::move(log), equations, {answer.measured, is_infinite}, proof.precision);
    return (survey_.threshold ? answer.probability.threshold
            : survey_.past    ? answer.past
                              : answer.ast) != Verdict::undecided;
  }

  const SharedSource& model_;
  const Question& survey_;
};

Survey survey_of(const std::vector<delays::Segment>& curve, const Question& question) {
  Survey survey{"t >= " + question.bound->str(), {}, {}, false, chart_of(curve)};
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const std::string from = i == 0 ? "" : fmt::format("t{}", i), to = curve[i].to ? fmt::format("t{}", i + 1) : "";
    const std::string condition =
        to.empty() ? (i == 0 ? "true" : "t >= " + from) : (i == 0 ? "" : from + " <= ") + "t <= " + to;
    survey.pieces.push_back({condition, "", curve[i].function("t"), curve[i].scheduler});
    if (!curve[i].to) continue;
    const Number place = curve[i].to->number(question.digits);
    const Decimals bounds = decimals(place, std::min(question.digits, 30));
    const auto* exact = std::get_if<Exact>(&place);
    survey.definitions.push_back(
        {to, exact ? exact->closed_form : "", fmt::format("in [{}, {}]", bounds.lower, bounds.upper)});
  }
  return survey;
}

std::string answer_text(const Question& question, const regions::Caption& caption, regions::Answer answer) {
  if (answer == regions::answer::undecided) return "the answer is undecided";
  if (answer != regions::answer::yes && answer != regions::answer::no) return caption.label;
  if (question.threshold) return "";
  if (question.past)
    return answer == regions::answer::yes ? "the expected time is finite" : "the expected time is infinite";
  return answer == regions::answer::yes ? "the model terminates almost surely"
                                        : "the model does not terminate almost surely";
}

std::optional<Assignment> point_of(const std::vector<ParameterRange>& parameters, const regions::Cell& cell) {
  Assignment point;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const auto* exact = std::get_if<Exact>(&cell.sample[i]);
    if (!exact || !exact->rational) return {};
    point[parameters[i].name] = *exact->rational;
  }
  return point;
}

}  // namespace

void certify_curve(Invocation& call, Report& report, const SharedSource& model,
                   const std::vector<delays::Segment>& curve) {
  Sampler sampler(call.arguments, model, "curve");
  const Question& question = sampler.certificate.question;
  for (const delays::Segment& segment : curve) {
    const Rational time =
        segment.to ? rational_between(segment.from, *segment.to) : Rational(segment.from.upper().floor()) + 1;
    sampler.add_sample({{"t", time}}, Verdict::undecided, segment.scheduler);
    if (segment.to) sampler.add_change("t", segment.to->number(question.digits + 3));
  }
  if (const auto time = call.arguments.rational("at"))
    sampler.add_sample({{"t", *time}}, Verdict::undecided, curve[segment_at(curve, *time)].scheduler);
  const Survey survey = call.arguments.has("proof") ? survey_of(curve, question) : Survey{};
  publish(call, report, model, sampler.certificate, gaps_of_survey(sampler.certificate), &survey);
}

void certify_regions(Invocation& call, Report& report, const SharedSource& model, const regions::Inquiry& inquiry,
                     const regions::Decomposition& decomposition) {
  namespace answer = regions::answer;
  Sampler sampler(call.arguments, model, "regions");
  const Question& question = sampler.certificate.question;
  const std::vector<ParameterRange>& parameters = inquiry.problem.parameters;
  const Json& json = report.json();
  Survey survey;
  for (std::size_t i = 0; i < decomposition.regions.size(); ++i) {
    const regions::Region& region = decomposition.regions[i];
    const regions::Caption caption = caption_of(inquiry, region.answer);
    const Verdict holds = region.answer > answer::no ? Verdict::undecided : verdict_of(region.answer == answer::yes);
    std::optional<delays::Scheduler> scheduler;
    if (const Json field = caption.fields.value("scheduler", Json()); field.is_string()) {
      scheduler = field.get<std::string>();
    } else if (field.contains("rules")) {
      scheduler = read_scheduler(sampler.program_at({}), Source("scheduler", field.dump()));
    }
    std::vector<std::optional<Assignment>> points;
    for (const regions::Cell& cell : region.cells) points.push_back(point_of(parameters, cell));
    if (json.contains("at") && json["at"]["region"] == i) {
      Assignment& point = points.emplace_back().emplace();
      for (const auto& item : json["at"]["point"].items())
        point[item.key()] = Rational::parse(item.value().get<std::string>()).value();
    }
    for (const auto& point : points) {
      if (point && (scheduler || holds != Verdict::undecided)) {
        sampler.add_sample(*point, holds, scheduler);
      } else {
        ++sampler.certificate.skipped_samples;
      }
    }
    survey.pieces.push_back({region.condition, answer_text(question, caption, region.answer),
                             caption.fields.value("function", ""), scheduler, holds});
  }
  for (const regions::Boundary& boundary : decomposition.boundaries)
    sampler.add_change(parameters[0].name, boundary.value);
  for (const ParameterRange& parameter : parameters)
    survey.domain +=
        fmt::format("{}{} in {}", survey.domain.empty() ? "" : " and ", parameter.name, parameter.interval());
  for (const regions::Definition& definition : decomposition.definitions) {
    if (!definition.is_of_cells)
      survey.definitions.push_back({definition.name, definition.exact, definition.approximate});
  }
  survey.by_boxes = !decomposition.is_exact;
  if (call.arguments.has("proof")) survey.chart = chart_of(parameters, decomposition);
  publish(call, report, model, sampler.certificate, gaps_of_survey(sampler.certificate), &survey);
}

}  // namespace surely::proofs
