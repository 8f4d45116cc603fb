#include <fmt/core.h>

#include "proofs/certificate/format.hpp"
#include "proofs/certificate/lines.hpp"
#include "support/progress.hpp"

namespace surely::proofs {
namespace {

class Writer : Lines {
 public:
  std::string write(const Certificate& certificate) && {
    text_ = format::magic;
    put(latest_version);
    line("model", certificate.model);
    write(certificate.question);
    for (const Proof& proof : certificate.proofs) write(proof);
    for (const auto& sides : certificate.changes) {
      line("change");
      for (const Proof& proof : sides) write(proof);
    }
    if (certificate.question.is_survey()) line("skipped", certificate.skipped_samples, certificate.skipped_changes);
    return std::move(text_ += "\nend\n");
  }

 private:
  static std::string quoted(const std::string& text) {
    std::string result = "\"";
    for (const unsigned char c : text) {
      const bool is_plain = c >= ' ' && c < 0x7f && c != '"' && c != '%';
      result += is_plain ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02x}", c);
    }
    return result + '"';
  }

  void write(const Question& question) {
    line("question", question.command);
    line("digits", static_cast<Index>(question.digits));
    for (const auto& [name, value] : question.settings) line("set", quoted(name), value);
    if (question.bound) line("bound", *question.bound);
    for (const auto& [name, text] : format::options_of(question)) text.empty() ? line(name) : line(name, quoted(text));
  }

  void write(const Proof& proof) {
    line("proof");
    for (const auto& [name, value] : proof.point) line("at", quoted(name), value);
    for (const Claim& claim : proof.claims) {
      line("claim", claim.key);
      for (const std::string& word : claim.value) put(word);
    }

    if (proof.tail) line("tail", proof.tail->factor, proof.tail->rate);
    if (proof.precision > 0) line("precision", static_cast<Index>(proof.precision));
    write(proof.steps);
    if (!proof.product_steps.text.empty()) line("product");
    write(proof.product_steps);
    for (const ChoiceWitness& optimum : proof.optima) write(optimum);
    if (proof.reach > 0) line("reach", proof.reach, proof.supermartingale);
    for (const Proof& closure : proof.closures) write(closure);
    if (proof.scheduler) std::visit([&](const auto& scheduler) { write(scheduler); }, *proof.scheduler);
    if (proof.optimality) write(*proof.optimality);
    line("qed");
  }

  void write(const Excerpt& steps) { text_ += steps.text.substr(0, steps.text.find_last_not_of(" \n") + 1); }

  void write(const ChoiceWitness& optimum) {
    line("optimum", optimum.policy, optimum.direction);
    const auto irrational = std::ranges::find_if_not(optimum.lower, &FieldElement::is_rational);
    if (irrational != optimum.lower.end()) put_field(*irrational->field());
    line("below", optimum.lower);
    line("above", optimum.upper);
  }

  void write(const delays::Word& word) { line("word", quoted(word)); }

  void write(const delays::Rules& rules) {
    line("rules");
    for (const delays::Rule& rule : rules) {
      line(rule.takes_right ? "right" : "left", rule.instruction);
      for (const auto& [variable, value] : rule.values) text_ += fmt::format(" value {} {}", variable, value.str());
      if (rule.running_time) text_ += fmt::format(" time {}", *rule.running_time);
      if (!rule.waits) continue;
      text_ += fmt::format(" waits {}", rule.waits->size());
      for (const delays::Wait& wait : *rule.waits) text_ += fmt::format(" {} {}", wait.rate.str(), wait.count);
    }
  }

  void write(const delays::Optimality& optimality) {
    std::string letters;
    for (const bool right : optimality.policy) letters += right ? 'R' : 'L';
    line("optimal", static_cast<Index>(optimality.precision), quoted(letters), optimality.prefixes);
  }
};

}  // namespace

std::string text_of(const Certificate& certificate) {
  const Phase phase("certificate");
  return Writer().write(certificate);
}

}  // namespace surely::proofs
