#include "tests/kit/checked.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <filesystem>

#include "algebra/ball.hpp"

namespace surely::testing {
namespace {

using Words = std::vector<std::string>;

bool is_among(const std::string& word, const Words& words) { return std::ranges::count(words, word) > 0; }

// In balls, because an exponent may be too large for a fraction.
bool is_above(const std::string& a, const std::string& b) {
  const auto precision = static_cast<Precision>(64 + 4 * (a.size() + b.size()));
  Ball x, y;
  REQUIRE((arb_set_str(x.get(), a.c_str(), precision) == 0 && arb_set_str(y.get(), b.c_str(), precision) == 0));
  return arb_gt(x.get(), y.get());
}

void check_agreement(const nlohmann::json& solved, const nlohmann::json& verified) {
  if (solved.is_array() && solved.size() == verified.size()) {
    for (std::size_t i = 0; i < solved.size(); ++i) check_agreement(solved[i], verified[i]);
  } else if (solved.contains("probability")) {
    check_agreement(solved["probability"], verified.at("probability"));
  } else if (!solved.contains("lower")) {
    CHECK(solved == verified);
  } else if (solved["lower"] != verified.at("lower") || solved["upper"] != verified.at("upper")) {
    CHECK(!is_above(solved["lower"], verified.at("upper")));
    CHECK(!is_above(verified.at("lower"), solved["upper"]));
  }
}

void check_claims(const nlohmann::json& answer, const nlohmann::json& verified, const Words& gaps) {
  for (const auto& [key, value] : answer.items()) {
    const bool is_claim = value == "yes" || value == "no" || value.contains("lower") || value.contains("infinite") ||
                          key == "outcomes" || (key == "moments" && !value[0].is_null()) || key == "quantile" ||
                          key == "scheduler";
    if (is_claim && !is_among(key, gaps)) check_agreement(value, verified.at(key));
  }
}

std::string model_of(const Words& arguments, const std::string& folder) {
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (i > 0 && is_among(arguments[i - 1], {"--automaton", "--under"})) continue;
    if (arguments[i] == "-" || is_regular_file(std::filesystem::path(project_path("")) / folder / arguments[i]))
      return arguments[i];
  }
  return "";
}

}  // namespace

void check_by_certificate(Words arguments, const std::string& input, const Finished& plain, const std::string& folder) {
  if (arguments.empty() || is_among(arguments[0], {"batch", "convert", "decide", "roots", "simulate"})) return;
  const std::string model = model_of(arguments, folder);
  if (model.empty()) return;
  if (!is_among("--json", arguments)) arguments.emplace_back("--json");
  if (!is_among("--certificate", arguments))
    arguments.insert(arguments.end(), {"--certificate", scratch_path(".cert")});
  const std::string certificate = *std::next(std::ranges::find(arguments, "--certificate"));
  arguments.insert(arguments.begin(), built_path("surely"));
  const Finished writing = run(arguments, input, folder);
  const Finished checking = run({built_path("surely-verify"), model, certificate, "--json"}, input, folder);
  INFO(nlohmann::json(arguments).dump(), "\n", writing.out, writing.err, checking.out, checking.err);
  REQUIRE(writing.status == 0);
  const auto answer = nlohmann::json::parse(writing.out), verified = nlohmann::json::parse(checking.out);
  if (verified.contains("samples")) {
    CHECK(checking.status == (verified["samples"].empty() ? 3 : 0));
    CHECK(verified.at("not_covered") == answer.at("not_covered"));
    return;
  }
  Words gaps = answer.at("not_covered");
  std::erase_if(gaps, [](const std::string& gap) { return gap == "failing_path" || gap == "words"; });
  REQUIRE(checking.status == (gaps.empty() ? 0 : 3));
  check_claims(plain.out.starts_with('{') ? nlohmann::json::parse(plain.out) : answer, verified, gaps);
}

}  // namespace surely::testing
