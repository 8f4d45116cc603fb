// Costs and the distribution of the time, against closed forms. Each answer also goes through the checker.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include "tests/kit/ptsv.hpp"
#include "tests/kit/run.hpp"

namespace surely::testing {
namespace {

nlohmann::json about_time(const std::string& text, std::vector<std::string> options = {}) {
  options.insert(options.begin(), {"termination", scratch_file("timed-model", text)});
  return ask(options);
}

std::string walk_with(const std::string& p) { return pbpa(fmt::format("X ({0}) -> X X. X (1 - {0}) -> .", p)); }

// The walk ends after 2k + 1 steps with probability Catalan(k) p^k (1 - p)^(k + 1).
Rational walk_within(const Rational& p, slong steps) {
  Rational sum, term = Rational(1) - p;
  for (slong k = 0; 2 * k + 1 <= steps; ++k) {
    sum += term;
    term *= p * (Rational(1) - p) * Rational(4 * k + 2, k + 2);
  }
  return sum;
}

std::string cost_in(const std::string& program) {
  const nlohmann::json cost = about_time(program, {"--exact"}).at("expected_cost");
  return cost.contains("infinite") ? "infinite" : cost.at("exact");
}

TEST_CASE("the time of a walk has the distribution of Catalan's numbers") {
  for (const Rational& p : {Rational(1, 3), Rational(1, 2), Rational(4, 7)}) {
    for (const slong steps : {0, 1, 10, 129}) {
      CHECK(about_time(walk_with(p.str()), {"--within", std::to_string(steps)})["within"]["exact"] ==
            walk_within(p, steps).str());
    }
    const auto far = about_time(walk_with(p.str()), {"--within", "2500", "--digits", "40"})["within"];
    CHECK((encloses(far, walk_within(p, 2500)) && !far.contains("exact")));
  }
  CHECK(encloses(about_time(walk_with("2/3"), {"--within", "1e30"})["within"], Rational(1, 2)));
}

TEST_CASE("a quantile is decided at a tie, beside one, far out, and where there is none") {
  const auto quantile = [](const std::string& model, const Rational& level) {
    return about_time(model, {"--quantile", level.str()}).at("quantile");
  };
  const Rational tie = walk_within(Rational(1, 3), 151), little = Rational(10).pow(-200);
  CHECK(quantile(walk_with("1/3"), tie) == 151);
  CHECK(quantile(walk_with("1/3"), tie - little) == 151);
  CHECK(quantile(walk_with("1/3"), tie + little) == 153);
  CHECK(quantile(walk_with("1/2"), Rational(49, 50)) == 1591);
  CHECK(quantile(walk_with("1/2"), 0) == 0);
  CHECK(quantile(walk_with("1/2"), 1).is_null());
  CHECK(quantile(walk_with("2/3"), Rational(1, 2)).is_null());
  CHECK(quantile(walk_with("2/3"), Rational(3, 5)).is_null());

  const std::string bounded = pbpa("X (1/3) -> . X (1/3) -> Y Y. X (1/3) -> Z. Y (1) -> . Z (1) -> Z.");
  CHECK(quantile(bounded, Rational(1, 3)) == 1);
  CHECK(quantile(bounded, Rational(2, 3)) == 3);
  CHECK(quantile(bounded, Rational(2, 3) + little).is_null());
}

TEST_CASE("moments are exact near a critical point, infinite at it, and undefined without termination") {
  // With d = |1 - 2p|, the mean is 1/d and the variance (1 - d^2)/d^3.
  for (const Rational& p : {Rational(2, 3), Rational(4'999'999, 10'000'000)}) {
    const auto answer = about_time(walk_with(p.str()), {"--moments", "2", "--tail"});
    const Rational d = (Rational(1) - p * 2).abs(),
                   rate = *Rational::parse(answer["tail"]["rate"]["exact"].get<std::string>());
    CHECK(answer["moments"][0]["exact"] == d.pow(-1).str());
    CHECK(answer["variance"]["exact"] == ((Rational(1) - d * d) / d.pow(3)).str());
    // The least rate is sqrt(1 - d^2).
    CHECK((rate * rate >= Rational(1) - d * d && rate * rate <= Rational(1) - d * d * Rational(3, 4)));
  }

  const auto critical = about_time(walk_with("1/2"), {"--moments", "2", "--tail"});
  CHECK((critical["moments"][1]["infinite"] == true && critical["variance"]["infinite"] == true));
  CHECK(critical.at("tail").is_null());

  const auto endless = about_time(walk_with("1"), {"--moments", "1", "--tail", "--within", "5", "--quantile", "1/9"});
  CHECK((endless.at("moments").at(0).is_null() && endless.at("tail").is_null() && endless.at("quantile").is_null()));
  CHECK(endless["within"]["exact"] == "0");
}

TEST_CASE("ways that differ only in their time are told apart") {
  const std::string forked = rptsa(R"((q, m, X, 1/2, r) (* 1/2 *) (q, m, X, 1/2, s) (* 7/2 *)
                                      (r, m, X, 1, \top) (s, m, X, 1, \top))");
  const auto answer = about_time(forked, {"--moments", "2", "--within", "2", "--quantile", "3/4", "--tail"});
  CHECK(answer["variance"]["exact"] == "9/4");
  CHECK(answer["within"]["exact"] == "1/2");
  CHECK(answer["quantile"] == 4);
}

TEST_CASE("loops and recursions may take no time") {
  // Each round pays 1 with probability 1/3, and is free with 1/3. So the time is geometric, with the ratio 1/2.
  const std::string loop = rptsa(R"((q, m, X, 1/3, r) (q, m, X, 1/3, s) (* 1 *) (q, m, X, 1/3, \top)
                                    (r, m, X, 1, q) (s, m, X, 1, q))");
  const auto geometric = about_time(loop, {"--moments", "2", "--within", "3", "--quantile", "7/8"});
  CHECK(
      (geometric["within"]["exact"] == "15/16" && geometric["quantile"] == 2 && geometric["variance"]["exact"] == "2"));

  // A node has two children with probability p, and otherwise is a leaf that takes no time, or 1.
  const auto tree = [](const char* p, const char* free, const char* slow) {
    return rptsa(
        fmt::format(R"((q, m, X, 1, (q, a, up Y)) (b, a, X, 1, \top) {0} {1})",
                    fmt::format(R"((q, m, Y, {0}, (q, l, up Y)) (b, l, Y, 1, (q, r, up Z)) (b, r, Y, 1, (b, r, down))
                                            (q, m, Y, {1}, (b, m, down)) (q, m, Y, {2}, (b, r, down)) (* 1 *))",
                                p, free, slow),
                    R"((q, m, Z, 1, (q, a, up Y)) (b, a, Z, 1, (b, a, down)))"));
  };
  // x = x^2/4 + 1/2 + z/4 gives x = 2 - sqrt(2 - z), whose orders up to 1 sum to 2 - 3 sqrt(2)/4.
  const std::string irrational = tree("1/4", "1/2", "1/4");
  CHECK(midpoint(about_time(irrational, {"--within", "1"})["within"]) ==
        doctest::Approx(2 - 0.75 * std::sqrt(2)).epsilon(1e-10));
  CHECK(about_time(irrational, {"--within", "1", "--exact"})["within"]["exact"] == "(8 - 3*sqrt(2))/4");
  // x = x^2/3 + 5/12 + z/4 gives x = 3/2 - sqrt(1 - 3z/4) = 1/2 + 3z/8 + ...
  CHECK(about_time(tree("1/3", "5/12", "1/4"), {"--quantile", "7/8"})["quantile"] == 1);
}

TEST_CASE("a time that never varies has the variance 0, however irrational its probability") {
  const std::string rules = R"((q, m, X, 1, (q, a, up Y)) (* 3 *) (b, a, X, 1, \top)
    (q, m, Y, 1/2, (q, l, up Y)) (b, l, Y, 1, (q, r, up Z)) (b, r, Y, 1, (b, r, down)) (q, m, Y, 1/4, (b, m, down))
    (q, m, Z, 1, (q, a, up Y)) (b, a, Z, 1, (b, a, down)))";
  const auto answer = about_time(rptsa(rules), {"--moments", "2", "--quantile", "1/4", "--within", "2"});
  CHECK((answer["variance"]["exact"] == "0" && answer["quantile"] == 3 && answer["within"]["exact"] == "0"));
}

