// Where a question has two translations, they must give one answer.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include "models/languages/registry.hpp"
#include "models/logic/automata/vpa.hpp"
#include "models/logic/temporal/property.hpp"
#include "solvers/temporal/check.hpp"
#include "solvers/termination/termination.hpp"
#include "tests/kit/labelled_models.hpp"

using namespace surely;
using namespace surely::testing;

namespace {

SharedSource source_of(const std::string& text) { return std::make_shared<Source>("test", text); }
std::unique_ptr<RecursiveModel> model_of(const std::string& text, Version version) {
  return load_model(source_of(text), {{}, nullptr, version});
}

bool overlap(const Number& first, const Number& second) {
  const Enclosure *a = enclosure_of(first), *b = enclosure_of(second);
  return a && b && a->has_digits(10) && b->has_digits(10) && a->lower <= b->upper && b->lower <= a->upper;
}

// Gives whether the probability lies strictly between 0 and 1.
bool check_alike(Verification first, Verification second) {
  const CheckAnswer a = check_property(first, {}, true), b = check_property(second, {}, true);
  CHECK((a.almost_surely == b.almost_surely && a.almost_never == b.almost_never));
  CHECK(overlap(a.probability.number, b.probability.number));
  CHECK(first.describe(a.failing_path, 9).empty() == second.describe(b.failing_path, 9).empty());
  return a.almost_surely == Verdict::no && a.almost_never == Verdict::no;
}

std::string random_buchi_vpa(Random& random, const std::vector<std::string>& atoms) {
  std::string text = "vpa 1; acceptance buchi; stack Z0, Z1; state s0 initial; state s1 accepting; state s2;\n";
  const std::vector<std::string> forms{"internal s{0} -> s{1} if {3};\n", "call s{0} -> s{1} push Z{2} if {3};\n",
                                       "return s{0} pop Z{2} -> s{1} if {3};\n", "return s{0} -> s{1} if {3};\n",
                                       "unwind s{0} pop Z{2} -> s{1};\n"};
  for (int i = 0; i < 26; ++i) {
    const auto guard = one_of<std::string>(random, {"T", one_of(random, atoms), "~ " + one_of(random, atoms)});
    const Index from = below(random, 3), to = below(random, 3), symbol = below(random, 2);
    text += fmt::format(fmt::runtime(forms[i % forms.size()]), from, to, symbol, guard);
  }
  return text;
}

}  // namespace

