#include "models/languages/miniprob/labels.hpp"

#include <fmt/core.h>

#include "models/languages/miniprob/expression_parser.hpp"

namespace surely::miniprob {
namespace {

constexpr std::array event_names{"stm", "call", "ret", "qry", "obs"};
constexpr std::array event_roles{Role::inner, Role::opens, Role::closes, Role::opens, Role::inner};

}  // namespace

Labels::Labels(const Program& program, const std::vector<Atom>& atoms)
    : program_(program), atoms_(atoms), by_function_(program.functions.size()) {
  ensure(atoms.size() <= max_atoms, "the atoms fit in a valuation");
  for (Index atom = 0; atom < atoms.size(); ++atom) {
    if (atoms[atom].text.starts_with('[')) {
      resolve_test(atom);
    } else if (!resolve_name(atom)) {
      unknown(atoms[atom]);
    }
  }
}

bool Labels::resolve_name(Index atom) {
  const std::string& name = atoms_[atom].text;
  const Valuation bit = Valuation{1} << atom;
  if (name == "T") return everywhere_.always |= bit;
  for (std::size_t event = 0; event < event_names.size(); ++event) {
    if (name == event_names[event]) return by_event_[event] |= bit;
  }
  bool found = false;
  Index owner = no_index;
  for (Index function = 0; function < program_.functions.size(); ++function) {
    const Function& defined = program_.functions[function];
    if (defined.name == name || defined.name.starts_with(name + "::")) {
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
  (owner == no_index ? everywhere_ : by_function_[owner])
      .tests.push_back({atom, add_variable(pool_, scope, variable, atoms_[atom].offset)});
  return true;
}

// [f| expression] or [| expression]
void Labels::resolve_test(Index atom) {
  Source& source = *atoms_[atom].source;
  Scanner scanner(source, {});
  scanner.seek(atoms_[atom].offset);
  scanner.expect("[");
  Index function = no_index;
  if (!scanner.at("|")) {
    const Offset offset = scanner.offset();
    const std::string name = scanner.at("\"") ? scanner.quoted() : qualified_name(scanner, "a function or '|'");
    if (!program_.function_by_name.contains(name)) unknown({name, atoms_[atom].source, offset});
    function = program_.function_by_name.at(name);
  }
  scanner.expect("|");
  Scanner inner(source, lexicon());
  inner.seek(scanner.offset());
  const Index expression = ExpressionParser(source, inner, Scope(program_, function), pool_).scalar();
  if (!inner.at("]")) inner.expected("']'");
  (function == no_index ? everywhere_ : by_function_[function]).tests.push_back({atom, expression});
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