TEST_CASE("the cost counts the endless runs, and can be finite where the time is not") {
  const std::string tree = "tree() { bool b; b = true {P} false; if (b) { tree(); tree(); } else { LEAF } }";
  const auto with = [&](const char* p, const char* leaf) {
    std::string text = tree;
    text.replace(text.find('P'), 1, p);
    return text.replace(text.find("LEAF"), 4, leaf);
  };
  const std::string around = "main() { tick(2); tree(); tick(5); }\n";
  CHECK(cost_in(around + with("1 : 2", "")) == "7");
  CHECK(cost_in(around + with("2 : 3", "")) == "9/2");
  CHECK(cost_in(around + with("1 : 3", "tick(1);")) == "9");
  CHECK(cost_in(around + with("1 : 2", "tick(1);")) == "infinite");
  CHECK(cost_in(around + with("2 : 3", "tick(1);")) == "infinite");
  CHECK(cost_in(around + with("1 : 2", "tick(0);")) == "7");

  // Only the leftmost path pays: c = 1 + 2/3 c + 1/2.
  CHECK(cost_in("main() { grow(true); }\ngrow(bool left) { bool b; tick(left); b = true {2 : 3} false;"
                "if (b) { grow(left); grow(false); } tick(left); }") == "9/2");

  // The start diverges by the graph alone, so nothing else asks about the critical tree.
  const std::string stuck = "main() { tree(); while (true) { } }\n";
  CHECK(cost_in(stuck + with("1 : 2", "tick(1);")) == "infinite");
  CHECK(cost_in("main() { tree(); tick(3); while (true) { } }\n" + with("1 : 2", "")) == "3");
}