TEST_CASE("the product by profiles agrees with the determinised automaton") {
  Random random(1);
  int telling = 0;
  for (int round = 0; round < 90; ++round) {
    const LabelledModel labelled = round % 3 == 0   ? random_labelled_program(random)
                                   : round % 3 == 1 ? random_pvpa(random)
                                                    : random_popa(random, false);
    const SharedSource text = source_of(random_buchi_vpa(random, labelled.atoms));
    INFO(labelled.text, text->text());
    const auto model = model_of(labelled.text, 2);
    const Vpa automaton = parse_vpa(text);
    const auto chain = std::make_shared<const Chain>(model->observed(automaton.atoms).value());
    try {
      product_chain(chain, *monitor_of(automaton), {20'000});
    } catch (const AllowanceSpent&) {
      continue;  // too slow to compare with
    }
    telling += check_alike(Verification::of_automaton(*model, text),
                           Verification(profile_product(chain, automaton, Allowance().work)));
  }
  CHECK(telling > 10);
}

TEST_CASE("a long formula has the same probability if facts go back only to the entries that want them") {
  Random random(1);
  int telling = 0;
  for (int round = 0; round < 60; ++round) {
    const LabelledModel labelled = round % 2 ? random_labelled_program(random) : random_pvpa(random);
    const auto part = [&] { return "(" + random_formula(random, Logic::mixed, labelled.atoms, 4).text() + ")"; };
    std::string text = "N N N N N " + one_of(random, labelled.atoms);
    for (const char* joint : {" Xor G ", " And ", " And G ", " Xor "}) text += joint + part();
    INFO(labelled.text, text);
    const Formula formula = parse_formula(source_of(text), 0, false);
    const auto everywhere = model_of(labelled.text, 2), on_demand = model_of(labelled.text, 3);
    telling += check_alike(Verification::of_formula(*everywhere, formula, false),
                           Verification::of_formula(*on_demand, formula, false));
  }
  CHECK(telling > 10);
}

TEST_CASE("the posterior by visits agrees with the one by exits") {
  const std::string coin = "bool h; h = true {3 : 4} false;";
  const std::string loop = coin + " while (h && n < 200) { n = n + 1; h = true {3 : 4} false; }";
  const std::vector<std::string> programs{
      "main() { count(); count(); } count() {" + loop + "}",
      "main() { query count(); observe n != 3; } count() {" + loop + " observe n != 2; }",
      "main() { bool c; count(); c = true {1 : 5} false; while (c) { } } count() {" + loop + "}",
      "main() { up(); } up() {" + coin + " if (h && n < 200) { n = n + 1; up(); } else { } }",
      "main() { up(n); } up(u8 &k) {" + coin + " if (h && k < 200) { k = k + 1; up(k); } else { } }",
      "main() { u8 m; up(n, m); } up(u8 &k, u8 &j) {" + coin +
          " if (h && k < 3) { k = k + 1; up(j, k); } else { more(k); } }" + " more(u8 &k) {" + coin +
          " while (h && k < 200) { k = k + 1; h = true {3 : 4} false; } }",
      "main() { a(); } a() {" + coin + " if (h && n < 200) { n = n + 1; b(); } else { } } b() { a(); }",
      "main() {" + loop + " tree(); } tree() { bool c; c = true {1 : 2} false; if (c) { tree(); tree(); } else { } }",
      "main() {" + loop + " tree(); } tree() { bool c; c = true {2 : 3} false; if (c) { tree(); tree(); } else { } }"};
  std::size_t smaller = 0;
  for (const std::string& program : programs) {
    INFO(program);
    Equations by_exits = model_of("u8 n; " + program, 2)->posterior(source_of("n"));
    Equations by_visits = model_of("u8 n; " + program, 3)->posterior(source_of("n"));
    smaller += 2 * by_visits.system.size() < by_exits.system.size();

    const Posterior a = analyse_posterior(by_exits, {}), b = analyse_posterior(by_visits, {});
    CHECK((overlap(a.returned, b.returned) && overlap(a.rejected, b.rejected) && overlap(a.mean, b.mean)));
    REQUIRE(a.outcomes.size() == b.outcomes.size());
    for (std::size_t i = 0; i < a.outcomes.size(); ++i)
      CHECK((a.outcomes[i].first == b.outcomes[i].first && overlap(a.outcomes[i].second, b.outcomes[i].second)));
  }
  CHECK(smaller + 1 >= programs.size());  // all but the one that has no tail call
}

TEST_CASE("the pushdown part of a scheme has the weights and times of its histories") {
  Random random(1);
  int with_chain = 0;
  for (int round = 0; round < 40; ++round) {
    const std::function<std::string(int)> term = [&](int depth) {
      if (depth == 0) return one_of<std::string>(random, {"\\pi(1) k", "\\pi(2) k"});
      const std::string head = one_of<std::string>(random, {"A", "B"}), first = term(below(random, depth));
      return fmt::format("{} <{}, {}>", head, first, term(depth - 1));
    };
    // Via is entered more than once, so it is no part of the chain.
    std::string text = R"(%BEGIN PAHORS type S : o  A : o & o -> o  B : o & o -> o  C : o -> o  Via : (o -> o) -> o -> o
      %END PAHORS type %BEGIN PAHORS grammar S := Via C (B <\top, \top>).  Via f x := f (A <x, x>).  C x := A <x, x>.
    )";
    for (const char* head : {"A", "B"}) {
      text += fmt::format("{} k (1/4) := \\pi(1) k.  {} k ({}) := \\pi(2) k.\n", head, head, round % 4 ? "1/4" : "1/5");
      text += fmt::format("{} k (1/2) := {}.\n", head, term(1 + static_cast<int>(below(random, 3))));
    }
    text += "%END PAHORS grammar";
    INFO(text);

    const auto plain = model_of(text, 2), parted = model_of(text, 3);
    Equations first = plain->termination(), second = parted->termination();
    with_chain += second.chain != nullptr;
    const TerminationAnswer a = analyse_termination(first, {}), b = analyse_termination(second, {});
    REQUIRE(b.ast != Verdict::undecided);
    CHECK(overlap(a.probability.number, b.probability.number));
    if (a.ast == Verdict::undecided) continue;
    CHECK(a.ast == b.ast);
    if (enclosure_of(a.terminating_time.number)) CHECK(overlap(a.terminating_time.number, b.terminating_time.number));
    if (a.past == Verdict::no && a.ast == Verdict::yes) continue;  // a critical product needs the chain
    const Formula formula = parse_formula(source_of("F (A And N A) And (G F B Or F (B And N done))"), 0, false);
    check_alike(Verification::of_formula(*plain, formula, true), Verification::of_formula(*parted, formula, true));
  }
  CHECK(with_chain > 15);
}
