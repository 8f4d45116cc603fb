#include "models/languages/smtlib/script.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "models/languages/smtlib/operators.hpp"
#include "support/progress.hpp"

namespace surely::smt {
namespace {

using cad::Formula;

constexpr std::size_t max_depth = 2 * Scanner::max_nesting;
constexpr std::size_t max_calls = 1'000'000;
constexpr slong max_power_of_e = 10'000;

bool is_operator(const std::string& name) {
  static const std::vector<std::string> operators = Application::operators();
  return std::ranges::binary_search(operators, name);
}

// The names in scope, and what they stand for.
class Terms {
 public:
  explicit Terms(const Source& source) : source_(source) {}

  Variable declare(const Expression& name, const Expression& sort) {
    const std::string& key = new_name(name);
    globals_.emplace(key, fresh(key, is_boolean_sort(sort)));
    return variables_.size() - 1;
  }

  void define(const Expression& name, const Expression& parameters, const Expression& sort, const Expression& body) {
    const std::string& key = new_name(name);
    Function function{{}, is_boolean_sort(sort), body, name.is_quoted};
    for (const Expression& pair : pairs(parameters, "(NAME SORT)")) {
      function.parameters.emplace_back(pair.items[0].name, is_boolean_sort(pair.items[1]));
    }
    if (function.parameters.empty()) {
      globals_.emplace(key, of_sort(body, function.is_boolean));
    } else {
      // The standard lacks min and max, so scripts commonly define them.
      if (key == "exp" || (is_operator(key) && key != "min" && key != "max"))
        source_.warn(name.offset, fmt::format("this definition hides the built-in '{}'", key));
      functions_.emplace(key, std::move(function));
    }
  }

  void define_sort(const Expression& name, const Expression& sort) {
    if (!sorts_.emplace(symbol(name), is_boolean_sort(sort)).second) {
      source_.fail(name.offset, fmt::format("'{}' is a sort already", name.name));
    }
  }

  Formula formula(const Expression& term) { return std::get<Formula>(of_sort(term, true)); }

  // Writes each (exp c) of the script's formula as a power of one constant.
  // Negative powers are cleared by a positive factor, which keeps the sign.
  void finish(Script& script) const {
    script.vocabulary.variables = variables_;
    if (exponentials_.empty()) return;

    // The exponent of the constant divides all the others.
    cad::PowerOfE constant{exponentials_.begin()->second, 0};
    for (const auto& entry : exponentials_)
      fmpq_gcd(constant.exponent.get(), constant.exponent.get(), entry.first.get());
    script.vocabulary.constant = constant;

    script.formula = script.formula.with_polynomials([&](const Polynomial& polynomial) {
      std::vector<Polynomial::Term> terms = polynomial.terms();
      std::vector<Rational> powers;
      for (Polynomial::Term& term : terms) {
        term.powers.resize(variables_.size());
        Rational& power = powers.emplace_back();
        for (const auto& [exponent, variable] : exponentials_) {
          power += exponent / constant.exponent * static_cast<slong>(std::exchange(term.powers[variable], 0));
        }
      }

      const auto [least, greatest] = std::ranges::minmax(powers);
      if (greatest - least > max_power_of_e) {
        throw LimitReached(
            fmt::format("a polynomial has a degree above {} in {}", max_power_of_e, constant.expr().str()));
      }
      for (std::size_t i = 0; i < terms.size(); ++i) {
        terms[i].powers[constant.variable] = fmpz_get_ui((powers[i] - least).numerator().get());
      }
      return Polynomial(terms);
    });
  }

 private:
  struct Function {
    std::vector<std::pair<std::string, bool>> parameters;  // each with whether it is Boolean
    bool is_boolean;
    Expression body;
    bool is_quoted;  // its name is, so it takes the place of no reserved word
  };
  using Scope = std::multimap<std::string, Value>;  // the last of a name hides the others

  const std::string& symbol(const Expression& name) const {
    if (name.kind != Expression::symbol) source_.fail(name.offset, "expected a name");
    return name.name;
  }

  const std::string& new_name(const Expression& name) const {
    if (globals_.contains(symbol(name)) || functions_.contains(name.name) || name.is("true") || name.is("false")) {
      source_.fail(name.offset, fmt::format("'{}' has a meaning already", name.name));
    }
    return name.name;
  }

