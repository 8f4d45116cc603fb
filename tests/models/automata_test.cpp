// Formulas and automata on words that are ultimately periodic, where the answer can be found directly.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "models/logic/automata/omega.hpp"
#include "models/logic/automata/vpa.hpp"
#include "models/logic/temporal/property.hpp"
#include "tests/kit/formulas.hpp"

using namespace surely;
using namespace surely::testing;

namespace {

SharedSource source_of(const std::string& text) { return std::make_shared<Source>("test", text); }
Formula formula_of(const std::string& text) { return parse_formula(source_of(text), 0, false); }

std::string shape(const Formula& formula) {
  std::vector<std::string> shapes;
  for (const auto& [op, left, right, offset] : formula.parts) {
    const auto of = [&](Index part) { return part == no_index ? "" : shapes[part]; };
    shapes.push_back(op == Operator::atom ? formula.atoms[left].text
                                          : fmt::format("{}({},{})", static_cast<int>(op), of(left), of(right)));
  }
  return shapes[formula.root];
}

std::string shape(const std::string& text) { return shape(formula_of(text)); }

// Each text comes with the start of "LINE:COLUMN: cause".
void check_errors(const std::function<void(const std::string&)>& read,
                  const std::vector<std::pair<std::string, std::string>>& cases) {
  for (const auto& [text, start] : cases) {
    std::string message = "no error";
    try {
      read(text);
    } catch (const InputError& error) {
      message = fmt::format("{}:{}: {}", error.diagnostic.place->line, error.diagnostic.place->column, error.what());
    }
    CHECK(message.substr(0, start.size()) == start);
  }
}

// A stem and a loop. In each, a frame that is not closed there is never closed.
struct Lasso {
  std::vector<Letter> letters;
  std::vector<bool> ends;  // the letter opens a frame that ends
  std::size_t stem = 0;

  std::size_t after(std::size_t i) const { return i + 1 < letters.size() ? i + 1 : stem; }

