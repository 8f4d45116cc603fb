// Reads the text of a certificate, which may be hostile. What only the model can tell is left to the checker.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "proofs/certificate/format.hpp"
#include "support/progress.hpp"

namespace surely::proofs {
namespace {

constexpr Index max_digits = 1'000'000, max_precision = 1 << 26, max_degree = 128;

template <class Number>
bool parse_whole(std::string_view text, Number& number, int base) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc() && end == text.data() + text.size();
}

Integer integer_of(std::string_view text, int base) {
  if (slong small = 0; parse_whole(text, small, base)) return small;
  Integer number;
  require(!text.empty() && text.find_first_not_of("-0123456789abcdef") == std::string_view::npos &&
              fmpz_set_str(number.get(), std::string(text).c_str(), base) == 0,
          "expected an integer");
  return number;
}

Rational rational_of(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return integer_of(text, 10);
  const Integer denominator = integer_of(text.substr(slash + 1), 10);
  require(denominator.sign() > 0, "a denominator must be positive");
  return {integer_of(text.substr(0, slash), 10), denominator};
}

class Reader {
 public:
  explicit Reader(std::string_view text) : text_(text) { advance(); }

  std::size_t line() const { return 1 + std::count(text_.begin(), text_.begin() + taken_, '\n'); }

  Certificate certificate() {
    require(accept(format::magic), "this is no certificate of surely");
    if (const Index version = index(); version != format::version)
      throw Rejected(fmt::format("it has version {}, and this checker reads version {}", version, format::version));
    Certificate result;
    require(accept("model"), "expected 'model'");
    result.model = word();
    result.question = question();
    while (next_ == "proof") result.proofs.push_back(proof());
    while (accept("change")) result.changes.push_back({proof(), proof()});
    if (accept("skipped")) {
      result.skipped_samples = index();
      result.skipped_changes = index();
    }
    require(word() == "end" && next_.empty(), "expected 'end', and nothing after it");
    return result;
  }

 private:
  void advance() {
    const auto is_space = [](char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; };
    taken_ = end_;
    while (end_ < text_.size() && is_space(text_[end_])) ++end_;
    const std::size_t begin = end_;
    if (end_ < text_.size() && text_[end_] == '"') end_ = std::min(text_.find('"', end_ + 1), text_.size());
    while (end_ < text_.size() && !is_space(text_[end_])) ++end_;
    next_ = text_.substr(begin, end_ - begin);
  }

  std::string_view word() {
    const std::string_view result = next_;
    require(!result.empty(), "it is cut short");
    advance();
    return result;
  }

  bool accept(std::string_view keyword) { return next_ == keyword && !word().empty(); }

  Index index() {
    Index number = 0;
    require(parse_whole(word(), number, 10), "expected a whole number below 2^32");
    return number;
  }

  Index index_up_to(Index most) {
    const Index number = index();
    require(number >= 1 && number <= most, "a number of digits or bits is out of range");
    return number;
  }

  Rational rational() { return rational_of(word()); }

  Dyadic dyadic() {
    const std::string_view text = word();
    const std::size_t mark = text.find('p');
    require(mark != std::string_view::npos, "expected a bound such as 1fp-5");
    Dyadic number;
    arf_set_fmpz_2exp(number.get(), integer_of(text.substr(0, mark), 16).get(),
                      integer_of(text.substr(mark + 1), 10).get());
    return number;
  }

  FieldElement element() {
    const std::string_view text = word();
    std::vector<Rational> coefficients;
    for (std::size_t begin = 0, end = 0; end < text.size(); begin = end + 1) {
      end = std::min(text.find(',', begin), text.size());
      coefficients.push_back(rational_of(text.substr(begin, end - begin)));
    }
    require(std::ssize(coefficients) <= (field_ ? field_->degree() : 1), "a number has too many coefficients");
    return coefficients.size() == 1 ? FieldElement(coefficients[0]) : FieldElement(field_, coefficients);
  }

  std::string quoted() {
    const std::string_view text = word();
    require(text.size() >= 2 && text.front() == '"' && text.back() == '"', "expected text in quotes");
    std::string result;
    for (std::size_t i = 1; i + 1 < text.size(); ++i) {
      auto byte = static_cast<unsigned char>(text[i]);
      if (byte == '%') {
        require(parse_whole(text.substr(i + 1, 2), byte, 16), "expected two hexadecimal digits after '%'");
        i += 2;
      }
      result += static_cast<char>(byte);
    }
    return result;
  }

  std::string letters() {
    std::string text = quoted();
    require(text.find_first_not_of("LR") == std::string::npos, "expected the letters L and R");
    return text;
  }