  bool is_boolean_sort(const Expression& sort) const {
    const auto known = sort.kind == Expression::symbol ? sorts_.find(sort.name) : sorts_.end();
    if (known != sorts_.end()) return known->second;
    const Expression* head = &sort;
    while (!head->items.empty()) head = &head->items[head->items.size() > 1 && head->items[0].is_reserved("_")];
    source_.fail(sort.offset, fmt::format("the sort '{}' is not supported, only Real and Bool{}", head->name,
                                          suggestion(head->name, {"Real", "Bool"})));
  }

  std::span<const Expression> pairs(const Expression& list, const char* shape) const {
    if (list.kind != Expression::list) source_.fail(list.offset, fmt::format("expected a list of {}", shape));
    std::set<std::string> names;
    for (const Expression& pair : list.items) {
      if (pair.items.size() != 2) source_.fail(pair.offset, fmt::format("expected {}", shape));
      if (!names.insert(symbol(pair.items[0])).second) {
        source_.fail(pair.offset, fmt::format("'{}' is bound twice in this list", pair.items[0].name));
      }
    }
    return list.items;
  }

  Value fresh(const std::string& name, bool is_boolean) {
    const Polynomial variable = Polynomial::variable(variables_.size());
    variables_.push_back({name, is_boolean});
    if (is_boolean) return Formula(variable, cad::positive);
    return Cases{{Formula(true), variable}};
  }

  Value of_sort(const Expression& term, bool is_boolean) {
    Value value = evaluate(term);
    if (std::holds_alternative<Formula>(value) == is_boolean) return value;
    source_.fail(term.offset,
                 is_boolean ? "expected a Bool, but this is a Real" : "expected a Real, but this is a Bool");
  }

  [[noreturn]] void unknown_name(const Expression& name, bool is_applied) const {
    static const std::set<std::string> unsupported{"_",      "as",     "match",  "div",    "mod",      "rem",
                                                   "select", "store",  "sin",    "cos",    "tan",      "log",
                                                   "arcsin", "arccos", "arctan", "sqrt",   "pow",      "sinh",
                                                   "cosh",   "tanh",   "to_int", "is_int", "root-obj", "lambda"};
    if (is_applied && unsupported.contains(name.name)) {
      source_.fail(name.offset, fmt::format("'{}' is not supported", name.name));
    }

    std::vector<std::string> applied = Application::operators();
    applied.insert(applied.end(), {"let", "forall", "exists", "exp"});
    for (const auto& entry : functions_) applied.push_back(entry.first);
    std::vector<std::string> plain{"true", "false"};
    for (const auto& entry : globals_) plain.push_back(entry.first);
    for (const auto& entry : locals_) plain.push_back(entry.first);

    if (std::ranges::count(is_applied ? plain : applied, name.name) > 0) {
      source_.fail(name.offset, fmt::format("'{}' {} arguments", name.name, is_applied ? "takes no" : "needs"));
    }
    std::erase_if(applied, [](const std::string& candidate) { return candidate.size() < 3; });
    source_.fail(name.offset,
                 fmt::format("'{}' is {}{}", name.name, is_applied ? "no supported function" : "not declared",
                             suggestion(name.name, is_applied ? applied : plain)));
  }

  Value look_up(const Expression& name) const {
    if (const auto [first, end] = locals_.equal_range(name.name); first != end) return std::prev(end)->second;
    if (const auto global = globals_.find(name.name); global != globals_.end()) return global->second;
    if (name.is("true") || name.is("false")) return Formula(name.is("true"));
    unknown_name(name, false);
  }

  // let, forall and exists. The values of a let are all taken before any of its names is bound.
  Value bind(const Expression& term) {
    const bool is_let = term.items[0].is("let");
    if (term.items.size() != 3) {
      source_.fail(term.offset, fmt::format("'{}' takes a list of bindings and one term", term.items[0].name));
    }
    std::vector<std::pair<std::string, Value>> bindings;
    std::vector<Variable> bound;
    for (const Expression& pair : pairs(term.items[1], is_let ? "(NAME TERM)" : "(NAME SORT)")) {
      const std::string& name = pair.items[0].name;
      if (!is_let) bound.push_back(variables_.size());
      bindings.emplace_back(name, is_let ? evaluate(pair.items[1]) : fresh(name, is_boolean_sort(pair.items[1])));
    }

    std::vector<Scope::iterator> entries;
    for (auto& binding : bindings) entries.push_back(locals_.insert(std::move(binding)));
    const Formula::Kind kind = term.items[0].is("exists") ? Formula::existential : Formula::universal;
    Value result = is_let ? evaluate(term.items[2]) : Formula::quantified(kind, bound, formula(term.items[2]));
    for (const auto entry : entries) locals_.erase(entry);
    return result;
  }