  void extend(Random& random, std::size_t length, bool frames) {
    std::vector<std::size_t> open;
    while (length-- > 0) {
      const auto role = static_cast<Role>(frames ? below(random, open.empty() ? 2 : 4) : 0);
      if (role == Role::opens) open.push_back(letters.size());
      if (role == Role::closes || role == Role::unwinds) {
        ends[open.back()] = true;
        open.pop_back();
      }
      letters.push_back({role, below(random, 4)});
      ends.push_back(false);
    }
  }
};

Lasso random_lasso(Random& random, bool frames) {
  Lasso lasso;
  lasso.extend(random, lasso.stem = below(random, 5), frames);
  lasso.extend(random, 1 + below(random, 7), frames);
  return lasso;
}

// Bit 0 of the lasso's letters is the atom a, and bit 1 is b.
bool accepts(FrameMonitor& monitor, const std::vector<Atom>& atoms, const Lasso& lasso) {
  Index state = monitor.initial();
  std::vector<std::pair<Index, Valuation>> open;
  std::map<Index, int> visits;
  Marks recurring;
  bool in_cycle = false;
  for (std::size_t i = 0;; i = lasso.after(i)) {
    if (i == lasso.stem && ++visits[state] == 3) return monitor.accepts(recurring);
    in_cycle |= i == lasso.stem && visits[state] == 2;
    Letter letter{lasso.letters[i].role, 0};
    for (std::size_t atom = 0; atom < atoms.size(); ++atom) {
      letter.atoms |= (lasso.letters[i].atoms >> (atoms[atom].text == "b") & 1) << atom;
    }
    const Monitor::Step step = monitor.read(state, letter);
    if (in_cycle && open.empty()) recurring |= step.marks;
    if (lasso.ends[i]) open.emplace_back(state, letter.atoms);
    state = step.state;
    if (letter.role == Role::inner || letter.role == Role::opens) continue;
    state = monitor.resume(open.back().first, open.back().second, state);
    open.pop_back();
  }
}

bool hoa_accepts(const std::string& text, const Lasso& lasso) {
  const OmegaAutomaton automaton = parse_hoa(source_of(text));
  return accepts(*ignoring_frames(monitor_of(automaton)), automaton.atoms, lasso);
}

Lasso loop_of(const std::vector<Valuation>& valuations) {
  Lasso lasso{{}, std::vector<bool>(valuations.size())};
  for (const Valuation atoms : valuations) lasso.letters.push_back({Role::inner, atoms});
  return lasso;
}

struct Arc {
  Index from, to, symbol, guard;  // bit v of the guard: it is enabled by valuation v
  Role role;
  Index sets;
};

std::vector<Arc> random_arcs(Random& random, Index states, bool frames) {
  std::vector<Arc> arcs(states * (frames ? 9 : 4));
  for (Arc& arc : arcs) {
    arc = {below(random, states),
           below(random, states),
           below(random, 2),
           1 + below(random, 15),
           static_cast<Role>(frames ? below(random, 4) : 0),
           below(random, 3) == 0 ? below(random, 4) : 0};
    if (arc.role == Role::unwinds) arc.guard = 15;
    if (frames) arc.sets = arc.to == 1 ? 3 : 0;
  }
  return arcs;
}

// Searches all configurations, from the states 0 and 2, for a cycle through both acceptance sets.
bool has_accepting_run(const std::vector<Arc>& arcs, const Lasso& lasso) {
  KeyTable configurations;  // a position, a state, and the symbols that will be popped
  for (const Index start : {0, 2}) configurations.insert({0, start});
  Graph graph;
  std::vector<Index> sets;
  for (Index vertex = 0; vertex < configurations.size(); ++vertex, graph.close_row()) {
    const std::vector<Index> now(configurations[vertex].begin(), configurations[vertex].end());
    const Letter letter = lasso.letters[now[0]];
    const bool pops = letter.role == Role::closes || letter.role == Role::unwinds;
    const auto take = [&](const Arc& arc) {
      std::vector<Index> next(now.begin(), now.end() - pops);
      next[0] = static_cast<Index>(lasso.after(now[0]));
      next[1] = arc.to;
      if (lasso.ends[now[0]]) next.push_back(arc.symbol);
      graph.push(configurations.insert(next).index);
      sets.push_back(arc.sets);
    };
    const std::size_t earlier = sets.size();
    for (const Arc& arc : arcs) {
      const bool fits = arc.from == now[1] && arc.role == letter.role && (!pops || arc.symbol == now.back());
      if (fits && (arc.guard >> letter.atoms & 1)) take(arc);
    }
    if (letter.role == Role::unwinds && sets.size() == earlier)
      take({0, now[1], 0, 0, letter.role, now[1] == 1 ? 3U : 0});
  }
  const Components components = strong_components(graph);
  std::vector<Index> seen(components.members.size());
  for (Index vertex = 0, edge = 0; vertex < graph.size(); ++vertex) {
    for (const Index next : graph[vertex]) {
      seen[components.of[vertex]] |= components.of[next] == components.of[vertex] ? sets[edge] : 0;
      ++edge;
    }
  }
  return std::ranges::count(seen, 3U) > 0;
}

std::string guard_text(Index guard, const std::vector<const char*>& valuations, const char* either) {
  std::string text;
  for (Index v = 0; v < 4; ++v) {
    if (guard >> v & 1) text += (text.empty() ? "" : either) + std::string(valuations[v]);
  }
  return text;
}

std::string hoa_text(const std::vector<Arc>& arcs, Index states) {
  std::string text = "HOA: v1 Start: 0 Start: 2 AP: 2 \"a\" \"b\" Acceptance: 2 Inf(0)&Inf(1) --BODY--\n";
  for (Index state = 0; state < states; ++state) {
    text += fmt::format("State: {}\n", state);
    for (const Arc& arc : arcs) {
      if (arc.from != state) continue;
      text += fmt::format("[{}] {} {{{} {}}}\n", guard_text(arc.guard, {"!0&!1", "0&!1", "!0&1", "0&1"}, " | "), arc.to,
                          arc.sets & 1 ? "0" : "", arc.sets & 2 ? "1" : "");
    }
  }
  return text + "--END--";
}

std::string vpa_text(const std::vector<Arc>& arcs, Index states) {
  std::string text = "vpa 1; acceptance buchi; stack Z0, Z1; state s0 initial; state s1 accepting; state s2 initial;\n";
  for (Index state = 3; state < states; ++state) text += fmt::format("state s{};\n", state);
  for (const Arc& arc : arcs) {
    const std::string guard = guard_text(arc.guard, {"~a && ~b", "a && ~b", "~a && b", "a && b"}, " || ");
    const std::vector<const char*> forms{"internal s{0} -> s{1} if {3};\n", "call s{0} -> s{1} push Z{2} if {3};\n",
                                         "return s{0} pop Z{2} -> s{1} if {3};\n", "unwind s{0} pop Z{2} -> s{1};\n"};
    text += fmt::format(fmt::runtime(forms[static_cast<Index>(arc.role)]), arc.from, arc.to, arc.symbol, guard);
  }
  return text;
}

}  // namespace

