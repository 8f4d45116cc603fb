#include "surely/surely.hpp"

#include <fmt/core.h>

#include <cfenv>

#include "models/languages/registry.hpp"
#include "solvers/delays/deadline.hpp"
#include "solvers/temporal/check.hpp"
#include "solvers/termination/termination.hpp"

namespace surely::api {
namespace {

constexpr int max_digits = 1'000'000;

std::string text_of(const Diagnostic& diagnostic) {
  const auto& place = diagnostic.place;
  std::string text = place ? fmt::format("{}:{}:{}: ", place->file, place->line, place->column) : "";
  text += diagnostic.message;
  for (const std::string& note : diagnostic.notes) text += "\n  " + note;
  return text;
}

// The proofs in hardware arithmetic need IEEE's defaults, and a caller may round otherwise or flush to zero.
class DefaultArithmetic {
 public:
  DefaultArithmetic() { ensure(std::fegetenv(&callers_) == 0 && std::fesetenv(FE_DFL_ENV) == 0, "IEEE arithmetic"); }
  ~DefaultArithmetic() { std::fesetenv(&callers_); }

 private:
  std::fenv_t callers_{};
};

template <class Work>
auto guarded(const Work& work) {
  try {
    const DefaultArithmetic arithmetic;
    return work();
  } catch (const InputError& error) {
    throw Error(Error::Kind::input, text_of(error.diagnostic));
  } catch (const LimitReached& limit) {
    throw Error(Error::Kind::limit, limit.what());
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& bug) {
    throw Error(Error::Kind::internal, bug.what());
  }
}

Rational rational_of(const std::string& text) {
  if (auto value = Rational::parse(text)) return std::move(*value);
  throw InputError(fmt::format("expected a number such as 20, 2.5 or 35/2, not '{}'", text));
}

Demand demand_of(const Options& options) {
  if (options.digits < 1 || options.digits > max_digits) {
    throw InputError(fmt::format("the digits must be from 1 to {}", max_digits));
  }
  if (options.threshold.empty()) return {options.digits, options.exact, {}};
  const auto threshold = Threshold::parse(options.threshold);
  if (!threshold) throw InputError(fmt::format("expected a threshold such as '>= 1/2', not '{}'", options.threshold));
  return {options.digits, options.exact, threshold};
}

Verdict exported(surely::Verdict verdict) {
  if (verdict == surely::Verdict::undecided) return Verdict::undecided;
  return verdict == surely::Verdict::yes ? Verdict::yes : Verdict::no;
}

Number exported(const surely::Number& value, int digits) {
  Number number;
  if (std::holds_alternative<Infinite>(value)) number.kind = Number::Kind::infinite;
  if (!enclosure_of(value)) return number;
  const Decimals bounds = decimals(value, digits);
  number = {Number::Kind::enclosed, bounds.lower, bounds.upper, "", {}};
  if (const auto* exact = std::get_if<Exact>(&value)) {
    number.kind = Number::Kind::exact;
    number.exact = exact->closed_form;
    for (const Integer& coefficient : exact->minimal_polynomial) number.minimal_polynomial.push_back(coefficient.str());
  }
  return number;
}

template <class Field>
Field field(const std::map<std::string, Field>& fields, const std::string& name, const char* kind) {
  if (fields.contains(name)) return fields.at(name);
  std::string names;
  for (const auto& [known, value] : fields) names += (names.empty() ? "; it has " : ", ") + known;
  throw Error(Error::Kind::input, fmt::format("this answer has no {} '{}'{}", kind, name, names));
}

}  // namespace

std::string version() { return SURELY_VERSION; }

Verdict Answer::verdict(const std::string& name) const { return field(verdicts_, name, "verdict"); }
Number Answer::number(const std::string& name) const { return field(numbers_, name, "number"); }

struct Model::State {
  SharedSource source;
  std::unique_ptr<RecursiveModel> recursive;
  std::optional<delays::Program> with_delays;

