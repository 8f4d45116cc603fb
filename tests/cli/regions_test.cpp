// `regions` on programs with delays, as a user runs it.
#include <doctest/doctest.h>

#include "tests/kit/run.hpp"

using namespace surely::testing;

namespace {

nlohmann::json hare(std::vector<std::string> more, int status = 0) {
  more.insert(more.begin(), {"regions", "data/hare-parametric.ppd", "--bound", "20"});
  return ask(more, status);
}

}  // namespace

TEST_CASE("regions gives Example 5.4 of Xu and Deng") {
  const std::string plot = scratch_path("regions.svg");
  const auto plane = hare({"--schedulers", "words", "--at", "y1=1/8,y2=-1/8", "--plot", plot});
  CHECK(plane["open_regions"] == 2);
  CHECK(plane["at"]["scheduler"] == "LLR");
  CHECK(plane["regions"][plane["at"]["region"].get<int>()]["function"] ==
        "(y2**2 + 1/2*y2 + 1/16)*(1 - 297/4*exp(-8) - 405*exp(-16) - 2359/4*exp(-24))");
  CHECK(read_file(plot).find("word LRL") != std::string::npos);

  // The paper's critical line at y1 = 0.
  const auto line = hare({"--schedulers", "words", "--set", "y1=0"});
  REQUIRE(line["boundaries"].size() == 1);
  const double y2 = midpoint(line["boundaries"][0]), ratio = 0.0609403938042 * 16 / (0.0285166573667 * 8 / 3);
  CHECK((4 * y2 + 1) / 8 * ratio - 1 / (8 * y2 + 2) == doctest::Approx(0.25).epsilon(1e-9));
  CHECK(line["boundaries"][0].contains("root_of"));
}

TEST_CASE("edges and values that are no distribution are part of the regions") {
  const std::string file = scratch_file("edge.ppd", "param p in [0, 1];\n{} [2*p] { while (true) {} }");
  const auto answer = ask({"regions", file, "--bound", "3", "--threshold", "= 1", "--at", "p=1/2"});
  std::string listed;
  for (const auto& region : answer["regions"])
    listed += region["condition"].get<std::string>() + ": " + region.value("holds", "invalid") + "; ";
  CHECK(listed == "p < 1/2: no; p = 1/2: yes; p > 1/2: invalid; ");
  CHECK(answer["at"]["probability"]["exact"] == "1");
  CHECK(ask({"regions", file, "--bound", "3", "--at", "3/4"})["at"]["valid"] == false);
}

TEST_CASE("at a limit, regions gives boxes and the undecided share") {
  const auto answer =
      hare({"--effort", "0", "--boxes", "600", "--at", "y1=0,y2=0", "--plot", scratch_path("boxes.svg")}, 3);
  CHECK(answer["method"] == "boxes");
  CHECK(answer["open_regions"] == 2);
  CHECK(midpoint(answer["undecided_share"]) > 0);
  CHECK(midpoint(answer["undecided_share"]) < 0.05);
  CHECK(answer.at("at").at("probability") == ask({"deadline", "data/hare.ppd", "--bound", "20"}).at("probability"));
}

TEST_CASE("misuse of regions is refused") {
  const auto message = [](const std::vector<std::string>& more) {
    return hare(more, 2)["error"]["message"].get<std::string>();
  };
  CHECK(message({"--at", "y1=0"}) == "--at gives no value for 'y2'");
  CHECK(message({"--at", "y1=0,y2=1/4"}).find("outside its range (-1/4, 1/4)") != std::string::npos);
  CHECK(message({"--set", "y1=0,y2=0"}).find("has no free parameter") != std::string::npos);
}

TEST_CASE("a box does not vouch for a loop that becomes a trap at its edge") {
  const std::string model = scratch_file("loop.ptsv", R"(let p = 1/2
    %BEGIN rPTSA config q0 := a m0 := m gamma0 := r %END rPTSA config
    %BEGIN rPTSA rules (a, m, r, p, \top) (a, m, r, 1 - p, a) %END rPTSA rules)");
  const auto holds_at = [&](const char* point) {
    return ask({"regions", model, "--param", "p in [0,1]", "--effort", "0", "--boxes", "40", "--at", point}, 3)
        .at("at")
        .at("holds");
  };
  CHECK(holds_at("p=0") != "yes");
  CHECK(holds_at("p=3/4") == "yes");
}
