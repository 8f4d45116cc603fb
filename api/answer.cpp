#include "boundary.hpp"
#include "support/text.hpp"

namespace surely::api {
namespace {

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
    number.exact = exact->closed_form.str();
    for (const Integer& coefficient : exact->minimal_polynomial) number.minimal_polynomial.push_back(coefficient.str());
  }
  return number;
}

// Null if the question was stopped before it came to this one.
const proofs::Finding* field(const engine::Answer& answer, const std::string& name, bool is_number) {
  std::vector<std::string> names;
  for (const proofs::Finding& finding : answer.findings) {
    if ((finding.number() != nullptr) != is_number) continue;
    if (finding.key == name) return &finding;
    names.push_back(finding.key);
  }
  if (answer.stopped) return nullptr;
  throw Error(Error::Kind::input, fmt::format("this answer has no {} '{}'; it has {}", is_number ? "number" : "verdict",
                                              name, joined(names, ", ", "none")));
}

void require(bool holds, const char* what) {
  if (!holds) throw InputError(fmt::format("this answer has no {}", what));
}

}  // namespace

Answer::Answer(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Verdict Answer::verdict(const std::string& name) const {
  const auto* decision = std::get_if<engine::DecisionResult>(&state_->answer.result);
  if (decision && name == "satisfiable") return exported(decision->is_satisfiable);
  const proofs::Finding* finding = field(state_->answer, name, false);
  return finding ? exported(std::get<surely::Verdict>(finding->value)) : Verdict::undecided;
}

Number Answer::number(const std::string& name) const {
  const proofs::Finding* finding = field(state_->answer, name, true);
  return guarded([&] { return finding ? exported(*finding->number(), state_->answer.digits) : Number(); });
}

std::vector<Number> Answer::numbers(const std::string& name) const {
  return guarded([&] {
    const engine::Answer& answer = state_->answer;
    std::vector<Number> list;
    const auto add = [&](const surely::Number& value) {
      if (enclosure_of(value)) list.push_back(exported(value, answer.digits));
    };
    if (const auto* found = std::get_if<engine::RootsResult>(&answer.result); found && name == "roots") {
      for (const auto& root : found->roots) add(root.value);
    } else if (const auto* curve = std::get_if<engine::CurveResult>(&answer.result); curve && name == "switches") {
      for (const auto& segment : curve->segments) add(segment.to);
    } else if (const auto* split = std::get_if<engine::RegionsResult>(&answer.result); split && name == "boundaries") {
      for (const auto& boundary : split->decomposition.boundaries) add(boundary.value);
    } else if (name == "moments" && answer.findings.find("moments:1")) {
      for (const proofs::Finding& finding : answer.findings) {
        if (finding.key.starts_with("moments:")) list.push_back(exported(*finding.number(), answer.digits));
      }
    } else {
      require(answer.stopped.has_value(), "list of that name");
    }
    return list;
  });
}

std::vector<std::string> Answer::names() const {
  std::vector<std::string> keys;
  keys.reserve(state_->answer.findings.size());
  for (const proofs::Finding& finding : state_->answer.findings) keys.push_back(finding.key);
  return keys;
}

bool Answer::is_complete() const {
  return state_->verified ? state_->verified->complete() : state_->answer.is_complete();
}
std::string Answer::stopped() const { return state_->answer.stopped.value_or(""); }
std::vector<std::string> Answer::warnings() const { return texts_of(state_->warnings); }

std::string Answer::json() const {
  return guarded([&] {
    return render::json_text((state_->verified ? *state_->verified : render::report_of(state_->answer)).json());
  });
}

std::string Answer::text() const {
  return guarded(
      [&] { return (state_->verified ? *state_->verified : render::report_of(state_->answer)).text(false); });
}

std::string Answer::certificate() const {
  return guarded([&] {
    require(state_->answer.evidence.has_value(), "certificate; ask for it in the options");
    return proofs::text_of(state_->answer.evidence->certificate);
  });
}

std::string Answer::proof(bool is_fragment) const {
  return guarded([&] {
    const auto& evidence = state_->answer.evidence;
    require(evidence && evidence->verified.size() == evidence->certificate.proofs.size(),
            "proof; ask for it in the options");
    return render::latex_of(state_->answer, is_fragment);
  });
}

std::string Answer::plot() const {
  return guarded([&] {
    std::optional<std::string> svg = render::svg_of(state_->answer);
    require(svg.has_value(),
            "plot; a whole curve has one, and so have regions and termination if the options ask for it");
    return std::move(*svg);
  });
}

std::string Answer::scheduler() const {
  return guarded([&] {
    require(std::holds_alternative<engine::DeadlineResult>(state_->answer.result), "scheduler; a deadline has one");
    return render::scheduler_file(state_->answer, state_->values);
  });
}

}  // namespace surely::api
