// Supermartingales of pGCL programs against closed forms, and against value iteration on the program's own states.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>
#include <map>

#include "models/languages/ppd/abstraction.hpp"
#include "models/languages/ppd/evaluator.hpp"
#include "solvers/affine/search.hpp"
#include "solvers/affine/simplex.hpp"
#include "tests/kit/formulas.hpp"

using namespace surely;
using namespace surely::testing;
using surely::delays::Values;

namespace {

// A program in which x, y and z are wide. Value iteration on the states nearest to its start bounds the greatest
// probability, time and cost from below.
class WideProgram {
 public:
  explicit WideProgram(const std::string& text)
      : program_(delays::parse_program(std::make_shared<Source>("wide", text))),
        relevance_(program_, delays::Interest{.costs = true}) {
    std::vector<bool> is_wide;
    for (const std::string& name : program_.variables) is_wide.push_back(name == "x" || name == "y" || name == "z");
    abstraction = delays::abstraction_of(program_, relevance_, is_wide, nullptr).value();
    found = find_supermartingale(abstraction.program);
  }

  Prospects at_start() const { return found.value().at({0, Values(abstraction.program->variables.size())}); }

  void check(const Supermartingale& supermartingale) {
    if (nodes_.empty()) iterate();
    const std::vector<bool> heads = program_.loop_heads();
    const auto covers = [](const Rational& bound, double value) { return value <= bound.approximate() * (1 + 1e-9); };
    int checked = 0;
    for (const Point& node : nodes_) {
      const delays::Instruction& head = program_.code[node.instruction];
      if (!heads[node.instruction] || (head.kind == delays::Instruction::Kind::test && !head.draws() &&
                                       delays::Evaluator(program_).value(head.expression, node.values) == 0))
        continue;
      if (++checked > 40) break;
      const Prospects bound = supermartingale.at(abstraction.locate(node.instruction, node.values).value());
      CHECK(covers(bound.probability, node.probability));
      if (bound.time) CHECK(covers(bound.probability * *bound.time, node.time));
      if (bound.cost) CHECK(covers(*bound.cost, node.cost));
    }
    CHECK(checked > 0);
  }

  delays::Abstraction abstraction;
  std::optional<Supermartingale> found;

 private:
  using Kind = delays::Instruction::Kind;
  struct Point {
    Index instruction;
    Values values;
    std::vector<std::pair<Index, double>> next = {};
    double ends = 0, tick = 0;
    double probability = 0, time = 0, cost = 0;
  };

  Index point(Index instruction, Values values) {
    for (Index variable = 0; variable < values.size(); ++variable)
      if (!relevance_.matters(instruction, variable)) values[variable] = 0;
    const auto [entry, is_new] = numbers_.try_emplace({instruction, values}, nodes_.size());
    if (is_new) nodes_.push_back({instruction, values});
    return entry->second;
  }

  Point expanded(Point node) {
    const delays::Instruction& instruction = program_.code[node.instruction];
    delays::Evaluator evaluator(program_);
    delays::EveryDraw dice(program_);
    do {
      Values values = node.values;
      Rational value =
          instruction.kind == Kind::flip ? 1 - Rational(dice.outcome(program_.distributions[instruction.operand])) : 1;
      if (relevance_.needs_value(node.instruction))
        value = evaluator.along(instruction.expression, values, {}, &dice).base;
      const double weight = dice.weight().factor.approximate();
      if (instruction.kind == Kind::assign) values[instruction.operand] = value.floor();
      if (instruction.kind == Kind::tick) node.tick += weight * value.approximate();
      if (instruction.kind == Kind::choose) node.next.emplace_back(point(instruction.target, values), 1);

      const bool jumps = instruction.kind == Kind::jump || (instruction.has_target() && value.is_zero());
      if (instruction.kind == Kind::stop || (instruction.kind == Kind::observe && value.is_zero())) {
        node.ends += weight;
      } else {
        node.next.emplace_back(point(jumps ? instruction.target : node.instruction + 1, values), weight);
      }
    } while (dice.advance(0));
    return node;
  }