TEST_CASE("formulas group as documented") {
  CHECK(shape("~a U N b Ud c And d Or e Xor f --> g Iff h") ==
        shape("(((((~a) U ((N b) Ud c)) && d) || e) Xor f) Implies (g <--> h)"));
  CHECK(shape("Always Eventually a") == shape("Not (T U ~(T U a))"));
  CHECK(shape("Gc Fa a") == shape("~(T Uc ~(T Ua a))"));
  CHECK(shape("\"A::f\" U [f| a[b[0]] < 2]") == "7(A::f,[f| a[b[0]] < 2])");
  CHECK(shape(with_merged_untils(formula_of("G a And G b And G c"))) == shape("~ F (~a Or ~b Or ~c)"));
  CHECK(shape(with_merged_untils(formula_of("a Ua b Or a Ua c Or b Ua c"))) == shape("a Ua (b Or c) Or b Ua c"));
  CHECK(formula_of("~ ~ (a U b) Xor (a U b)").parts.size() == 4);
  CHECK(parse_formula(source_of("x = G\n   B; rest"), 3, true).text == "G B");
}

TEST_CASE("a bad formula is refused where it goes wrong") {
  std::string many = "a0";
  for (int i = 1; i <= 64; ++i) many += fmt::format(" Or a{}", i);
  check_errors(formula_of, {{"G (PBd call)", "1:4: the operator 'PBd' is not supported"},
                            {"a Sd b", "1:3: the operator 'Sd' is not supported"},
                            {"B HUd (b)", "1:3: the operator 'HUd' is not supported"},
                            {"Fd a", "1:1: the operator 'Fd' is not supported: write 'T Ud a'"},
                            {"a V b", "1:3: the operator 'V' is not supported: write 'R'"},
                            {"Eventualy a", "1:1: 'Eventualy' is not an operator; did you mean 'Eventually'?"},
                            {"a and b", "1:3: 'and' is not an operator; did you mean 'And'?"},
                            {"a U", "1:4: expected a formula"},
                            {"(a", "1:3: expected an operator or ')'"},
                            {"F [f| a[0]", "1:3: this '[' is never closed"},
                            {many, "1:439: this property has more than the limit of 64 atoms"},
                            {std::string(5000, '('), "1:1002: this is nested deeper"}});
  check_errors([](const std::string& text) { require_ltl(formula_of(text), "pPDA"); },
               {{"G Ga a", "1:3: the operator 'Ga' speaks of calls"}, {"G F a", "no error"}});
}

