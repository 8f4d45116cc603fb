#include "models/languages/miniprob/labels.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/languages/miniprob/expression_parser.hpp"
#include "models/text/encoding.hpp"
#include "support/text.hpp"

namespace surely::miniprob {
namespace {

constexpr std::array event_names{"stm", "call", "ret", "qry", "obs"};
constexpr std::array event_roles{Role::inner, Role::opens, Role::closes, Role::opens, Role::inner};

// A function A::f also has the name A.
bool has_name(const Function& function, const std::string& name) {
  return function.name == name || function.name.starts_with(name + "::");
}

Scanner scanner_of(const Atom& atom) { return {*atom.source, lexicon(), atom.offset, atom.end}; }

}  // namespace

Meanings meanings(const Program& program, const std::string& name) {
  const auto declares = [&](const Function& function) {
    return has_name(function, name) || function.locals.by_name.contains(name);
  };
  return {program.globals.by_name.contains(name) || std::ranges::any_of(program.functions, declares),
          name == "T" || std::ranges::count(event_names, name) > 0};
}

Labels::Labels(const Program& program, const std::vector<Atom>& atoms)
    : program_(program), atoms_(atoms), by_function_(program.functions.size()) {
  ensure(atoms.size() <= max_atoms, "the atoms fit in a valuation");
  for (Index atom = 0; atom < atoms.size(); ++atom) {
    if (atoms[atom].text.starts_with('[')) {
      resolve_test(atom);
    } else if (atoms[atom].is_expression()) {
      resolve_comparison(atom);
    } else if (!resolve_name(atom)) {
      unknown(atoms[atom]);
    }
  }
}

bool Labels::resolve_name(Index atom) {
  const std::string& name = atoms_[atom].text;
  const Valuation bit = Valuation{1} << atom;
  if (!atoms_[atom].is_own) {
    if (name == "T") return everywhere_.always |= bit;
    const auto* event = std::ranges::find(event_names, name);
    if (event != event_names.end()) return by_event_[event - event_names.begin()] |= bit;
  }

  bool found = false;
  Index owner = no_index;
  for (Index function = 0; function < program_.functions.size(); ++function) {
    const Function& defined = program_.functions[function];
    if (has_name(defined, name)) {
      by_function_[function].always |= bit;
      found = true;
    }
    if (defined.locals.by_name.contains(name) && !program_.globals.by_name.contains(name)) owner = function;
  }
  const Scope scope(program_, owner);
  const Index variable = scope.find(name);
  if (variable == no_index) return found;
  if (scope[variable].length > 0) {
    if (found) return true;
    atoms_[atom].source->fail(atoms_[atom].offset,
                              fmt::format("'{0}' is an array; test an element, as in [f| {0}[0] == 1]", name));
  }
  view_of(owner).tests.push_back({atom, add_variable(pool_, scope, variable, atoms_[atom].offset)});
  return true;
}

void Labels::add_test(Index atom, Index function, Scanner& in) {
  written_.push_back({atom, ExpressionParser(in, Scope(program_, function), pool_, true).scalar()});
  view_of(function).tests.push_back(written_.back());
}

// [f| expression] or [| expression]
void Labels::resolve_test(Index atom) {
  Scanner in = scanner_of(atoms_[atom]);
  in.expect("[");
  Index function = no_index;
  if (!in.at("|")) {
    const Offset offset = in.offset();
    const std::string name = in.at("\"") ? respelled(in.quoted().text) : qualified_name(in, "a function or '|'");
    function = program_.function_names.find(name);
    if (function == no_index) unknown({name, atoms_[atom].source, offset});
  }

  in.expect("|");
  add_test(atom, function, in);
  in.expect("]");
  if (!in.at_end()) in.expected("the end of the proposition, which is one atom");
}

// One over globals alone is tested everywhere. Any other is tested in each function that sees all its variables.
void Labels::resolve_comparison(Index atom) {
  std::vector<std::string> names;
  for (Scanner in = scanner_of(atoms_[atom]); !in.at_end();) {
    if (!in.at_name()) {
      in.skip_token();
      continue;
    }
    const bool is_suffix =
        in.offset() == in.previous_end() && is_digit(in.source().text()[in.offset() - (in.offset() > 0)]);
    const std::string name = qualified_name(in, "a variable");
    if (!is_suffix && !in.at("(") && name != "true" && name != "false") names.push_back(name);
  }

  const auto unseen = [&](Index function) {
    return std::ranges::count_if(names, [&](auto& name) { return Scope(program_, function).find(name) == no_index; });
  };
  std::vector<Index> functions{no_index};
  auto fewest = unseen(no_index);
  for (Index function = 0; function < program_.functions.size(); ++function) {
    const auto count = unseen(function);
    if (count < fewest) functions.clear();
    if (count < fewest || (count == 0 && functions[0] != no_index)) functions.push_back(function);
    fewest = std::min(fewest, count);
  }

  // If none sees them all, the one that comes closest names what is missing.
  for (const Index function : functions) {
    Scanner in = scanner_of(atoms_[atom]);
    add_test(atom, function, in);
    if (!in.at_end()) in.expected("the end of the comparison");
  }
}

void Labels::warn_of_wraps() const {
  for (const Test& test : written_) miniprob::warn_of_wraps(*atoms_[test.atom].source, pool_, test.expression);
}

void Labels::unknown(const Atom& atom) const {
  std::vector<std::string> names(event_names.begin(), event_names.end());
  for (const Function& function : program_.functions) {
    names.push_back(function.name);
    for (const Declaration& local : function.locals.list) names.push_back(local.name);
  }
  for (const Declaration& global : program_.globals.list) names.push_back(global.name);
  atom.source->fail(atom.offset, fmt::format("'{}' names no function, variable or kind of position{}", atom.text,
                                             suggestion(atom.text, names)));
}

Valuation Labels::valuation(const View& view, const Memory& memory) const {
  Valuation result = view.always;
  for (const Test& test : view.tests) {
    try {
      if (memory.evaluate(pool_, test.expression)) result |= Valuation{1} << test.atom;
    } catch (const Fault& fault) {
      atoms_[test.atom].source->fail(fault.offset, fault.message);
    }
  }
  return result;
}

Letter Labels::letter(Event event, Index function, const Memory& memory) const {
  const auto kind = static_cast<std::size_t>(event);
  if (atoms_.empty()) return {event_roles[kind], 0};
  const Valuation local = function == no_index ? 0 : valuation(by_function_[function], memory);
  return {event_roles[kind], by_event_[kind] | valuation(everywhere_, memory) | local};
}

std::vector<Index> Labels::variables(Index function) const {
  std::vector<Index> result;
  for (const Test& test : everywhere_.tests) collect_variables(pool_, test.expression, result);
  if (function == no_index) return result;
  for (const Test& test : by_function_[function].tests) collect_variables(pool_, test.expression, result);
  return result;
}

}  // namespace surely::miniprob