  void iterate() {
    point(0, program_.initial);
    for (std::size_t index = 0; index < std::min<std::size_t>(nodes_.size(), 1200); ++index)
      nodes_[index] = expanded(nodes_[index]);

    for (int sweep = 0; sweep < 60; ++sweep) {
      for (std::size_t index = nodes_.size(); index-- > 0;) {
        Point& node = nodes_[index];
        const delays::Instruction& instruction = program_.code[node.instruction];
        double probability = node.ends, time = 0, cost = node.tick;
        if (instruction.kind == Kind::choose && !node.next.empty()) {
          // The time and the probability are those of one scheduler.
          const Point &left = nodes_[node.next[0].first], &right = nodes_[node.next[1].first];
          const Point& longer = left.time > right.time ? left : right;
          probability = longer.probability, time = longer.time, cost = std::max(left.cost, right.cost);
        } else {
          for (const auto& [target, weight] : node.next) {
            probability += weight * nodes_[target].probability;
            time += weight * nodes_[target].time;
            cost += weight * nodes_[target].cost;
          }
        }
        node.probability = probability, node.time = time + instruction.takes_time() * probability, node.cost = cost;
      }
    }
  }

  delays::Program program_;
  delays::Relevance relevance_;
  std::vector<Point> nodes_;
  std::map<std::pair<Index, Values>, Index> numbers_;
};

const std::string ranking_name = "a ranking supermartingale", exponential_name = "an exponential supermartingale",
                  lexicographic_name = "a lexicographic ranking supermartingale";

const std::string escaping_walk = R"(int x = 1; int y = 2;
  while (x > 0 && y > 0) { { { x := x + 1 } [4/5] { x := x - 1 } } [1/2] { { y := y + 1 } [3/4] { y := y - 1 } } })";
const std::string paid_walk = "nat x = 4; while (x > 0) { tick(3); { x := x + 1 } [1/4] { x := x - 1 } }";
const std::string nested_walks = R"(int x = 2; int y = 0;
  while (x > 0) { y := x; while (y > 0) { { y := y - 1 } [2/3] { y := y + 1 } };
    { x := x - 1 } [3/4] { x := x + 1 } })";

std::string random_statement(Random& random, int depth) {
  const auto variable = one_of<std::string>(random, {"x", "y"});
  const auto guard = one_of<std::string>(random, {"x > y", "x % 2 == 0", "y > 2", "k == 0", "x + y != 4"});
  const auto inner = [&] { return "{ " + random_statement(random, depth - 1) + " }"; };
  const Index kind = below(random, depth == 0 ? 4 : 9);
  if (kind < 3) {
    const auto jump =
        one_of<std::string>(random, {"- 1", "- 1", "- 2", "+ 1", "+ unif(-2, 1)", "+ unif(-1, 3)", "- k"});
    return fmt::format("{0} := {0} {1}", variable, jump);
  }
  if (kind == 3) return one_of<std::string>(random, {"k := 1 - k", "tick(1/2)", "observe(x != 5)", "x := x / 2"});

  const std::string first = inner(), second = inner();
  if (kind == 4) return fmt::format("if ({}) {} else {}", guard, first, second);
  if (kind == 5) return first + " [] " + second;
  return first + one_of<std::string>(random, {" [1/2] ", " [1/5] "}) + second;
}

}  // namespace

TEST_CASE("the simplex method's minimum is attained, and its multipliers prove it") {
  Random random(1);
  const auto random_form = [&] {
    AffineForm form{slong{below(random, 7)} - 2};
    for (Index variable = 0; variable < 3; ++variable)
      form.add(AffineForm::variable(variable), slong{below(random, 5)} - 2);
    return form;
  };
  int bounded = 0, empty = 0;
  for (int round = 0; round < 400; ++round) {
    Inequalities inequalities(3 + below(random, 6));
    std::ranges::generate(inequalities, random_form);
    affine::Work work(1'000'000);
    affine::Simplex simplex(work, 3, inequalities);
    const AffineForm goal = simplex.is_feasible() ? random_form() : AffineForm();
    const std::optional<Rational> least = simplex.minimise(goal);
    if (!least && simplex.is_feasible()) continue;

    AffineForm rest = goal;
    for (std::size_t index = 0; index < inequalities.size(); ++index) {
      CHECK((simplex.multipliers()[index] >= 0));
      rest.add(inequalities[index], -simplex.multipliers()[index]);
      if (least) CHECK((simplex.value(inequalities[index]) >= 0));
    }
    CHECK(rest.is_constant());
    CHECK((least ? rest.constant == *least && simplex.value(goal) == *least : rest.constant > 0));
    ++(least ? bounded : empty);
  }
  CHECK(bounded > 50);
  CHECK(empty > 50);
}

