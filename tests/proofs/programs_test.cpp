// surely-verify and --proof, as a user meets them.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "tests/kit/run.hpp"

namespace surely::testing {
namespace {

using Words = std::vector<std::string>;

bool has(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

Finished verify(const std::string& model, const std::string& certificate) {
  return run({built_path("surely-verify"), model, certificate, "--json"});
}

nlohmann::json verified(Words call) {
  call.insert(call.end(), {"--certificate", scratch_path("survey.cert")});
  const nlohmann::json answer = ask(call);
  const Finished outcome = verify(call[1], call.back());
  REQUIRE(outcome.status == 0);
  nlohmann::json result = nlohmann::json::parse(outcome.out);
  CHECK(result.at("not_covered") == answer.at("not_covered"));
  return result;
}

std::string proof_of(Words call) {
  std::filesystem::remove(scratch_path("proof.tex"));  // an earlier proof must not pass for this one
  call.insert(call.end(), {"--proof", scratch_path("proof.tex")});
  const Finished outcome = run_surely(call);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  std::string text = read_file(call.back());
  CHECK(std::ranges::count(text, '{') == std::ranges::count(text, '}'));
  CHECK(std::ranges::count(text, '$') % 2 == 0);
  CHECK(std::ranges::all_of(text, [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); }));
  return text;
}

TEST_CASE("the worked example is verified, for its own model only") {
  const Finished outcome = verify("data/walk.ptsv", "data/walk.cert");
  REQUIRE(outcome.status == 0);
  const auto answer = nlohmann::json::parse(outcome.out);
  CHECK(answer["probability"]["exact"] == "1/2");
  CHECK(answer["question"]["set"]["p"] == "2/3");
  const Finished swapped = verify("data/jobs.ptsv", "data/walk.cert");
  CHECK(swapped.status == 1);
  CHECK(!has(swapped.out, "probability"));
  CHECK(verify("data/walk.ptsv", "data/walk.ptsv").status == 1);
  CHECK(verify("data/walk.ptsv", scratch_file("empty.cert", "")).status == 1);
  CHECK(verify("data/walk.ptsv", "data").status == 2);
}

// Each is named after its model, and then its version.
TEST_CASE("the certificates of every release are still verified") {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(project_path("tests/proofs/released"))) {
    const std::filesystem::path model = "data" / entry.path().stem().stem();
    const Finished outcome =
        verify(std::filesystem::exists(project_path(model)) ? model : "tests" / model, entry.path());
    CHECK_MESSAGE(outcome.status == 0, entry.path().string(), outcome.err);
    ++count;
  }
  CHECK(count > 10);
}

// The two results of all() have probabilities of degree 37, which no number field here reaches. Their sum is 1.
TEST_CASE("both programs name a verdict that needed a decomposition") {
  const std::string model = scratch_file("degree.pomc", R"(
    bool r;
    main() { bool c; c = true {1 : 2} false; while (c) { } all(); }
    all() {
      bool c; u6 n;
      c = true {1 : 100} false;
      r = true {2 : 3} false;
      if (c) { r = true; while (r && n < 37) { all(); n = n + 1; } }
    })");
  const std::string path = scratch_path("degree.cert");
  const Finished solving = run({built_path("surely"), model, "--threshold", "= 1/2", "--certificate", path, "--json"});
  const auto answer = nlohmann::json::parse(solving.out);
  CHECK(answer["threshold"] == "yes");
  CHECK(answer["not_covered"] == nlohmann::json{"probability", "threshold"});
  const Finished checking = verify(model, path);
  const auto checked = nlohmann::json::parse(checking.out);
  CHECK(checking.status == 3);
  CHECK(checked["not_covered"] == nlohmann::json{"threshold"});
  CHECK((!checked.contains("threshold") && !checked["probability"].contains("exact")));
  CHECK(encloses(checked["probability"], Rational(1, 2)));
}

TEST_CASE("a certificate that leaves the question open names what is missing") {
  const std::string text = read_file(project_path("data/walk.cert"));
  const std::string path = scratch_file("open.cert", text.substr(0, text.find("claim")) + "precision 64 qed end");
  const Finished outcome = verify("data/walk.ptsv", path);
  CHECK(outcome.status == 3);
  const auto answer = nlohmann::json::parse(outcome.out);
  CHECK(!answer.contains("ast"));
  CHECK(has(answer["not_covered"].dump(), "\"ast\""));
}

TEST_CASE("a survey is certified at its samples and changes, and both programs say that this is all") {
  const Words call{"curve", "data/hare.ppd", "--running-bound", "20", "--schedulers", "words"};
  const nlohmann::json curve = ask(call), checked = verified(call);
  REQUIRE(checked["switches"].size() == curve["switches"].size());
  REQUIRE(checked["samples"].size() == curve["segments"].size());
  CHECK(std::abs(midpoint(checked["switches"][0]) - midpoint(curve["switches"][0])) < 1e-9);
  CHECK(checked["samples"].at(0).at("scheduler") == curve["segments"].at(0).at("scheduler"));
  CHECK(!checked["not_covered"].empty());

  const nlohmann::json walk = verified({"regions", "data/walk.ptsv", "--param", "p in [0,1]", "--property", "past"});
  CHECK(encloses(walk["boundaries"][0], Rational(1) / 2));
  REQUIRE(walk.at("samples").size() >= 2);
  for (const auto& sample : walk["samples"])
    CHECK((sample["holds"] == "yes") == (*Rational::parse(sample["point"]["p"].get<std::string>()) * 2 < 1));
  CHECK(verified({"regions", "data/hare-parametric.ppd", "--bound", "20"})["samples"].size() >= 2);
}

TEST_CASE("a small model gets a proof with short numbers") {
  const std::string exact = proof_of({"termination", "data/walk.ptsv", "--set", "p=2/3"});
  CHECK(has(exact, "\\begin{document}"));
  CHECK(has(exact, "$P = \\tfrac{1}{2}$"));
  CHECK(has(exact, "y = (\\tfrac{1}{2},\\allowbreak \\tfrac{1}{4})"));
  CHECK(has(proof_of({"termination", "data/branching.pomc"}), "$0.61"));
  CHECK(has(proof_of({"termination", "data/branching.pomc", "--exact"}), "\\sqrt{5}"));
  CHECK(has(proof_of({"termination", "data/phases.ptsv"}), "infinite expected time"));
  CHECK(has(proof_of({"check", "data/branching.pomc", "--formula", "F G call"}), "Theorem"));
  CHECK(has(proof_of({"deadline", "data/hare.ppd", "--bound", "20", "--schedulers", "words"}), "prefix"));
  CHECK(has(proof_of({"curve", "data/hare.ppd", "--running-bound", "20"}), "tikzpicture"));
  CHECK(has(proof_of({"regions", "data/walk.ptsv", "--param", "p in [0,1]"}), "tikzpicture"));
}

TEST_CASE("a small temporal proof lists its step chain") {
  const std::string typed = proof_of({"check", "data/retry.pomc", "--formula", "XNd call"});
  CHECK(has(typed, "of type {[}a later child: call]"));
  CHECK(has(typed, "At the start the property holds in $s_{"));
  const std::string product =
      proof_of({"check", "data/walk.ptsv", "--set", "p=2/3", "--formula", "F done", "--method", "automaton"});
  CHECK(has(product, "done; bottom, accepting"));
  CHECK(has(product, "X X; bottom, rejecting"));
}

TEST_CASE("a fragment has no preamble, and text from the model stays text") {
  const std::string model =
      scratch_file("a_b%.ptsv", "// \\input{x} $ & # } \xce\xb1\n" + read_file(project_path("data/walk.ptsv")));
  const std::string text = proof_of({"termination", model, "--fragment"});
  CHECK(has(text, "Theorem"));
  CHECK(!has(text, "\\documentclass"));
  CHECK(!has(text, "\\input"));
  CHECK(!has(text, "a_b"));
  CHECK(run_surely({"termination", model, "--fragment"}).status == 2);
}

}  // namespace
}  // namespace surely::testing
