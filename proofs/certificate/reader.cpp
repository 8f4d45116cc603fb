// Reads a certificate, but for its steps. What only the model can tell is left to the checker.
#include <fmt/core.h>

#include "proofs/certificate/format.hpp"
#include "proofs/certificate/words.hpp"
#include "support/progress.hpp"

namespace surely::proofs {
namespace {

constexpr Index max_digits = 1'000'000, max_precision = 1 << 26;

class Reader : public WordReader {
 public:
  using WordReader::WordReader;

  Certificate certificate() {
    require(accept(format::magic), "this is no certificate of surely");
    version_ = index();
    if (version_ < 1 || version_ > latest_version)
      throw Rejected(
          fmt::format("it has version {}, and this checker reads versions 1 to {}", version_, latest_version));

    Certificate result;
    require(accept("model"), "expected 'model'");
    result.model = word();
    result.question = question();
    while (peek() == "proof") result.proofs.push_back(proof());
    while (accept("change")) result.changes.push_back({proof(), proof()});
    if (accept("skipped")) {
      result.skipped_samples = index();
      result.skipped_changes = index();
    }
    require(word() == "end" && peek().empty(), "expected 'end', and nothing after it");
    return result;
  }

 private:
  Index index_up_to(Index most) {
    const Index number = index();
    require(number >= 1 && number <= most, "a number of digits, bits or states is out of range");
    return number;
  }

  std::string letters() {
    std::string text = quoted();
    require(text.find_first_not_of("LR") == std::string::npos, "expected the letters L and R");
    return text;
  }

  void assign(Assignment& values) {
    const std::string name = quoted();
    require(values.emplace(name, rational()).second, "a name has two values");
  }

  Question question() {
    require(accept("question"), "expected 'question'");
    Question result;
    result.command = word();
    require(accept("digits"), "expected 'digits'");
    result.digits = static_cast<int>(index_up_to(max_digits));
    while (accept("set")) assign(result.settings);
    if (accept("bound")) result.bound = rational();
    for (const auto& [name, member] : format::flags) result.*member = accept(name);
    for (const auto& [name, member] : format::texts) {
      if (accept(name)) require(!(result.*member = quoted()).empty(), "a text of its question is empty");
    }

    for (const auto& [name, member] : format::thresholds) {
      if (accept(name)) require((result.*member = Threshold::parse(quoted())).has_value(), "expected a threshold");
    }
    return result;
  }

  Proof proof(bool is_closure = false) {
    require(accept("proof"), "expected 'proof'");
    Proof result;
    result.version = version_;
    while (accept("at")) assign(result.point);
    while (accept("claim")) {
      Claim& claim = result.claims.emplace_back(Claim{std::string(word()), {std::string(word())}});
      if (claim.value[0] != "yes" && claim.value[0] != "no" && claim.value[0] != "infinite")
        claim.value.emplace_back(word());
    }

    if (accept("tail")) result.tail = TailBound{rational(), rational()};
    if (accept("precision")) {
      result.precision = index_up_to(max_precision);
      WordReader steps(up_to("qed"));
      result.steps = steps.up_to("product");
      if (steps.accept("product")) result.product_steps = steps.rest();
    } else if (peek() == "optimum") {
      while (accept("optimum")) result.optima.push_back(optimum());
    } else if (!is_closure && accept("reach")) {
      result.reach = index_up_to(Unfolder::max_reach);
      result.supermartingale = list([&] { return rational(); });
      while (peek() == "proof") result.closures.push_back(proof(true));
    } else {
      result.scheduler = accept("word") ? delays::Scheduler(letters()) : rules();
      if (accept("optimal")) result.optimality = optimality();
    }
    require(word() == "qed", "expected 'qed'");
    return result;
  }

  ChoiceWitness optimum() {
    ChoiceWitness result{list([&] { return index(); })};
    result.direction = list([&] { return rational(); });
    const Field own = accept("field") ? field() : nullptr;
    for (const auto& [keyword, bounds] : {std::pair("below", &result.lower), std::pair("above", &result.upper)}) {
      require(accept(keyword), "expected 'below', and then 'above'");
      *bounds = list([&] { return element(own); });
    }
    return result;
  }

  delays::Rules rules() {
    require(accept("rules"), "expected 'precision', 'optimum', 'reach', 'word' or 'rules'");
    delays::Rules result;
    while (peek() == "left" || peek() == "right") {
      delays::Rule& rule = result.emplace_back();
      rule.takes_right = word() == "right";
      rule.instruction = index();
      while (accept("value")) rule.values.push_back({index(), integer_of(word(), 10)});
      if (accept("time")) rule.running_time = index();
      if (accept("waits")) rule.waits = list([&] { return delays::Wait{rational(), index()}; });
    }
    return result;
  }

  delays::Optimality optimality() {
    delays::Optimality result;
    result.precision = index_up_to(max_precision);
    for (const char letter : letters()) result.policy.push_back(letter == 'R');
    result.prefixes = list([&] { return index(); });
    return result;
  }

  Version version_ = latest_version;
};

}  // namespace

Certificate read_certificate(std::string text) {
  const Phase phase("reading");
  Reader reader(Excerpt::of(std::move(text)));
  try {
    return reader.certificate();
  } catch (const Rejected& fault) {
    throw reader.located(fault);
  }
}

}  // namespace surely::proofs