TEST_CASE("the least ranking supermartingale of a walk is its expected time") {
  // Wald's identity gives 2x rounds, of two steps and a cost of 3 each.
  const WideProgram walk(paid_walk);
  const Prospects far = walk.found.value().at({1, {1000}});
  CHECK(walk.found->proves_termination());
  CHECK((far.probability == 1 && far.time == Rational(4001) && far.cost == Rational(6000)));
  CHECK(walk.found->terms().at(0).second.str() == "4*x + 1");
}

TEST_CASE("a sum of exponentials bounds the chance of an escaping walk, and falls away from the axes") {
  const WideProgram walk(escaping_walk);
  CHECK_FALSE(walk.found.value().proves_termination());
  for (const slong x : {1, 5, 300}) {
    for (const slong y : {0, 2, 9, 300}) {
      const Rational bound = walk.found->at({1, {x, y}}).probability;
      CHECK((bound >= 1 - (1 - Rational(1, 4).pow(x)) * (1 - Rational(1, 3).pow(y))));
      CHECK((bound <= 4 * Rational(2, 3).pow(std::min(x, y))));
    }
  }
  const Integer huge = Rational(10).pow(40).floor();
  CHECK((walk.found->at({1, {huge, huge}}).probability > 0));
}

TEST_CASE("loops of many shapes get their supermartingale, and its bounds hold") {
  const std::string down = "{ x := x - 1 } [3/4] { x := x + 1 }";
  const std::vector<std::pair<std::string, std::string>> programs{
      {ranking_name, R"(nat x = 2; nat y = 1; while (x > 0 || y > 0) {
         { x := x + 1 } [1/8] { if (x > 0) { x := x - 1; y := y + 1 } else { y := y - 1 } } })"},
      {ranking_name, R"(int h = 0; int t = 4; int r = 0; while (h < t) {
         if (r) { h := h + unif(3, 6); r := 0 } else { { h := h + unif(0, 3) } [] { r := 1 } }; t := t + 1 })"},
      {ranking_name, "nat x = 2; nat y; while (x > 0) { " + down + "; y := y + 2 }; while (y != 0) { y := y - 1 }"},
      {ranking_name, "int x = 2; while (x > 0) { loop(3) { tick(2) }; " + down + " }"},
      {ranking_name, "int x; int y; x := geometric(1/3); y := geometric(1/2); observe(x + y == 4)"},
      {ranking_name, "nat x = 3; nat y; nat z; while (x > 0) { x := x - 1; y := y + 1 }; z := 3 - y; tick(z)"},
      {ranking_name, "int x = 9; while (x > 0) { tick(1); x := x + unif(-90, 30) }"},
      {ranking_name, "int x = 9; while (x > 0) { tick(x); x := unif(0, x) }"},
      {ranking_name, "nat x = 9; nat y = 2; while (x > 0) { y := (x * y + 1) % 7; tick(y); " + down + " }"},
      {ranking_name, "int x = 4; while (x > 0 && x < 9) { { x := x - 1 } [x/10] { x := x - 2 } }"},
      {lexicographic_name, nested_walks},
      {exponential_name, escaping_walk},
      {exponential_name,
       "int x = 2; int y = 1; while (x > 0) { " + down + " }; while (y > 0) { y := y + unif(-1, 2) }"},
      {exponential_name, R"(int x = 1; int k = 0; while (x > 0) {
         k := (k + 1) % 3; if (k == 0) { x := x - 1 } else { { x := x + unif(0, 2) } [] { x := x + 1 } } })"},
      {exponential_name, "int x = 0; while (x >= 0) { x := x + 1 }"}};
  for (const auto& [name, given] : programs) {
    const std::string& text = given;
    INFO(text);
    WideProgram program(text);
    REQUIRE(program.found.has_value());
    CHECK(program.found->name() == name);
    CHECK(program.at_start().time.has_value() == (name != lexicographic_name));
    program.check(*program.found);
  }
}