  template <class Item>
  std::vector<Item> list(Item (Reader::*item)()) {
    std::vector<Item> items;
    for (Index count = index(); count > 0; --count) items.push_back((this->*item)());
    return items;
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
    for (const auto& [name, member] : format::texts) result.*member = accept(name) ? quoted() : "";
    for (const auto& [name, member] : format::thresholds) {
      if (accept(name)) require((result.*member = Threshold::parse(quoted())).has_value(), "expected a threshold");
    }
    return result;
  }

  Proof proof() {
    require(accept("proof"), "expected 'proof'");
    Proof result;
    while (accept("at")) assign(result.point);
    while (accept("claim")) {
      Claim& claim = result.claims.emplace_back(Claim{std::string(word()), {std::string(word())}});
      if (claim.value[0] != "yes" && claim.value[0] != "no" && claim.value[0] != "infinite")
        claim.value.emplace_back(word());
    }
    if (accept("precision")) {
      result.precision = index_up_to(max_precision);
      result.steps = steps();
      if (accept("product")) result.product_steps = steps();
    } else {
      result.scheduler = accept("word") ? delays::Scheduler(letters()) : rules();
      if (accept("optimal")) result.optimality = optimality();
    }
    require(word() == "qed", "expected a step or 'qed'");
    return result;
  }

  Witnesses steps() {
    field_ = nullptr;
    for (Witnesses result;;) {
      if (accept("between")) {
        const Variable variable = index();
        result.emplace_back(witness::Lower{{variable}, {dyadic()}, {}});
        result.emplace_back(witness::Upper{{variable}, {dyadic()}});
      } else if (accept("lower")) {
        result.emplace_back(witness::Lower{list(&Reader::index), list(&Reader::dyadic), list(&Reader::dyadic)});
      } else if (accept("upper")) {
        result.emplace_back(witness::Upper{list(&Reader::index), list(&Reader::dyadic)});
      } else if (accept("budget")) {
        result.emplace_back(witness::Budget{index(), dyadic()});
      } else if (accept("solution")) {
        result.emplace_back(witness::Solution{index(), list(&Reader::element), list(&Reader::element)});
      } else if (accept("field")) {
        if (std::exchange(field_, field())) result.emplace_back(witness::Extension{element()});
      } else if (accept("deficit")) {
        result.emplace_back(witness::Deficit{index()});
      } else if (accept("balance")) {
        result.emplace_back(witness::Balance{index()});
      } else if (accept("contraction")) {
        result.emplace_back(witness::Contraction{index(), list(&Reader::dyadic)});
      } else if (accept("martingale")) {
        result.emplace_back(witness::Martingale{index(), list(&Reader::rational)});
      } else if (accept("counter")) {
        result.emplace_back(witness::Counter{index()});
      } else if (accept("remainder")) {
        result.emplace_back(witness::Remainder{index(), index()});
      } else {
        return result;
      }
    }
  }

  Field field() {
    const RationalPolynomial polynomial(list(&Reader::rational));
    require(polynomial.degree() >= 2 && polynomial.degree() <= max_degree, "a field has a degree from 2 to 128");
    const std::vector<RealAlgebraic> roots = RealAlgebraic::roots(polynomial);
    const Index root = index();
    require(root < roots.size(), "the polynomial of a field has no such real root");
    require(roots[root].degree() == polynomial.degree(), "the polynomial of a field is reducible");
    return field_of(roots[root]);
  }

  delays::Rules rules() {
    require(accept("rules"), "expected 'precision', 'word' or 'rules'");
    delays::Rules result;
    while (next_ == "left" || next_ == "right") {
      delays::Rule& rule = result.emplace_back();
      rule.takes_right = word() == "right";
      rule.instruction = index();
      while (accept("value")) rule.values.push_back({index(), integer_of(word(), 10)});
      if (accept("time")) rule.running_time = index();
      if (accept("waits")) rule.waits = list(&Reader::wait);
    }
    return result;
  }

  delays::Wait wait() { return {rational(), index()}; }

  delays::Optimality optimality() {
    delays::Optimality result;
    result.precision = index_up_to(max_precision);
    for (const char letter : letters()) result.policy.push_back(letter == 'R');
    result.prefixes = list(&Reader::index);
    return result;
  }

  std::string_view text_, next_;
  std::size_t taken_ = 0, end_ = 0;  // where the last word ends, and where the next does
  Field field_;
};

}  // namespace

Certificate read_certificate(std::string_view text) {
  const Phase phase("reading");
  Reader reader(text);
  try {
    return reader.certificate();
  } catch (const Rejected& fault) {
    throw Rejected(fmt::format("line {}: {}", reader.line(), fault.what()));
  }
}

}  // namespace surely::proofs
