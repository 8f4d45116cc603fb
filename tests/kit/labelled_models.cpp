#include "tests/kit/labelled_models.hpp"

#include <fmt/core.h>

namespace surely::testing {
namespace {

std::string random_block(Random& random, int depth) {
  const auto variable = [&] { return one_of<std::string>(random, {"g", "h", "x", "x"}); };
  const auto condition = [&] { return (below(random, 3) == 0 ? "!" : "") + variable(); };
  const auto call = [&] { return one_of<std::string>(random, {"p(x);", "q();"}); };
  const auto draw = [&](const std::string& name) {
    return fmt::format("{} = true {{{}}} false;", name, one_of<std::string>(random, {"1:2", "1:3", "3:4", "1:5"}));
  };
  std::string text;
  for (Index count = below(random, 3) + (depth == 0); count > 0; --count) {
    switch (below(random, depth < 2 ? 14 : 8)) {
      case 0:
      case 1:
        text += draw(variable());
        break;
      case 2:
        text += variable().append(" = ").append(condition()) + ";";
        break;
      case 3:
      case 4:
        text += call();
        break;
      case 5:
        text += "query " + call();
        break;
      case 6:
        text += "observe " + condition() + ";";
        break;
      case 7:
        text += draw("x") + " observe x;";
        break;
      case 8:
        text += "while (" + condition().append(") { ").append(random_block(random, depth + 1)) + "}";
        break;
      case 9:
        text += "if (" + condition().append(") { ").append(random_block(random, depth + 1)) + "}";
        break;
      default:
        text += draw("x") + " if (x) { ";
        text += random_block(random, depth + 1) + "} else { ";
        text += random_block(random, depth + 1) + "}";
    }
    text += " ";
  }
  return text;
}

std::string random_choice(Random& random, const std::function<std::string()>& target) {
  const std::string first = target(), second = target();
  const auto weight = one_of<std::string>(random, {"1", "1/2", "1/3", "1/4"});
  return fmt::format(" -> ({0}) {1} | (1 - {0}) {2};\n", weight, first, second);
}

std::string state_line(Random& random, Index state, const std::string& kind) {
  const char* label = state == 0 ? "initial label a, b" : one_of<const char*>(random, {"", "label a", "label b"});
  return fmt::format("state s{} {} {};\n", state, kind, label);
}

std::string any_state(Random& random, Index count) {
  return below(random, 25) == 0 ? one_of<std::string>(random, {"done", "stuck"})
                                : fmt::format("s{}", below(random, count));
}

}  // namespace

LabelledModel random_labelled_program(Random& random) {
  std::string text = "bool g, h;\n";
  for (const char* head : {"main() { bool x;", "p(bool &x) {", "q() { bool x;"}) {
    text += fmt::format("{} {}", head, random_block(random, 0));
    text += (head[0] == 'm' ? random_block(random, 0) : "") + "}\n";
  }
  return {text, {"call", "ret", "qry", "obs", "stm", "main", "p", "q", "g", "h", "[p|x]", "[main|x]"}};
}

LabelledModel random_pvpa(Random& random) {
  const Index count = 3 + below(random, 4);
  const auto state = [&] { return any_state(random, count); };
  const auto pushing = [&] { return state().append(one_of<std::string>(random, {" push Y", " push Z"})); };
  std::string states = "pvpa 1;\nstack Y, Z;\n", rules;
  for (Index i = 0; i < count; ++i) {
    const auto kind = one_of<std::string>(random, {"call", "int", "ret"});
    states += state_line(random, i, kind);
    if (kind == "call") rules += fmt::format("call s{}{}", i, random_choice(random, pushing));
    if (kind == "int") rules += fmt::format("internal s{}{}", i, random_choice(random, state));
    for (const char* top : {"pop Y", "", "empty"}) {
      if (kind == "ret" && (!*top || below(random, 4) > 0))
        rules += fmt::format("return s{} {}{}", i, top, random_choice(random, state));
    }
  }
  return {states + rules, {"call", "int", "ret", "a", "b", "done"}};
}

// A pop keeps the kind of its state, which every matrix allows.
LabelledModel random_popa(Random& random, bool own_matrix) {
  const std::vector<std::string> kinds{"call", "ret", "qry", "obs", "stm"};
  const Index count = 10;
  std::string text = own_matrix ? "popa 1;\nkinds call, ret, qry, obs, stm;\n" : "popa 1;\n";
  for (Index pair = 0; own_matrix && pair < 25; ++pair) {
    text += fmt::format("precedence {} {} {};\n", kinds[pair / 5], pair / 5 == 1 ? '>' : "<=>>"[below(random, 4)],
                        kinds[pair % 5]);
  }
  for (Index i = 0; i < count; ++i) text += state_line(random, i, kinds[i % 5]);
  for (Index i = 0; i < count; ++i) {
    for (const char* move : {"push", "shift"}) {
      text += fmt::format("{} s{}{}", move, i, random_choice(random, [&] { return any_state(random, count); }));
    }
    text += fmt::format("pop s{} over s{}", i, below(random, count));
    text += random_choice(random, [&] { return fmt::format("s{}", i % 5 + 5 * below(random, 2)); });
  }
  return {text, {"call", "ret", "qry", "obs", "stm", "a", "b"}};
}

}  // namespace surely::testing
