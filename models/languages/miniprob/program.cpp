#include "models/languages/miniprob/program.hpp"

namespace surely::miniprob {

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

}  // namespace surely::miniprob
