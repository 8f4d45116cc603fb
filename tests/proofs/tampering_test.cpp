// Tries to fool the checker. A changed certificate may still be accepted, but only for an answer that is true.
#include <doctest/doctest.h>

#include <algorithm>
#include <filesystem>
#include <random>
#include <sstream>

#include "proofs/certificate/step_reader.hpp"
#include "proofs/checker/verify.hpp"
#include "tests/kit/families.hpp"
#include "tests/kit/run.hpp"

namespace surely::proofs {
namespace {

using namespace testing;
using Words = std::vector<std::string>;

struct Sample {
  SharedSource model;
  std::string text;

  explicit Sample(Words call)
      : model(std::make_shared<Source>(Source::read(std::filesystem::path(project_path("")) / call[1]))) {
    call.insert(call.end(), {"--certificate", scratch_path("sample.cert")});
    REQUIRE(run_surely(call).status == 0);
    text = read_file(call.back());
  }

  Certificate certificate() const { return read_certificate(text); }
};

const std::vector<Sample>& samples() {
  static const std::vector<Sample> all{
      Sample({"termination", "data/walk.ptsv"}),
      Sample({"termination", "data/walk.ptsv", "--set", "p=2/3", "--threshold", "= 1/2"}),
      Sample({"termination", "data/walk.ptsv", "--set", "p=1/3", "--time-threshold", "< 3"}),
      Sample({"termination", "data/branching.pomc"}),
      Sample({"termination", "data/branching.pomc", "--exact"}),
      Sample({"termination", "data/phases.ptsv"}),
      Sample({"termination", "data/wrappers.ptsv", "--exact"}),
      Sample({"posterior", "data/nand.pomc", "--of", "value"}),
      Sample({"check", "data/branching.pomc", "--formula", "F G call"}),
      Sample({"check", "data/nand.pomc", "--formula", "F (ret And main And value)", "--method", "automaton"}),
      Sample({"deadline", "data/hare.ppd", "--bound", "21"}),
      Sample({"deadline", "data/hare.ppd", "--bound", "24", "--schedulers", "words", "--angelic"}),
      Sample({"deadline", "data/hare-observe.ppd", "--bound", "22", "--threshold", "< 1/100"}),
      Sample({"deadline", "data/hare.ppd", "--bound", "36", "--schedulers", "words"}),
      Sample({"termination", "data/retry-cost.pomc", "--moments", "2", "--within", "9", "--quantile", "0.9"}),
      Sample({"termination", "data/branching.pomc", "--moments", "2", "--quantile", "0.6", "--tail"}),
      Sample({"termination",
              scratch_file("leaves.pomc",
                           "f() { bool b; b = true {1 : 2} false; if (b) { f(); f(); } else { tick(1); } }")}),
      Sample({"termination", "data/walk.pgcl"}),
      Sample({"posterior", "data/walk.pgcl", "--of", "rounds", "--outcomes", "3"}),
      Sample({"termination", "data/steer.pgcl"}),
      Sample({"termination", "data/steer.pgcl", "--set", "up=2"}),
      Sample({"termination", "data/steer.pgcl", "--set", "up=3", "--exact"}),
      Sample({"termination", "data/steer.pgcl", "--set", "up=3", "--angelic"}),
      Sample({"termination", scratch_file("large.pomc", families::many_components(800))})};
  return all;
}

bool has_substitution(const Sample& sample) { return sample.text.find("substitute") != std::string::npos; }

// Why it is refused; empty if it is accepted.
std::string refusal(const SharedSource& model, const Certificate& certificate) {
  try {
    verify(model, certificate);
    return "";
  } catch (const Rejected& fault) {
    return fault.what();
  }
}

bool agrees(const Finding& found, const Finding& truth) {
  if (const auto* verdict = std::get_if<Verdict>(&found.value))
    return *verdict == Verdict::undecided || *verdict == std::get<Verdict>(truth.value);
  const Number &number = std::get<Number>(found.value), &true_number = std::get<Number>(truth.value);
  const Enclosure *bounds = enclosure_of(number), *true_bounds = enclosure_of(true_number);
  if (!bounds || !true_bounds) return std::holds_alternative<Unknown>(number) || (!bounds && !true_bounds);
  return bounds->lower <= true_bounds->upper && true_bounds->lower <= bounds->upper;
}

// Without claims, nothing but the steps can stop it. Gives whether it was accepted.
bool accepts_only_truth(const SharedSource& model, Certificate forged, const Verified& truth) {
  forged.model = fingerprint(*model);
  for (Proof& proof : forged.proofs) proof.claims.clear();
  if (!refusal(model, forged).empty()) return false;
  if (forged.proofs[0].scheduler && !forged.proofs[0].optimality) return true;  // a value that nobody calls optimal
  const Verified answer = verify(model, forged)[0];
  for (const Finding& finding : answer.findings) {
    INFO(finding.key, " in\n", text_of(forged));
    CHECK((truth.findings.find(finding.key) && agrees(finding, *truth.findings.find(finding.key))));
  }
  return true;
}

// Changes a character, or drops, repeats or moves a line, after the question.
std::string tampered(const std::string& text, std::mt19937& random) {
  Words lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  const std::size_t first = std::ranges::find_if(lines,
                                                 [](const std::string& line) {
                                                   return line.starts_with("precision") || line == "rules" ||
                                                          line.starts_with("word ") || line.starts_with("optimum") ||
                                                          line.starts_with("reach");
                                                 }) -
                            lines.begin();
  const auto any = [&] { return first + random() % (lines.size() - 2 - first); };
  const std::size_t chosen = any(), other = any();
  std::string& line = lines[chosen];
  const std::size_t at = random() % line.size();
  switch (random() % 8) {
    case 0:
      line.clear();
      break;
    case 1:
      line += "\n" + lines[other];
      break;
    case 2:
      std::swap(line, lines[other]);
      break;
    case 3:
      line = line.starts_with("left") ? "right" + line.substr(4) : line.insert(at, "-");
      break;
    default:
      line[at] = line[at] == 'L' ? 'R' : line[at] == 'R' ? 'L' : static_cast<char>('0' + random() % 10);
  }
  std::string result;
  for (const std::string& each : lines) result += each + "\n";
  return result;
}

// Steps by hand about the walk x1 = p x2 + (1 - p) x3, x2 = x1^2, x3 = 1, whose component 2 is (x1, x2).
std::string refusal_of_steps(const std::string& p, const std::string& steps) {
  const SharedSource& walk = samples()[0].model;
  try {
    return refusal(walk,
                   read_certificate("surely-certificate 1 model " + fingerprint(*walk) +
                                    " question termination digits 3 set \"p\" " + p +
                                    " proof precision 64 solution 1 1 1 0 between 3 1p0 1p0 " + steps + " qed end"));
  } catch (const Rejected& fault) {
    return fault.what();
  }
}

TEST_CASE("a certificate is accepted, and survives being read and written") {
  for (const Sample& sample : samples()) {
    CHECK(refusal(sample.model, sample.certificate()) == "");
    CHECK(text_of(sample.certificate()) == sample.text);
  }
}

TEST_CASE("a certificate has the latest version, and a later version is refused") {
  CHECK(samples().front().text.starts_with("surely-certificate 3\n"));
  CHECK((has_substitution(samples().back()) && samples().back().text.starts_with("surely-certificate 3\n")));
  std::string later = samples().front().text;
  later[later.find('3')] = '4';
  CHECK_THROWS_WITH(read_certificate(later), doctest::Contains("version 4"));
}

TEST_CASE("random changes prove nothing false") {
  std::mt19937 random(8);
  int refused = 0, tried = 0;
  for (const Sample& sample : samples()) {
    const Verified truth = verify(sample.model, sample.certificate())[0];
    for (int round = 0; round < 150; ++round, ++tried) {
      try {
        refused += !accepts_only_truth(sample.model, read_certificate(tampered(sample.text, random)), truth);
      } catch (const Rejected&) {
        ++refused;
      }
    }
  }
  CHECK(refused > tried / 2);
  CHECK(refused < tried);  // or no answer was compared with the truth
}

TEST_CASE("the proof about a finite part stands only whole") {
  const Sample sample({"termination", "data/plane.pgcl", "--digits", "3"});
  const Verified truth = verify(sample.model, sample.certificate())[0];
  const auto is_accepted = [&](const std::function<void(Proof&)>& change) {
    Certificate forged = sample.certificate();
    change(forged.proofs[0]);
    return accepts_only_truth(sample.model, forged, truth);
  };
  CHECK(is_accepted([](Proof&) {}));
  CHECK(!is_accepted([](Proof& proof) { proof.reach *= 2; }));
  CHECK(!is_accepted([](Proof& proof) { proof.closures.pop_back(); }));
  CHECK(!is_accepted([](Proof& proof) { std::swap(proof.closures[0], proof.closures[1]); }));
  CHECK(!is_accepted([](Proof& proof) { proof.supermartingale.clear(); }));
  CHECK(!is_accepted([](Proof& proof) {
    for (Rational& number : proof.supermartingale) number /= 2;
  }));
}

TEST_CASE("an optimum is refused for the other adversary, and with any bound moved across it") {
  const Sample sample({"termination", "data/steer.pgcl"});
  Certificate other = sample.certificate();
  other.question.angelic = true;
  CHECK(refusal(sample.model, other) == "the bounds of an optimum do not hold");

  const ChoiceWitness honest = sample.certificate().proofs[0].optima.at(1);
  for (std::size_t variable = 0; variable < honest.lower.size(); ++variable) {
    for (const bool is_upper : {false, true}) {
      Certificate forged = sample.certificate();
      ChoiceWitness& witness = forged.proofs[0].optima[1];
      if (honest.lower[variable].is_zero()) continue;
      (is_upper ? witness.upper : witness.lower)[variable] += Rational(is_upper ? -1 : 1, 1000);
      CHECK(refusal(sample.model, forged) == "the bounds of an optimum do not hold");
    }
  }
}

TEST_CASE("a bound that is moved past the other side is refused") {
  int moved = 0;
  for (const Sample& sample : samples()) {
    Witnesses honest;
    StepReader(sample.certificate().proofs[0].steps).read([&](const auto& step) {
      if constexpr (std::is_convertible_v<decltype(step), witness::Step>) honest.push_back(step);
    });
    for (std::size_t i = 0; !has_substitution(sample) && i < std::min<std::size_t>(honest.size(), 30); ++i) {
      Witnesses steps = honest;
      auto* lower = std::get_if<witness::Lower>(&steps[i]);
      auto* upper = std::get_if<witness::Upper>(&steps[i]);
      Dyadic* bound = lower ? &lower->values[0] : upper ? &upper->values[0] : nullptr;
      if (!bound || bound->sign() == 0) continue;
      arf_mul(bound->get(), bound->get(), Dyadic::from(lower ? 1.0001L : 0.9999L).get(), 64, ARF_RND_NEAR);
      Certificate forged = sample.certificate();
      forged.proofs[0].steps = text_of(steps, System());
      CHECK(refusal(sample.model, forged).starts_with("step " + std::to_string(i + 1) + ":"));
      ++moved;
    }
  }
  CHECK(moved > 30);
}

TEST_CASE("a flipped verdict or a shifted claim is refused") {
  for (const Sample& sample : samples()) {
    CHECK(!sample.certificate().proofs[0].claims.empty());
    for (std::size_t i = 0; i < sample.certificate().proofs[0].claims.size(); ++i) {
      Certificate forged = sample.certificate();
      Words& value = forged.proofs[0].claims[i].value;
      const Rational above = value.size() == 2 ? *Rational::parse(value[1]) + *Rational::parse("1e-30") : 0;
      value = value.size() == 2        ? Words{above.str(), "1e9"}
              : value[0] == "infinite" ? Words{"0", "1e9"}
                                       : Words{value[0] == "yes" ? "no" : "yes"};
      CHECK(refusal(sample.model, forged).find("does not follow") != std::string::npos);
    }
  }
}

TEST_CASE("the proof of one question gives nothing false about another model or question") {
  for (const Sample& sample : samples()) {
    const Verified truth = verify(sample.model, sample.certificate())[0];
    for (const Sample& other : samples()) {
      if (other.model->text() != sample.model->text())
        CHECK(refusal(sample.model, other.certificate()).find("another model") != std::string::npos);
      Certificate forged = other.certificate();
      forged.question = sample.certificate().question;
      CHECK((accepts_only_truth(sample.model, forged, truth) || &other != &sample));
    }
  }
}

TEST_CASE("a tail bound that is better than its steps, or not asked for, is refused") {
  const Sample& sample =
      *std::ranges::find_if(samples(), [](const Sample& each) { return each.certificate().question.tail; });
  const TailBound honest = sample.certificate().proofs[0].tail.value();
  const auto refuses = [&](const TailBound& bound, bool is_asked = true) {
    Certificate forged = sample.certificate();
    forged.question.tail = is_asked;
    forged.proofs[0].claims.clear();
    forged.proofs[0].tail = bound;
    return !refusal(sample.model, forged).empty();
  };
  CHECK(!refuses({honest.factor * 2, honest.rate}));
  CHECK(refuses(honest, false));
  for (const Rational& factor : {honest.factor * Rational(49, 50), Rational(-1)}) CHECK(refuses({factor, honest.rate}));
  for (const Rational& rate :
       {honest.rate * Rational(999, 1000), Rational(0), Rational(-1, 2), Rational(1), Rational(2)})
    CHECK(refuses({honest.factor, rate}));
}

TEST_CASE("a certificate that is cut short anywhere is refused") {
  for (const Sample* sample : {&samples()[4], &samples()[10]}) {
    for (std::size_t length = 0; length + 1 < sample->text.size(); ++length)
      CHECK_THROWS_AS(read_certificate(sample->text.substr(0, length)), Rejected);
  }
}

TEST_CASE("forged steps are refused, each for its own reason") {
  const std::vector<std::array<const char*, 3>> forgeries{
      {"2/3", "solution 2 2 1/2 1/4 2 1 5/4", ""},
      {"2/3", "solution 2 2 1 1 2 1 3/2", "may not be the least"},
      {"2/3", "solution 2 2 1 1 2 0 0", "not positive"},
      {"2/3", "solution 2 2 1 1 2 -1 -2", "not positive"},
      {"2/3", "solution 2 2 1 1 0", "wrong length"},
      {"2/3", "solution 2 1 1/2 1 1", "one value for each"},
      {"2/3", "solution 0 1 2 0", "no such component"},
      {"2/3", "solution 4 1 1 0", "not proved"},
      {"3/4", "lower 2 1 2 2 1p0 1p0 0", "needs a direction"},
      {"3/4", "lower 2 1 2 2 1p0 1p0 2 1p0 1p1", "v < v fails"},
      {"2/3", "lower 2 1 2 2 0p0 0p0 0", ""},
      {"2/3", "lower 1 0 1 1p0 0", "no such variable"},
      {"2/3", "upper 1 4294967295 1 1p0", "no such variable"},
      {"2/3", "upper 2 1 1 2 1p0 0p0", "twice"},
      {"2/3", "upper 2 1 2 2 -1p0 1p0", "negative"},
      {"2/3", "upper 1 1 1 1p0", "f(u) <= u fails"},
      {"2/3", "upper 2 1 2 2 1p-99999999999999999999999 0p0", "f(u) <= u fails"},
      {"2/3", "substitute 53 4 1 2 1 2", ""},
      {"2/3", "substitute 53 1 0", "no such variable"},
      {"2/3", "substitute 53 1 4", "no such variable"},
      {"2/3", "products 1", "expected a step"},
      {"2/3", "substitute 0 1 1", "from 1 to 64 bits"},
      {"2/3", "substitute 65 1 1", "from 1 to 64 bits"},
      {"1/2", "upper 2 1 2 2 1p0 1p0 substitute 1 4 2 1 2 1 deficit 0", "may reach the cap"},
      {"2/3", "budget 1 1p-1", "leaves more"},
      {"2/3", "remainder 0 1", "not proved to return"},
      {"3/4", "upper 2 1 2 2 1p0 1p0 contraction 0 2 1p0 1p1", "M r < r fails"},
      {"2/3", "martingale 0 4 0 1 2 1", "no martingale"},
      {"1/2", "upper 2 1 2 2 1p0 1p0 deficit 0", "may reach the cap"},
      {"1/2", "upper 2 1 2 2 1p0 1p0 contraction 0 2 1p0 1p1", "M r < r fails"},
      {"1/3", "martingale 0 4 0 0 0 0", "no martingale"},
      {"2/3", "counter 0 remainder 0 1", "does not return"},
      {"1/3", "counter 2", "already decided"},
      {"1/3", "balance 0", "not proved"},
      {"1/3", "deficit 77", "no such position"},
      {"1/3", "field 3 -1 0 1 1", "reducible"},
      {"1/3", "field 3 1 0 1 0", "no such real root"},
      {"1/3", "solution 2 2 0,1 1 0", "too many coefficients"}};
  for (const auto& forgery : forgeries) {
    const std::string found = refusal_of_steps(forgery[0], forgery[1]), expected = forgery[2];
    INFO(std::string(forgery[1]), ": ", found);
    CHECK((expected.empty() ? found.empty() : found.find(expected) != std::string::npos));
  }
}

TEST_CASE("a larger field must hold the old generator, and not its conjugate") {
  const Sample& golden = samples()[4];
  const auto extended = [&](const std::string& image) {
    return read_certificate(golden.text.substr(0, golden.text.rfind("qed")) + "field 3 -5 0 1 1 " + image + " qed end");
  };
  CHECK(refusal(golden.model, extended("-1/2,1/2")) == "");
  CHECK(refusal(golden.model, extended("-1/2,-1/2")).find("old field's generator") != std::string::npos);
}

TEST_CASE("a scheduler that is not optimal is refused, whatever hints it borrows") {
  for (const char* schedulers : {"history", "words"}) {
    const Sample least({"deadline", "data/hare.ppd", "--bound", "24", "--schedulers", schedulers});
    const Sample most({"deadline", "data/hare.ppd", "--bound", "24", "--schedulers", schedulers, "--angelic"});
    Certificate forged = most.certificate();
    forged.question.angelic = false;
    CHECK(refusal(least.model, forged).find("worse branch") != std::string::npos);
    forged.proofs[0].optimality = least.certificate().proofs[0].optimality;
    CHECK(refusal(least.model, forged).find("better") != std::string::npos);
    if (!forged.question.words) continue;
    for (const std::vector<Index>& prefixes : {std::vector<Index>{}, {0}, {0, 2, 2}, {2}, {0, 3, 0, 2, 2}, {0, 3, 3}}) {
      forged.proofs[0].optimality->prefixes = prefixes;
      CHECK(refusal(least.model, forged) != "");
    }
  }
}

TEST_CASE("a switch or a boundary that is moved is refused") {
  for (const Sample& survey : {Sample({"curve", "data/hare.ppd", "--running-bound", "20", "--schedulers", "words"}),
                               Sample({"regions", "data/walk.ptsv", "--param", "p in [0,1]"})}) {
    Certificate forged = survey.certificate();
    REQUIRE(!forged.changes.empty());
    CHECK(refusal(survey.model, forged) == "");
    forged.changes[0][1] = forged.changes[0][0];
    forged.changes[0][0].point.begin()->second -= *Rational::parse("1e-40");
    CHECK(refusal(survey.model, forged) != "");
    forged = survey.certificate();
    std::swap(forged.proofs.front().point, forged.proofs.back().point);
    CHECK(refusal(survey.model, forged) != "");
  }
}

}  // namespace
}  // namespace surely::proofs