TEST_CASE("a tick makes no position, and a failed observation does not undo it") {
  CHECK(cost_in("main() { query f(); }\nf() { bool b; tick(3); b = true {1 : 4} false; observe b; tick(1); }") == "13");
  CHECK(cost_in("main() { tick(3); observe false; tick(1); }") == "3");
  CHECK(cost_in("main() { tick(3); while (true) { tick(0); } }") == "3");
  CHECK(cost_in("main() { while (true) { tick(0); tick(1); } }") == "infinite");
  CHECK(cost_in("main() { u2 n; n = uniform(0, 3); tick(n); }") == "3/2");

  const std::string spins = scratch_file("spins.pomc", "main() { bool b; tick(1); b = true; while (b) { tick(1); } }");
  CHECK(ask({"check", spins, "--formula", "call And N (stm And Not b And N G (stm And b))"})["almost_surely"] == "yes");
}

TEST_CASE("tick stays free as a name, and a bad one is an error") {
  const auto own = about_time("main() { tick(1); }\ntick(bool b) { b = false; }");
  CHECK((!own.contains("expected_cost") && own["expected_time"]["exact"] == "5"));
  CHECK(cost_in("u2 tick;\nmain() { tick = 3; tick(tick); }") == "3");

  for (const auto& [statement, message] : {std::pair("tick();", "1:19: error: 'tick' takes one number"),
                                           std::pair("tick(a);", "1:19: error: 'tick' takes one number"),
                                           std::pair("tick(-1s4);", "1:19: error: a cost cannot be negative")}) {
    const Finished refused =
        run_surely({scratch_file("tick.pomc", fmt::format("main() {{ u2[2] a; {} }}", statement))});
    CHECK((refused.status == 2 && refused.err.find(message) != std::string::npos));
  }
  for (const char* option : {"--moments=0", "--moments=101", "--within=-1", "--quantile=3/2", "--quantile=x"})
    CHECK(run_surely({"termination", "data/walk.ptsv", option}).status == 2);
}

TEST_CASE("the plot shows the distribution, and the written proof says what it leaves out") {
  const std::string svg = scratch_path("time.svg"), tex = scratch_path("time.tex");
  ask({"termination", "data/retry-cost.pomc", "--moments", "1", "--quantile", "0.9", "--plot", svg, "--proof", tex});
  CHECK(read_file(svg).find("it terminates in at most n steps") != std::string::npos);
  const std::string proof = read_file(tex);
  const std::size_t further = proof.find("This text does not prove the following");
  CHECK((further != std::string::npos && proof.find("$C = 13$") > further));
  CHECK((proof.find("The equations") < further && proof.find("a_{") == std::string::npos));
}

}  // namespace
}  // namespace surely::testing
