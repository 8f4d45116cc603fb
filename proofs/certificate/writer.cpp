#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "proofs/certificate/format.hpp"
#include "support/progress.hpp"

namespace surely::proofs {
namespace {

class Writer {
 public:
  std::string write(const Certificate& certificate) && {
    text_ = format::magic;
    put(format::version);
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
  template <class... Items>
  void line(std::string_view keyword, const Items&... items) {
    (text_ += '\n') += keyword;
    (put(items), ...);
  }

  void append(slong number, int base) {
    std::array<char, 24> digits{};
    text_.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number, base).ptr);
  }

  void append(const Integer& number, int base) {
    if (const auto small = number.small()) return append(*small, base);
    std::string digits(fmpz_sizeinbase(number.get(), base) + 2, '\0');
    text_ += fmpz_get_str(digits.data(), base, number.get());
  }

  void put(const std::string& word) { (text_ += ' ') += word; }
  void put(const Rational& number) { put(number.str()); }
  void put(Index number) {
    text_ += ' ';
    append(slong{number}, 10);
  }

  void put(const Dyadic& number) {
    Integer mantissa, exponent;
    arf_get_fmpz_2exp(mantissa.get(), exponent.get(), number.get());
    text_ += ' ';
    append(mantissa, 16);
    text_ += 'p';
    append(exponent, 10);
  }

  void put(const FieldElement& element) {
    char separator = ' ';
    for (const Rational& coefficient : element.coefficients())
      (text_ += std::exchange(separator, ',')) += coefficient.str();
  }

  template <class Item>
  void put(const std::vector<Item>& items) {
    put(static_cast<Index>(items.size()));
    for (const Item& item : items) put(item);
  }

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
    for (const auto& [name, member] : format::flags) {
      if (question.*member) line(name);
    }
    for (const auto& [name, member] : format::texts) {
      if (!(question.*member).empty()) line(name, quoted(question.*member));
    }
    for (const auto& [name, member] : format::thresholds) {
      if (question.*member) line(name, quoted((question.*member)->str()));
    }
  }

  void write(const Proof& proof) {
    line("proof");
    for (const auto& [name, value] : proof.point) line("at", quoted(name), value);
    for (const Claim& claim : proof.claims) {
      line("claim", claim.key);
      for (const std::string& word : claim.value) put(word);
    }
    if (proof.precision > 0) line("precision", static_cast<Index>(proof.precision));
    write(proof.steps);
    if (!proof.product_steps.empty()) line("product");
    write(proof.product_steps);
    if (proof.scheduler) std::visit([&](const auto& scheduler) { write(scheduler); }, *proof.scheduler);
    if (proof.optimality) write(*proof.optimality);
    line("qed");
  }

  void write(const Witnesses& steps) {
    field_ = nullptr;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const auto* lower = std::get_if<witness::Lower>(&steps[i]);
      const auto* upper = lower && i + 1 < steps.size() ? std::get_if<witness::Upper>(&steps[i + 1]) : nullptr;
      if (upper && lower->variables.size() == 1 && lower->direction.empty() && lower->variables == upper->variables) {
        line("between", lower->variables[0], lower->values[0], upper->values[0]);
        ++i;
      } else {
        std::visit([&](const auto& step) { write(step); }, steps[i]);
      }
    }
  }

  void write(const witness::Lower& step) { line("lower", step.variables, step.values, step.direction); }
  void write(const witness::Upper& step) { line("upper", step.variables, step.values); }
  void write(const witness::Budget& step) { line("budget", step.variable, step.value); }
  void write(const witness::Deficit& step) { line("deficit", step.position); }
  void write(const witness::Balance& step) { line("balance", step.position); }
  void write(const witness::Contraction& step) { line("contraction", step.position, step.ranks); }
  void write(const witness::Martingale& step) { line("martingale", step.position, step.potentials); }
  void write(const witness::Counter& step) { line("counter", step.position); }
  void write(const witness::Remainder& step) { line("remainder", step.position, step.variable); }

  void write(const witness::Solution& step) {
    for (const auto* elements : {&step.values, &step.direction}) {
      for (const FieldElement& element : *elements) {
        if (!field_ && !element.is_rational()) enter(element.field());
      }
    }
    line("solution", step.component, step.values, step.direction);
  }

  void write(const witness::Extension& step) {
    if (!field_) return;
    enter(step.old_generator.field());
    put(step.old_generator);
  }

  void enter(const Field& field) {
    field_ = field;
    const std::vector<RealAlgebraic> roots = RealAlgebraic::roots(field->modulus());
    line("field", field->modulus().coefficients(),
         static_cast<Index>(std::ranges::find(roots, field->generator()) - roots.begin()));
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

  std::string text_;
  Field field_;
};

}  // namespace

std::string text_of(const Certificate& certificate) {
  const Phase phase("certificate");
  return Writer().write(certificate);
}

}  // namespace surely::proofs
