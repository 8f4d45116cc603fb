#include "models/languages/miniprob/program.hpp"

#include <fmt/core.h>

namespace surely::miniprob {
namespace {

void check_argument(const Program& program, const Expression& argument, const Declaration& parameter) {
  const bool is_variable = argument.op == Op::variable;
  const bool fits = (is_variable ? argument.length : 0) == parameter.length &&
                    (!parameter.copied_back || (is_variable && argument.type == parameter.type));
  if (fits) return;
  const std::string type = parameter.type.name() + (parameter.length ? fmt::format("[{}]", parameter.length) : "");
  program.source->fail(argument.offset, fmt::format("the parameter '{}' takes a {} of type {}", parameter.name,
                                                    parameter.copied_back ? "variable" : "value", type));
}

}  // namespace

Integer Type::integer(Cell value) const {
  Integer result(static_cast<slong>(value));
  if (!is_signed) fmpz_set_ui(result.get(), value);
  return result;
}

Scope::Scope(const Program& program, Index function) : globals(&program.globals) {
  static const Variables none;
  locals = function == no_index ? &none : &program.functions[function].locals;
}

Index Scope::find(const std::string& name) const {
  if (const auto local = locals->by_name.find(name); local != locals->by_name.end())
    return global_count() + local->second;
  const auto global = globals->by_name.find(name);
  return global == globals->by_name.end() ? no_index : global->second;
}

std::vector<std::string> Scope::names() const {
  std::vector<std::string> result;
  for (Index variable = 0; variable < size(); ++variable) result.push_back((*this)[variable].name);
  return result;
}

void collect_variables(const Expressions& pool, Index expression, std::vector<Index>& variables) {
  if (expression == no_index) return;
  if (pool[expression].variable != no_index) variables.push_back(pool[expression].variable);
  collect_variables(pool, pool[expression].left, variables);
  collect_variables(pool, pool[expression].right, variables);
}

void link_call(Program& program, Index at, const std::string& name) {
  Instruction& call = program.code[at];
  const auto found = program.function_by_name.find(name);
  if (found == program.function_by_name.end()) {
    std::vector<std::string> names;
    for (const Function& function : program.functions) names.push_back(function.name);
    program.source->fail(call.offset, fmt::format("there is no function '{}'{}", name, suggestion(name, names)));
  }
  call.callee = found->second;
  const Function& callee = program.functions[call.callee];
  if (callee.parameters != call.operands.size()) {
    program.source->fail(call.offset, fmt::format("'{}' takes {} argument{}, not {}", name, callee.parameters,
                                                  callee.parameters == 1 ? "" : "s", call.operands.size()));
  }
  for (Index i = 0; i < callee.parameters; ++i)
    check_argument(program, program.expressions[call.operands[i]], callee.locals.list[i]);
}

}  // namespace surely::miniprob
