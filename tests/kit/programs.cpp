#include "tests/kit/programs.hpp"

#include <fmt/core.h>

#include <vector>

namespace surely::testing {
namespace {

class Writer {
 public:
  explicit Writer(std::mt19937_64& random) : random_(random) {}

  std::string program() {
    std::string text =
        "u2 g; bool h;\nmain() { bool a; u2 n; u2[2] t; " + block(1) + " query p(a, n); " + block(1) + " }\n";
    for (const char* name : {"p", "q"}) text += fmt::format("{}(bool &a, u2 n) {{ u2[2] t; {} }}\n", name, block(2));
    return text + "plain(u2 &n) { while (n > 1) { n = n - 1; g = g + n; } h = !h; }\n";
  }

 private:
  int below(int count) { return static_cast<int>(random_() % count); }
  std::string pick(const std::vector<std::string>& options) { return options[random_() % options.size()]; }

  std::string value() {
    return pick({"a", "n", "g", "h", "t[a]", "t[1]", "n + 1", "g - n", "!a", "2", "(n * g)", "n % 3"});
  }
  std::string condition() { return pick({"a", "a", "h", "n < g", "a || h", "t[0] != n", "!a && g > 0"}); }
  std::string coin() { return fmt::format("a = true {{{} : 7}} false; ", pick({"1", "2", "3", "4", "5", "n"})); }

  std::string call() {
    std::string text = pick({"", "query "});
    text += pick({"p", "q"});
    text += "(" + pick({"a", "a", "h"});
    return text + ", " + value() + ");";
  }

  std::string block(int depth) {
    std::string text;
    for (int count = 1 + below(3); count > 0; --count) text += statement(depth) + " ";
    return text;
  }

  // Each draw is a statement of its own, so that the program does not depend on the order of evaluation.
  std::string statement(int depth) {
    const int kind = below(depth > 0 ? 9 : 4);
    std::string text = kind < 3 ? pick({"n", "g", "h", "t[h]"}) : coin();
    if (kind == 0) return text + " = " + value() + ";";
    if (kind == 1) return text + " = uniform(0, " + pick({"1", "3", "n"}) + ");";
    if (kind == 2) return text + " = 1 {1 : 3} " + value() + ";";
    if (kind == 3) return text + "plain(" + pick({"n", "g"}) + ");";
    if (kind == 4) return text + "observe !a || " + condition() + ";";
    if (kind == 5) return text + "while (a) { " + block(depth - 1) + "a = true {1 : 4} false; }";
    if (kind > 6) {
      text += "if (a) { ";
      for (int calls = kind == 7 ? 1 : 3; calls > 0; --calls) text += call();
      return text + " }";
    }
    text += "if (" + condition() + ") { ";
    text += block(depth - 1);
    return text + "} else { " + block(depth - 1) + "}";
  }

  std::mt19937_64& random_;
};

}  // namespace

std::string random_recursive_program(std::mt19937_64& random) { return Writer(random).program(); }

}  // namespace surely::testing