TEST_CASE("no supermartingale is found where its claim would be false") {
  for (const std::string text : {"int x = 1; while (x > 0) { x := x + unif(-1, 1) }",  // in infinite expected time
                                 "int x = 1; while (x > 0) { { x := x - 1 } [] { skip } }",
                                 "nat x = 5; while (x > 0) { { x := x - 2 } [1/2] { x := x - 1 } }",
                                 "int x = 5; int y; while (x > 0) { x := x - 1; y := 6 / x }",
                                 "int x = 5; while (x > 0) { x := x - 1; tick(x - 1) }",
                                 "int x = 5; while (x > 0) { { x := x - 1 } [x/4] { x := x - 2 } }"}) {
    INFO(text);
    CHECK_FALSE(WideProgram(text).found.has_value());
  }
}

TEST_CASE("the bounds of random walks hold") {
  Random random(2);
  std::map<std::string, int> seen;
  for (int round = 0; round < 60; ++round) {
    const auto guard = one_of<std::string>(random, {"x > 0 && y > 0", "x + y > 0", "x > 0", "x > y - 3"});
    const std::string first = random_statement(random, 2), second = random_statement(random, 1);
    const std::string text = fmt::format("int x = 2; int y = 3; int k; while ({}) {{ {}; {} }}", guard, first, second);
    INFO(text);
    WideProgram program(text);
    if (!program.found) continue;
    ++seen[program.found->name()];
    program.check(*program.found);
  }
  CHECK(seen[ranking_name] > 10);
  CHECK(seen[exponential_name] > 3);
}

TEST_CASE("a hint that is tampered with is refused, or proves what is true") {
  for (const std::string& text : {paid_walk, nested_walks, escaping_walk}) {
    INFO(text);
    WideProgram program(text);
    const std::vector<Rational> hint = program.found.value().hint();
    const auto checked = [&](const auto& numbers) {
      return Supermartingale::checked(program.abstraction.program, numbers);
    };
    CHECK(checked(hint).value().name() == program.found->name());

    std::size_t accepted = 0;
    for (std::size_t index = 0; index < hint.size(); ++index) {
      const Rational& old = hint[index];
      for (const Rational& other : {old - 1, old + 1, old / 2, -old, old + 4'000'000'000, Rational(10).pow(40)}) {
        std::vector<Rational> changed = hint;
        changed[index] = other;
        const std::optional<Supermartingale> result = checked(changed);
        if (other == old || !result) continue;
        ++accepted;
        CHECK(result->name().starts_with(program.found->name()));
        program.check(*result);
      }
      CHECK_FALSE(checked(std::vector(hint.begin(), hint.begin() + index)).has_value());
    }
    CHECK(accepted < hint.size());

    std::vector<Rational> longer = hint;
    longer.emplace_back(0);
    CHECK_FALSE(checked(longer).has_value());
  }
}

TEST_CASE("the hint of one program proves nothing about a slower one") {
  const WideProgram fast(paid_walk);
  for (const std::string text : {"nat x = 4; while (x > 0) { tick(3); { x := x + 1 } [1/3] { x := x - 1 } }",
                                 "nat x = 4; while (x > 0) { tick(4); { x := x + 1 } [1/4] { x := x - 1 } }",
                                 "nat x = 5; while (x > 0) { tick(3); { x := x + 1 } [1/4] { x := x - 1 } }"})
    CHECK_FALSE(Supermartingale::checked(WideProgram(text).abstraction.program, fast.found.value().hint()).has_value());
}
