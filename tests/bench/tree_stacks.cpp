// Families of tree-stack automata and schemes, by the size of their restriction or of their rules.
#include <fmt/core.h>

#include "tests/bench/bench.hpp"

namespace surely::bench {
namespace {

// The root enters its child once in state `first`, and then `visits` - 1 times in a state of `later`, at random.
std::string automaton(long visits, const std::string& first, const std::vector<std::string>& later,
                      const std::string& rules) {
  std::string text = fmt::format(
      "%BEGIN rPTSA config restriction = {} q0 = back m0 = new gamma0 = root %END rPTSA config\n%BEGIN rPTSA rules\n"
      "(back, new, root, ({}, n1, up left))\n(back, n{}, root, \\top)\n",
      visits, first, visits);
  for (long visit = 1; visit < visits; ++visit) {
    for (const std::string& state : later) {
      text += fmt::format("(back, n{}, root, 1/{}, ({}, n{}, up left))\n", visit, later.size(), state, visit + 1);
    }
  }
  return text + rules + "%END rPTSA rules\n";
}

// Grows a binary tree in state `grow`, in which a node has children with the given probability.
std::string tree(const std::string& branches, const char* revisits) {
  std::string rules;
  for (const char* side : {"left", "right"}) {
    rules += fmt::format(
        "(grow, new, {0}, {1}, (grow, growing, up left))\n(grow, new, {0}, 1 - {1}, (back, leaf, down))\n"
        "(back, growing, {0}, (grow, leaving, up right))\n(back, leaving, {0}, (back, inner, down))\n",
        side, branches);
    rules += fmt::format(fmt::runtime(revisits), side);
  }
  return rules;
}

// Walks over the whole tree, each time from the left or from the right: 2^visits histories.
std::string traversals(long visits, const std::string& branches) {
  return automaton(visits, "grow", {"ltr", "rtl"},
                   tree(branches,
                        "(ltr, leaf, {0}, (back, leaf, down))\n(ltr, inner, {0}, (ltr, to_right, up left))\n"
                        "(back, to_right, {0}, (ltr, leaving, up right))\n"
                        "(rtl, leaf, {0}, (back, leaf, down))\n(rtl, inner, {0}, (rtl, to_left, up right))\n"
                        "(back, to_left, {0}, (rtl, leaving, up left))\n"));
}

// Follows a random branch of a critical tree each time.
std::string random_paths(long visits) {
  return automaton(visits, "grow", {"path"},
                   tree("1/2",
                        "(path, leaf, {0}, (back, leaf, down))\n(path, inner, {0}, 1/2, (path, leaving, up left))\n"
                        "(path, inner, {0}, 1/2, (path, leaving, up right))\n"));
}

// Lines up customers of two kinds. Each later pass serves one kind, and may stop for good at a customer of that kind,
// less likely the more often that customer has been served.
std::string queue(long visits) {
  std::string rules =
      "(join, new, left, 1/2, (join, a1, up left))\n(join, new, left, 1/3, (join, b1, up left))\n"
      "(join, new, left, 1/6, (back, end, down))\n(a, end, left, (back, end, down))\n(b, end, left, (back, end, "
      "down))\n";
  for (long served = 1; served <= visits; ++served) {
    for (const char* kinds : {"ab", "ba"}) {
      rules += fmt::format(
          "(back, {0}{2}, left, (back, {0}{2}, down))\n({1}, {0}{2}, left, ({1}, {0}{2}, up left))\n"
          "({0}, {0}{2}, left, {2}/{3}, ({0}, {0}{3}, up left))\n({0}, {0}{2}, left, 1/{3}, \\top)\n",
          kinds[0], kinds[1], served, served + 1);
    }
  }
  return automaton(visits, "join", {"a", "b"}, rules);
}

// A tree whose nodes have `arity` children or none.
std::string tree_scheme(long arity) {
  std::string body = "x";
  for (long i = 0; i < arity; ++i) body = "F (" + body + ")";
  return "%BEGIN PAHORS type S : o F : o -> o %END PAHORS type\n"
         "%BEGIN PAHORS grammar S := F \\top. F x (1/2) := x. F x (1/2) := " +
         body + ". %END PAHORS grammar\n";
}

void run(const std::string& name, const std::vector<long>& sizes, const std::function<std::string(long)>& text) {
  family(name, sizes, [&](long size) {
    return std::vector<std::string>{"termination", write_model("family.ptsv", text(size))};
  });
}

const Suite suite("tree-stacks", [] {
  for (const char* branches : {"1/3", "1/2", "2/3"}) {
    run(fmt::format("lrtrav {}", branches), {2, 6, 10, 12, 14, 16},
        [&](long size) { return traversals(size, branches); });
  }
  run("queueing", {2, 5, 8, 11, 14}, queue);
  run("randompaths", {2, 13, 50, 100, 200}, random_paths);
  run("ntreegen", {1, 2, 3, 9, 100, 400}, tree_scheme);
});

const Suite regions("recursive-regions", [] {
  const std::vector<std::pair<std::string, std::vector<std::string>>> models{{"walk", {"p"}},
                                                                             {"nand", {"gate"}},
                                                                             {"jobs", {"p", "q"}},
                                                                             {"journal", {"more", "fails"}},
                                                                             {"wrappers", {"p1"}},
                                                                             {"wrappers", {"p1", "p2"}},
                                                                             {"wrappers", {"p1", "p2", "p3"}}};
  for (const auto& [name, parameters] : models) {
    for (const char* question : {"--property=ast", "--property=past", "--threshold=>= 3/4"}) {
      std::vector<std::string> arguments{"regions", example(name + ".ptsv"), question};
      for (const std::string& parameter : parameters) arguments.push_back("--param=" + parameter + " in [0,1]");
      print_row(fmt::format("{} {} {}", name, parameters.size(), question), measure(arguments));
    }
  }
});

}  // namespace
}  // namespace surely::bench