  Value annotated(const Expression& term) {
    if (term.items.size() < 2) source_.fail(term.offset, "'!' takes a term and its attributes");
    Value value = evaluate(term.items[1]);
    for (std::size_t i = 2; i + 1 < term.items.size(); ++i) {
      if (term.items[i].is_reserved(":named") && locals_.empty()) globals_.emplace(new_name(term.items[i + 1]), value);
    }
    return value;
  }

  Value call(const Expression& term, const Function& function) {
    if (++calls_ > max_calls) throw LimitReached("defined functions are applied more than a million times");
    const std::size_t count = function.parameters.size();
    Application{source_, term, std::vector<Value>(term.items.size() - 1)}.expect_count(count, count);
    Scope scope;
    for (std::size_t i = 1; const auto& [name, is_boolean] : function.parameters) {
      scope.emplace(name, of_sort(term.items[i++], is_boolean));
    }
    locals_.swap(scope);
    Value result = of_sort(function.body, function.is_boolean);
    locals_.swap(scope);
    return result;
  }

  Value exponential(const Application& application) {
    application.expect_count(1, 1);
    const Rational exponent = application.constant(0, "'exp' is supported only of a rational constant");
    if (exponent.is_zero()) return Cases{{Formula(true), 1}};
    const auto [entry, added] = exponentials_.try_emplace(exponent, variables_.size());
    if (added) variables_.emplace_back();
    return Cases{{Formula(true), Polynomial::variable(entry->second)}};
  }

  Value evaluate(const Expression& term) {
    if (term.kind == Expression::number) return Cases{{Formula(true), term.value}};
    if (term.kind == Expression::symbol) return look_up(term);
    if (term.kind == Expression::text) source_.fail(term.offset, "strings are not supported");
    if (term.items.empty()) source_.fail(term.offset, "expected a term, but this list is empty");
    const Expression& head = term.items[0];
    if (head.kind != Expression::symbol) {
      source_.fail(head.offset, head.items.empty() || !head.items[0].is_reserved("_")
                                    ? "expected the name of a function"
                                    : "indexed functions are not supported");
    }

    if (++depth_ > max_depth) {
      source_.fail(term.offset, fmt::format("this is recursive, or nested deeper than the limit of {}", max_depth));
    }

    Value result;
    const bool binds = head.is_reserved("let") || head.is_reserved("forall") || head.is_reserved("exists");
    const auto function = functions_.find(head.name);
    if (function != functions_.end() && !(function->second.is_quoted && (binds || head.is_reserved("!")))) {
      result = call(term, function->second);
    } else if (binds) {
      result = bind(term);
    } else if (head.is_reserved("!")) {
      result = annotated(term);
    } else {
      if (!head.is("exp") && !is_operator(head.name)) unknown_name(head, true);
      Application application{source_, term, {}};
      for (std::size_t i = 1; i < term.items.size(); ++i) application.operands.push_back(evaluate(term.items[i]));
      result = head.is("exp") ? exponential(application) : application.value();
    }
    --depth_;
    return result;
  }

  const Source& source_;
  std::vector<Symbol> variables_;
  std::map<Rational, Variable> exponentials_;
  std::map<std::string, bool> sorts_{{"Real", false}, {"Bool", true}};
  std::map<std::string, Value> globals_;
  std::map<std::string, Function> functions_;
  Scope locals_;
  std::size_t depth_ = 0, calls_ = 0;
};

using Keywords = std::vector<std::string>;

const Keywords obeyed{"assert",     "check-sat",   "declare-const", "declare-fun", "define-const",
                      "define-fun", "define-sort", "exit",          "get-model"};
const Keywords without_effect{"set-logic", "set-info", "set-option"};
const Keywords unanswered{"echo",       "get-assertions", "get-assignment", "get-info",
                          "get-option", "get-proof",      "get-unsat-core", "get-value"};
const Keywords unsupported{"check-sat-assuming",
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

bool among(const Keywords& words, const std::string& word) { return std::ranges::count(words, word) > 0; }

class ScriptReader {
 public:
  explicit ScriptReader(Source& source) : source_(source), terms_(source) {}

  Script read() {
    Keywords known = Application::operators();
    for (const Keywords* words : {&obeyed, &without_effect, &unanswered})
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
    Keywords known = obeyed;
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
  return ScriptReader(source).read();
}

}  // namespace surely::smt
