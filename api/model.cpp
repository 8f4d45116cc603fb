#include "boundary.hpp"
#include "engine/context.hpp"
#include "render/scheduler_file.hpp"
#include "support/progress.hpp"

namespace surely::api {
namespace {

Rational rational_of(const std::string& text) {
  if (auto value = Rational::parse(text)) return std::move(*value);
  throw InputError(fmt::format("expected a number such as 20, 2.5 or 35/2, not '{}'", text));
}

std::optional<Rational> optional_rational(const std::string& text) {
  return text.empty() ? std::nullopt : std::optional(rational_of(text));
}

std::optional<Threshold> threshold_of(const std::string& text) {
  auto threshold = Threshold::parse(text);
  if (!threshold && !text.empty())
    throw InputError(fmt::format("expected a threshold such as '>= 1/2', not '{}'", text));
  return threshold;
}

engine::Assignment assignment_of(const Model::Values& values) {
  engine::Assignment assignment;
  for (const auto& [name, value] : values) assignment[name] = rational_of(value);
  return assignment;
}

delays::Adversary adversary_of(const Options& options) {
  return {options.words ? delays::Adversary::Class::words : delays::Adversary::Class::history, options.angelic};
}

SharedSource source_of(const char* name, const std::string& text) { return std::make_shared<Source>(name, text); }

engine::Context::Watcher watcher_of(const Options& options) {
  if (!options.cancel && !options.progress) return {};
  return [&options](engine::Context& context, double /*seconds*/) {
    if (options.cancel && options.cancel()) context.stop("cancelled");
    if (!options.progress) return;
    const Statistics now = statistics();
    options.progress(now.phase, now.count);
  };
}

}  // namespace

std::string version() { return SURELY_VERSION; }

struct Model::State {
  std::shared_ptr<const engine::Model> model;

  static Model open(Source source, const Values& values, bool parses, Weights weights = Weights::as_written) {
    const auto model = std::make_shared<const engine::Model>(std::make_shared<Source>(std::move(source)),
                                                             assignment_of(values), weights == Weights::normalised);
    if (parses && model->has_delays()) model->program()->require_no_parameters();
    if (parses && !model->has_delays()) model->recursive();
    return Model(std::make_shared<const State>(State{model}));
  }

  const delays::Program& program() const {
    if (!model->has_delays()) throw InputError(fmt::format("'{}' is not a program with delays", model->source->name()));
    return *model->program();
  }

  std::optional<delays::Scheduler> scheduler_of(const Options& options) const {
    if (options.under.empty()) return {};
    if (options.under.find_first_not_of("LR") == std::string::npos) return options.under;
    return render::read_scheduler(program(), Source("<scheduler>", options.under));
  }

