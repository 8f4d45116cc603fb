// The checker prints a certificate's question, so it must refuse whatever in it has not been checked.
#include <doctest/doctest.h>

#include <filesystem>
#include <random>
#include <set>

#include "proofs/certificate/format.hpp"
#include "render/render.hpp"
#include "tests/kit/run.hpp"

namespace surely::proofs {
namespace {

struct Honest {
  std::vector<std::string> call;
  std::set<std::string> may_gain;  // the fields that surely could also have written here

  SharedSource model() const { return std::make_shared<Source>(Source::read(testing::project_path(call[1]))); }
  std::string certificate() const {
    std::vector<std::string> words = call;
    words.insert(words.end(), {"--certificate", testing::scratch_path("honest.cert")});
    REQUIRE(testing::run_surely(words).status == 0);
    return testing::read_file(words.back());
  }
};

const std::vector<Honest> honest_calls{
    {{"termination", "data/walk.ptsv", "--set", "p=2/3"},
     {"exact", "threshold", "time-threshold", "terminating-time-threshold", "tail"}},
    {{"termination", "data/branching.pomc", "--exact"},
     {"exact", "threshold", "time-threshold", "terminating-time-threshold", "tail"}},
    {{"posterior", "data/nand.pomc", "--of", "value"}, {"exact", "of"}},
    {{"check", "data/nand.pomc", "--formula", "F value", "--qualitative"},
     {"qualitative", "formula", "through-automaton"}},
    {{"deadline", "data/send.ppd", "--bound", "9"},
     {"bound", "exact", "threshold", "words", "angelic", "ignore-waits"}},
    {{"deadline", "data/send.ppd", "--bound", "9", "--under", "LR"},
     {"bound", "exact", "threshold", "words", "ignore-waits"}},
    {{"curve", "data/send.ppd", "--running-bound", "9"}, {"bound", "words", "angelic"}},
    {{"regions", "data/walk.ptsv", "--param", "p in [0,1]"}, {"past", "threshold"}},
    {{"regions", "data/walk.ptsv", "--param", "p in [0,1]", "--property", "past"}, {"past"}},
    {{"regions", "data/hare-parametric.ppd", "--bound", "20", "--set", "y1=0"},
     {"bound", "words", "angelic", "ignore-waits", "threshold"}}};

bool is_refused(const SharedSource& model, const Certificate& certificate) {
  try {
    render::report_of(certificate, verify(model, certificate));
    return false;
  } catch (const Rejected&) {
    return true;
  }
}

TEST_CASE("a field that is foreign to the question is refused") {
  for (const Honest& honest : honest_calls) {
    const SharedSource model = honest.model();
    const Certificate original = read_certificate(honest.certificate());
    REQUIRE(!is_refused(model, original));
    const auto try_field = [&](std::string_view name, auto member, const auto& value) {
      Certificate edited = original;
      edited.question.*member = value;
      INFO(honest.call[0], " ", honest.call[1], " with ", name);
      CHECK((honest.may_gain.contains(std::string(name)) || is_refused(model, edited)));
    };
    try_field("bound", &Question::bound, Rational(9));
    for (const auto& [name, member] : format::flags) try_field(name, member, true);
    for (const auto& [name, member] : format::texts) try_field(name, member, "F done");
    for (const auto& [name, member] : format::thresholds) try_field(name, member, Threshold{Relation::less, 2});

    Certificate edited = original;
    edited.question.settings["nobody"] = 1;
    CHECK(is_refused(model, edited));
    for (const char* command : {"simulate", "roots", "", original.question.is_survey() ? "deadline" : "regions"}) {
      edited = original;
      edited.question.command = command;
      CHECK(is_refused(model, edited));
    }
  }
}

TEST_CASE("a survey without samples verifies nothing, and says so") {
  const Honest& regions = honest_calls[7];
  Certificate empty = read_certificate(regions.certificate());
  empty.proofs.clear();
  empty.changes.clear();
  empty.skipped_samples = 3;
  const render::Report report = render::report_of(empty, verify(regions.model(), empty));
  CHECK(!report.complete());
  CHECK(report.text(false).starts_with("Nothing is verified"));
}

// Any exception but these two would reach the user as a bug in surely.
TEST_CASE("a certificate with a word changed, dropped or repeated is accepted, refused or too dear") {
  const std::vector<std::string> odd{"0",    "1",   "-1",   "2",    "7",   "4294967295", "0/1",
                                     "-1p0", "0,0", "1p-9", "\"\"", "qed", "proof"};
  std::mt19937 random(11);
  int refused = 0;
  for (const Honest& honest : honest_calls) {
    const SharedSource model = honest.model();
    const std::string text = honest.certificate();
    for (int trial = 0; trial < 150; ++trial) {
      const std::size_t from = text.find_last_of(" \n", 40 + random() % (text.size() - 41)) + 1;
      const std::string word = text.substr(from, text.find_first_of(" \n", from) - from);
      const std::string other = trial % 8 == 0 ? "" : trial % 8 == 1 ? word + " " + word : odd[random() % odd.size()];
      if (other.size() == 10 && text.substr(0, from).ends_with("bound ")) continue;  // only slow
      const std::string changed = std::string(text).replace(from, word.size(), other);
      CAPTURE(changed);
      try {
        const Certificate certificate = read_certificate(changed);
        refused += is_refused(model, certificate);
      } catch (const Rejected&) {
        ++refused;
      } catch (const LimitReached&) {
        continue;
      }
    }
  }
  CHECK(refused > 1000);
}

}  // namespace
}  // namespace surely::proofs
