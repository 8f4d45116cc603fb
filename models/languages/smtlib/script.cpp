#include "models/languages/smtlib/script.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/languages/smtlib/terms.hpp"
#include "support/progress.hpp"

namespace surely::smt {
namespace {

using Words = std::vector<std::string>;

const Words obeyed{"assert",     "check-sat",   "declare-const", "declare-fun", "define-const",
                   "define-fun", "define-sort", "exit",          "get-model"};
const Words without_effect{"set-logic", "set-info", "set-option"};
const Words unanswered{"echo",       "get-assertions", "get-assignment", "get-info",
                       "get-option", "get-proof",      "get-unsat-core", "get-value"};
const Words unsupported{"check-sat-assuming",
                        "check-sat-using",
                        "declare-datatype",
                        "declare-datatypes",
                        "declare-sort",
                        "define-fun-rec",
                        "define-funs-rec",
                        "maximize",
                        "minimize",
                        "pop",
                        "push",
                        "reset",
                        "reset-assertions"};

bool among(const Words& words, const std::string& word) { return std::ranges::count(words, word) > 0; }

class Reader {
 public:
  explicit Reader(Source& source) : source_(source), terms_(source) {}

  Script read() {
    Words known = Application::operators();
    for (const Words* words : {&obeyed, &without_effect, &unanswered})
      known.insert(known.end(), words->begin(), words->end());

    for (Scanner scanner(source_, lexicon()); !scanner.at_end();) {
      const Expression command = read_expression(scanner, known);
      if (command.items.empty() || command.items[0].kind != Expression::symbol || command.items[0].is_quoted) {
        source_.fail(command.offset, "expected a command, such as (assert ...)");
      }
      if (command.items[0].is("exit")) break;
      obey(command);
    }
    if (assertions_.empty() && !checked_) source_.fail(0, "there is nothing to decide: no assert and no check-sat");
    script_.formula = cad::Formula::all_of(assertions_);
    terms_.finish(script_);
    return std::move(script_);
  }

 private:
  void obey(const Expression& command) {
    const std::vector<Expression>& items = command.items;
    const std::string& name = items[0].name;
    const auto expect = [&](std::size_t count, const char* shape) {
      if (items.size() != count + 1) source_.fail(command.offset, fmt::format("expected ({}{})", name, shape));
    };
    const auto expect_empty = [&](const Expression& list, const char* what) {
      if (list.kind != Expression::list) source_.fail(list.offset, "expected ()");
      if (!list.items.empty()) source_.fail(list.offset, fmt::format("{} are not supported", what));
    };
    if (checked_ && (name == "assert" || name == "check-sat")) {
      source_.fail(command.offset,
                   fmt::format("'{}' after check-sat is not supported: a file asks one question", name));
    }
    if (name == "assert") {
      expect(1, " TERM");
      assertions_.push_back(terms_.formula(items[1]));
    } else if (name == "check-sat") {
      expect(0, "");
      checked_ = true;
    } else if (name == "declare-const") {
      expect(2, " NAME SORT");
      script_.declared.push_back(terms_.declare(items[1], items[2]));
    } else if (name == "declare-fun") {
      expect(3, " NAME () SORT");
      expect_empty(items[2], "uninterpreted functions (declare-fun with arguments)");
      script_.declared.push_back(terms_.declare(items[1], items[3]));
    } else if (name == "define-const") {
      expect(3, " NAME SORT TERM");
      terms_.define(items[1], {}, items[2], items[3]);
    } else if (name == "define-fun") {
      expect(4, " NAME ((NAME SORT) ...) SORT TERM");
      terms_.define(items[1], items[2], items[3], items[4]);
    } else if (name == "define-sort") {
      expect(3, " NAME () SORT");
      expect_empty(items[2], "sorts with parameters");
      terms_.define_sort(items[1], items[3]);
    } else if (name == "get-model") {
      script_.asks_for_model = true;
    } else {
      pass_over(items[0]);
    }
  }

  void pass_over(const Expression& head) {
    if (among(without_effect, head.name)) return;
    if (among(unanswered, head.name)) {
      source_.warn(head.offset, fmt::format("'{}' is not supported, and is ignored", head.name));
      return;
    }
    if (among(unsupported, head.name)) source_.fail(head.offset, fmt::format("'{}' is not supported", head.name));
    Words known = obeyed;
    known.insert(known.end(), without_effect.begin(), without_effect.end());
    source_.fail(head.offset, fmt::format("'{}' is no supported command{}", head.name, suggestion(head.name, known)));
  }

  Source& source_;
  Terms terms_;
  Script script_;
  std::vector<cad::Formula> assertions_;
  bool checked_ = false;
};

}  // namespace

Script read_script(Source& source) {
  const Phase phase("reading");
  return Reader(source).read();
}

}  // namespace surely::smt