  // The query is made in here, since making it may fail.
  Answer ask(const Options& options, const std::function<engine::Query()>& query) const {
    return guarded([&] {
      if (options.digits < 1 || options.digits > engine::Question::max_digits)
        throw InputError(fmt::format("the digits must be from 1 to {}", engine::Question::max_digits));
      const auto limit = [](double value) { return value > 0 ? std::optional(value) : std::nullopt; };
      engine::Context context({limit(options.timeout), limit(options.memory)}, watcher_of(options));

      engine::Answer answer = engine::ask(
          {model, query(), options.digits, options.exact, {options.certificate, options.proof, options.plot}}, context);
      if (answer.stopped && !context.stop_reason()) throw LimitReached(*answer.stopped);
      return Answer(
          std::make_shared<const Answer::State>(Answer::State{std::move(answer), model->values, context.warnings()}));
    });
  }
};

Model::Model(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Model Model::from_file(const std::string& path, const Values& values, Weights weights) {
  return guarded([&] { return State::open(Source::read(path), values, true, weights); });
}

Model Model::from_text(const std::string& text, const Values& values, Weights weights) {
  return guarded([&] { return State::open({"<text>", text}, values, true, weights); });
}

Model Model::unparsed_file(const std::string& path, const Values& values) {
  return guarded([&] { return State::open(Source::read(path), values, false); });
}

Model Model::unparsed_text(const std::string& text, const Values& values) {
  return guarded([&] { return State::open({"<text>", text}, values, false); });
}

Answer Model::termination(const Options& options) const {
  return state_->ask(options, [&] {
    return engine::Termination{
        threshold_of(options.threshold),
        threshold_of(options.time_threshold),
        threshold_of(options.terminating_time_threshold),
        {options.moments, optional_rational(options.within), optional_rational(options.quantile), options.tail},
        options.angelic};
  });
}

Answer Model::posterior(const std::string& expression, const Options& options) const {
  return state_->ask(options, [&] {
    return engine::Posterior{source_of("<expression>", expression), options.outcomes};
  });
}

Answer Model::check(const std::string& formula, const Options& options) const {
  return state_->ask(options, [&] {
    return engine::Check{source_of("<formula>", formula), nullptr, threshold_of(options.threshold),
                         !options.qualitative};
  });
}

Answer Model::check_automaton(const std::string& text, const Options& options) const {
  return state_->ask(options, [&] {
    return engine::Check{nullptr, source_of("<automaton>", text), threshold_of(options.threshold),
                         !options.qualitative};
  });
}

Answer Model::convert(const std::string& format, const Options& options) const {
  return state_->ask(options, [&] { return engine::Conversion::to(format); });
}

Answer Model::deadline(const std::string& bound, const Options& options) const {
  return state_->ask(options, [&] {
    state_->program();
    return engine::Deadline{rational_of(bound),    adversary_of(options), threshold_of(options.threshold),
                            !options.ignore_waits, options.list_words,    state_->scheduler_of(options)};
  });
}

Answer Model::curve(const std::string& running_bound, const Options& options) const {
  return state_->ask(options, [&] {
    state_->program();
    if (options.at.size() > options.at.count("t")) throw InputError("the only coordinate of a curve is the time 't'");
    return engine::Curve{rational_of(running_bound), adversary_of(options),
                         optional_rational(options.at.empty() ? "" : options.at.at("t"))};
  });
}

Answer Model::regions(const std::vector<std::string>& ranges, const Options& options) const {
  return state_->ask(options, [&] {
    engine::Regions query{threshold_of(options.threshold)};
    if (!options.at.empty()) query.at = assignment_of(options.at);
    if (state_->model->has_delays()) {
      if (!ranges.empty()) throw InputError("a program with delays declares its own ranges");
      query.bound = optional_rational(options.bound);
      query.adversary = adversary_of(options);
      query.counts_waits = !options.ignore_waits;
    } else {
      query.is_about_time = options.past;
      for (const std::string& range : ranges) query.ranges.push_back(source_of("<range>", range));
    }
    return query;
  });
}

Answer Model::simulate(const Options& options) const {
  return state_->ask(options, [&] {
    if (options.runs == 0) throw InputError("a simulation needs at least one run");
    return engine::Simulation{options.runs,
                              options.seed,
                              options.max_steps,
                              optional_rational(options.bound),
                              state_->scheduler_of(options),
                              !options.ignore_waits};
  });
}

Answer Model::roots(const std::string& from, const std::string& to, const Options& options) const {
  return state_->ask(options, [&] { return engine::Roots{optional_rational(from), optional_rational(to)}; });
}

Answer Model::decide(const Options& options) const {
  return state_->ask(options, [&] { return engine::Decision{options.eliminate, options.model}; });
}

Answer Model::verify(const std::string& certificate) const {
  return guarded([&] {
    const proofs::Certificate parsed = proofs::read_certificate(certificate);
    const std::vector<proofs::Verified> verified = proofs::verify(state_->model->source, parsed);
    engine::Answer answer{parsed.question.digits};
    if (!parsed.question.is_survey()) answer.findings = verified[0].findings;
    return Answer(std::make_shared<const Answer::State>(
        Answer::State{.answer = std::move(answer), .verified = render::report_of(parsed, verified)}));
  });
}

std::vector<std::string> Model::warnings() const { return texts_of(state_->model->source->warnings()); }

}  // namespace surely::api
