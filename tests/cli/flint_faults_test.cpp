// The inputs on which FLINT's own routines give wrong answers, as a user runs them.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include "tests/kit/run.hpp"

namespace surely::testing::flint_faults {
namespace {

// The dynamic linker then prefers FLINT's faulty routine to our weak one, as if FLINT were linked with -Bsymbolic.
Finished unmended(const std::string& program, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"env", "LD_DYNAMIC_WEAK=1", built_path(program)});
  return run(arguments);
}

bool names_flint(const Finished& outcome) {
  return outcome.status == 3 && (outcome.out + outcome.err).find("FLINT") != std::string::npos;
}

// Its square has the most negative middle coefficient that its size allows, and it has no content to take out.
std::vector<Rational> witness(int length, slong bits) {
  std::vector<Rational> result;
  for (int i = 0; i < length; ++i) result.push_back((Rational(2).pow(bits) - 1 - (i == 0)) * (2 * i < length ? 1 : -1));
  return result;
}

std::vector<Rational> square_of(const std::vector<Rational>& a) {
  std::vector<Rational> result(2 * a.size() - 1);
  for (std::size_t i = 0; i < a.size() * a.size(); ++i)
    result[i / a.size() + i % a.size()] += a[i / a.size()] * a[i % a.size()];
  return result;
}

std::string infix(const std::vector<Rational>& a) {
  std::string sum = "0";
  for (int i = 0; const Rational& c : a) sum += fmt::format(" + ({})*x^{}", c.str(), i++);
  return "(" + sum + ")";
}

std::string prefix(const std::vector<Rational>& a) {
  std::string sum = "(+ 0";
  for (int i = 0; const Rational& c : a)
    sum += fmt::format(" (* ({} 0 {}) (^ x {}))", c < 0 ? '-' : '+', c.abs().str(), i++);
  return sum + ")";
}

TEST_CASE("bit operations on large numbers give small ones that compare rightly") {
  const std::string program = "x := (1 << 70) | -1;\nif (x != -1) { while (true) { skip } }";
  CHECK(ask({"deadline", scratch_file("big-or.ppd", program), "--bound", "20"})["probability"]["exact"] ==
        "1 - exp(-18)");

  std::string laws = "observe(true";
  for (const int bits : {61, 62, 63, 64, 70, 128}) {
    for (const char* law :
         {"({0} | -1) == -1", "(-1 | {0}) == -1", "(({0} - 1) | -2) == -1", "(-{0} | ({0} - 1)) == -1",
          "(({0} + 5) & 7) == 5", "(-{0} & ({0} - 1)) == 0", "((-{0} - 1) & 6) == 6", "({0} ^ ({0} + 1)) == 1",
          "(-{0} ^ ({0} - 1)) == -1", "~(-{0}) == {0} - 1", "~{0} + {0} == -1"})
      laws += " && " + fmt::format(fmt::runtime(law), fmt::format("(1 << {})", bits));
  }
  const std::string path = scratch_file("bits.ppd", laws + ")");
  CHECK(ask({"deadline", path, "--bound", "5", "--ignore-waits"})["probability"]["exact"] == "1");
}

TEST_CASE("large products and powers that cancel leave the right roots") {
  for (const auto& [length, bits] : {std::pair(8, 318), {8, 350}, {8, 382}, {32, 317}, {32, 349}}) {
    const std::string a = infix(witness(length, bits)), square = infix(square_of(witness(length, bits)));
    for (const std::string& nothing : {a + "*" + a + " - " + square, a + "^2 - " + square}) {
      const auto roots = ask({"roots", nothing + " + x - 1"}).at("roots");
      REQUIRE(roots.size() == 1);
      CHECK(roots[0].at("root").at("exact") == "1");
      CHECK(ask({"roots", nothing + " + x^2 + 1"}).at("roots") == nlohmann::json::array());

      // Our own products do not depend on the mending.
      const Finished outcome = unmended("surely", {"roots", nothing + " + x - 1", "--json"});
      CHECK(nlohmann::json::parse(outcome.out).at("roots") == roots);
    }
  }
}

TEST_CASE("decide is right about large products, powers and resultants") {
  for (const auto& [length, bits] : {std::pair(8, 318), {32, 317}, {32, 349}}) {
    const std::string head = fmt::format(
        "(declare-const x Real) (declare-const y Real) (define-fun a () Real {}) "
        "(define-fun square () Real {})",
        prefix(witness(length, bits)), prefix(square_of(witness(length, bits))));
    for (const char* never : {"(distinct (* a a) square)", "(distinct (^ a 2) square)",
                              "(and (= y a) (distinct (* a y) square))", "(and (> y a) (> a 0) (< (* a y) square))"}) {
      const std::string size = fmt::format("{} terms of {} bits: ", length, bits);
      INFO(size, never);
      const std::string path = scratch_file("large.smt2", head + "(assert " + never + ")");
      CHECK(ask({"decide", path}).at("result") == "unsat");
      const Finished outcome = unmended("surely", {"decide", path, "--json"});
      CHECK_MESSAGE((nlohmann::json::parse(outcome.out).value("result", "") == "unsat" || names_flint(outcome)),
                    outcome.out);
    }
  }
}

// It claims 0.4614 for 1/2, in a field where FLINT's wrong square solves the equation of the walk.
TEST_CASE("a certificate that rests on a wrong square is refused") {
  const std::vector<std::string> call{"data/walk.ptsv", "tests/proofs/forged/wrong-square.cert"};
  const Finished outcome = run({built_path("surely-verify"), call[0], call[1]});
  CHECK(outcome.status == 1);
  CHECK_MESSAGE(outcome.err.find("step 5: y = f(y) fails") != std::string::npos, outcome.err);

  // A FLINT without the fault refuses it in the same way.
  const Finished exposed = unmended("surely-verify", call);
  CHECK_MESSAGE((names_flint(exposed) || exposed.err == outcome.err), exposed.out, exposed.err);
  CHECK(unmended("surely", {"data/branching.pomc", "--exact"}).out.find("(sqrt(5) - 1)/2") != std::string::npos);
}

TEST_CASE("where the fault cannot be mended, a question that needs resultants is undecided, and the cause is named") {
  const Finished outcome = unmended("surely", {"decide", "data/motzkin.smt2"});
  const bool is_faulty =
      unmended("surely-tests", {"--test-case=extreme operands: products of polynomials*"}).status != 0;
  CHECK_MESSAGE((is_faulty ? names_flint(outcome) : outcome.status == 0), outcome.out, outcome.err);
}

TEST_CASE("both programs export the mended routine, and call no faulty one") {
  for (const char* program : {"surely", "surely-verify"}) {
    const std::string symbols = run({"nm", "--dynamic", built_path(program)}).out;
    CHECK(symbols.find(" W _fmpz_vec_set_fft\n") != std::string::npos);
    for (const std::string routine :
         {"fmpz_or", "fmpz_and", "fmpz_xor", "fmpz_poly_mul", "fmpq_poly_mul", "fmpq_poly_pow", "fmpq_poly_compose",
          "fmpq_poly_rem", "fmpq_mpoly_mul", "arb_poly_mul"})
      CHECK_MESSAGE(symbols.find(" " + routine + "\n") == std::string::npos, routine);
  }
}

}  // namespace
}  // namespace surely::testing::flint_faults