TEST_CASE("long chains of operators need no stack") {
  std::string text;
  for (int i = 0; i < 20'000; ++i) text += "a U N ";
  CHECK(formula_of(text + "a").parts.size() == 20'002);
}

TEST_CASE("the monitor of an LTL formula accepts the words that satisfy it") {
  Random random(1);
  for (int round = 0; round < 300; ++round) {
    const Tree tree = random_formula(random, Logic::ltl, {"a", "b"}, 1 + round % 12);
    const Formula formula = formula_of(tree.text());
    const auto monitor = ignoring_frames(monitor_of(formula));
    for (int word = 0; word < 6; ++word) {
      const Lasso lasso = random_lasso(random, false);
      std::vector<Letter> trace;
      for (std::size_t i = 0; trace.size() < 8 * (tree.depth() + 2); i = lasso.after(i))
        trace.push_back(lasso.letters[i]);
      CAPTURE(formula.text);
      REQUIRE(accepts(*monitor, formula.atoms, lasso) == holds(tree, trace, 8));
    }
  }
}

TEST_CASE("determinising keeps the language of a Buchi automaton, finite or visibly pushdown") {
  Random random(2);
  std::map<std::pair<bool, bool>, int> verdicts;
  for (int round = 0; round < 300; ++round) {
    const bool frames = round % 2;
    const Index states = 3 + below(random, 4);
    const std::vector<Arc> arcs = random_arcs(random, states, frames);
    const SharedSource source = source_of(frames ? vpa_text(arcs, states) : hoa_text(arcs, states));
    const auto monitor = frames ? monitor_of(parse_vpa(source)) : ignoring_frames(monitor_of(parse_hoa(source)));
    for (int word = 0; word < 8; ++word) {
      const Lasso lasso = random_lasso(random, frames);
      const bool accepted = accepts(*monitor, {{"a", source}, {"b", source}}, lasso);
      CAPTURE(source->text());
      REQUIRE(accepted == has_accepting_run(arcs, lasso));
      ++verdicts[{frames, accepted}];
    }
  }
  CHECK(verdicts.size() == 4);
  for (const auto& [kind, count] : verdicts) CHECK(count > 100);
}

TEST_CASE("HOA has aliases, implicit labels, state labels and any acceptance condition") {
  const std::string streett = R"(HOA: v1 /* a /* nested */ comment */ tool: "t" "1.0" Alias: @first 0 AP: 2 "a" "b"
    acc-name: Streett 1 Acceptance: 2 Fin(0) | Inf(1) properties: trans-acc !complete Start: 0
    --BODY-- State: 0 "only" 0 0 {0} 0 {1} 0 {0 1} --END--)";
  CHECK(hoa_accepts(streett, loop_of({0})));
  CHECK(!hoa_accepts(streett, loop_of({0, 1})));
  CHECK(hoa_accepts(streett, loop_of({1, 2})));

  const std::string incomplete = R"(HOA: v1 States: 9 Start: 8 AP: 2 "a" "b" Alias: @a 0 Alias: @only-a @a & !(1 | f)
    Acceptance: 1 Fin(!0) --BODY-- State: 8 [@only-a] 8 {0} [!@a] 8 --END--)";
  CHECK(hoa_accepts(incomplete, loop_of({1})));
  CHECK(!hoa_accepts(incomplete, loop_of({1, 0})));
  CHECK(!hoa_accepts(incomplete, loop_of({3})));

  const std::string on_states = R"(HOA: v1 Start: 0 Start: 1 AP: 1 "a" Acceptance: 1 Inf(0)
    --BODY-- State: [0] 0 {0} 0 1 State: [!0] 1 0 1 --END--)";
  CHECK(hoa_accepts(on_states, loop_of({0, 0, 1})));
  CHECK(!hoa_accepts(on_states, loop_of({0})));

  CHECK(hoa_accepts("HOA: v1 Start: 0 Acceptance: 0 t --BODY-- State: 0 [t] 0 --END--", loop_of({0})));
  CHECK(!hoa_accepts("HOA: v1 Start: 0 Acceptance: 0 f --BODY-- State: 0 0 --END--", loop_of({0})));
  CHECK(!hoa_accepts("HOA: v1 States: 0 Acceptance: 1 Fin(0) --BODY-- --END--", loop_of({0})));
}

TEST_CASE("a bad automaton is refused where it goes wrong") {
  const std::string head = "HOA: v1 States: 2 Start: 0 AP: 1 \"a\" Acceptance: 1 Fin(0) --BODY--\n";
  check_errors([](const std::string& text) { hoa_accepts(text, loop_of({1})); },
               {{head + "State: 0 [0] 0\n[t] 1 --END--", "3:1: this edge and the one on line 2 can both be taken"},
                {head + "State: 0 [1] 0 --END--", "2:11: there is no atomic proposition 1"},
                {head + "State: 0 [0] 2 --END--", "2:14: there is no state 2"},
                {head + "State: 0 [0] 0 {1} --END--", "2:17: there is no acceptance set 1"},
                {head + "State: 0 [0] 0&1 --END--", "2:15: alternating automata"},
                {head + "State: 0 0 0 0 --END--", "2:8: without labels this state needs 2^1 edges"},
                {head + "State: 0 [@b] 0 --END--", "2:11: the alias '@b' is not defined"},
                {head + "State: 0 --ABORT--", "2:10: the tool that wrote"},
                {head + "--END--\n" + head, "3:1: a second automaton"},
                {head, "1:67: expected 'State:' or '--END--'"},
                {"HOA: v1 Acceptence: 0 t", "1:9: the header 'Acceptence:' is unknown"},
                {"HOA: v2", "1:6: expected the version"}});
  const std::string stair = "vpa 1; acceptance stair-parity; state s initial priority 0; state t priority 1;\n";
  check_errors(
      [](const std::string& text) {
        const Vpa automaton = parse_vpa(source_of(text));
        accepts(*monitor_of(automaton), automaton.atoms, loop_of({1}));
      },
      {{stair + "internal s -> s;\ninternal s -> t if a;", "3:10: this transition and the one on line 2"},
       {stair + "internal s -> s if F a;", "2:20: a guard speaks of one position"},
       {stair + "call s -> s push Z;", "2:18: no stack symbol 'Z' is declared above"},
       {stair + "state u priority 256;", "2:18: a priority is a whole number"},
       {stair + "retrun s -> s;", "2:1: expected 'state', 'stack', 'internal', 'call', 'return' or 'unwind', but"},
       {"vpa 2;", "1:5: only version 1"}});
}