  State(Source text, const Values& values) : source(std::make_shared<Source>(std::move(text))) {
    Settings settings;
    for (const auto& [name, value] : values) settings.values[name] = rational_of(value);
    if (language_of(*source) == Language::delays) {
      with_delays = delays::parse_program(source, settings.values);
      with_delays->require_no_parameters();
    } else {
      recursive = load_model(source, settings);
    }
  }

  const RecursiveModel& recursive_model() const {
    if (!recursive) throw InputError(fmt::format("'{}' is a program with delays; ask for a deadline", source->name()));
    return *recursive;
  }
};

Model::Model(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Model Model::from_file(const std::string& path, const Values& values) {
  return guarded([&] { return Model(std::make_shared<State>(Source::read(path), values)); });
}

Model Model::from_text(const std::string& text, const Values& values) {
  return guarded([&] { return Model(std::make_shared<State>(Source("<text>", text), values)); });
}

Answer Model::termination(const Options& options) const {
  return guarded([&] {
    const Demand demand = demand_of(options);
    Equations equations = state_->recursive_model().termination();
    const TerminationAnswer proved =
        analyse_termination(equations, {demand.digits, demand.exact, demand.threshold, {}, {}});
    Answer answer;
    answer.verdicts_ = {{"ast", exported(proved.ast)}, {"past", exported(proved.past)}};
    if (demand.threshold) answer.verdicts_["threshold"] = exported(proved.probability.threshold);
    answer.numbers_ = {{"probability", exported(proved.probability.number, demand.digits)},
                       {"expected_time", exported(proved.expected_time.number, demand.digits)},
                       {"terminating_time", exported(proved.terminating_time.number, demand.digits)},
                       {"conditional_time", exported(proved.conditional_time, demand.digits)}};
    return answer;
  });
}

Answer Model::check(const std::string& formula, const Options& options) const {
  return guarded([&] {
    const Demand demand = demand_of(options);
    const Formula property = parse_formula(std::make_shared<Source>("<formula>", formula), 0, false);
    Verification verification = Verification::of_formula(state_->recursive_model(), property, false);
    const CheckAnswer proved = check_property(verification, demand, true);
    Answer answer;
    answer.verdicts_ = {{"almost_surely", exported(proved.almost_surely)},
                        {"almost_never", exported(proved.almost_never)}};
    if (demand.threshold) answer.verdicts_["threshold"] = exported(proved.probability.threshold);
    answer.numbers_["probability"] = exported(proved.probability.number, demand.digits);
    return answer;
  });
}

Answer Model::deadline(const std::string& bound, const Options& options) const {
  return guarded([&] {
    const Demand demand = demand_of(options);
    const Rational time = rational_of(bound);
    if (time.sign() < 0) throw InputError(fmt::format("a deadline is a time, so it cannot be {}", bound));
    if (!state_->with_delays)
      throw InputError(fmt::format("'{}' is not a program with delays", state_->source->name()));
    const delays::Program& program = *state_->with_delays;
    const delays::DecisionGraph graph = delays::decision_graph(program, {time, true, {}});
    delays::Valuation valuation(graph.arena, time);
    const delays::Conditional value =
        delays::optimum(program, graph, valuation, time, {delays::SchedulerClass::history, options.angelic}).value;
    ensure(value.is_defined(), "with waits, some run passes its observations or is late");
    Answer answer;
    answer.numbers_["probability"] = exported(value.number(demand.digits, demand.exact), demand.digits);
    if (const auto& threshold = demand.threshold) {
      answer.verdicts_["threshold"] = exported(verdict_of(threshold->accepts(value.compare(threshold->bound))));
    }
    return answer;
  });
}

std::vector<std::string> Model::warnings() const {
  std::vector<std::string> texts;
  for (const Diagnostic& warning : state_->source->warnings()) texts.push_back(text_of(warning));
  return texts;
}

}  // namespace surely::api
