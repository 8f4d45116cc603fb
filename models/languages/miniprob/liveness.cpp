#include "models/languages/miniprob/liveness.hpp"

#include <algorithm>
#include <bit>

namespace surely::miniprob {

std::uint64_t& VariableSet::word_to_change(std::size_t i) {
  if (i > more_.size()) more_.resize(i);
  return i == 0 ? first_ : more_[i - 1];
}

bool VariableSet::insert(Index variable) {
  const bool grows = !contains(variable);
  word_to_change(variable / 64) |= std::uint64_t{1} << (variable % 64);
  return grows;
}

bool VariableSet::insert(const VariableSet& other) {
  bool grows = false;
  for (std::size_t i = 0; i <= other.more_.size(); ++i) {
    grows |= (other.word(i) & ~word(i)) != 0;
    word_to_change(i) |= other.word(i);
  }
  return grows;
}

void VariableSet::erase(Index variable) { word_to_change(variable / 64) &= ~(std::uint64_t{1} << (variable % 64)); }

std::vector<Index> VariableSet::members() const {
  std::vector<Index> result;
  for (Index i = 0; i <= more_.size(); ++i) {
    for (std::uint64_t bits = word(i); bits; bits &= bits - 1) result.push_back(64 * i + std::countr_zero(bits));
  }
  return result;
}

Liveness::Liveness(const Program& program, const Labels& labels, const std::vector<Index>& answer)
    : program_(program),
      labels_(labels),
      before_(program.code.size()),
      results_(program.functions.size()),
      written_(program.functions.size()),
      plain_(program.functions.size()),
      scheduled_(program.functions.size()) {
  for (Index function = 0; function < program.functions.size(); ++function) {
    function_of_.resize(program.functions[function].finish + 1, function);
    schedule(function);
  }

  summarise_functions();
  for (const Index variable : answer) results_[0].insert(variable);
  for (const Index variable : labels.variables(no_index)) results_[0].insert(variable);

  // A function is gone over again whenever its own sets, its results, or what a callee reads have grown.
  while (!agenda_.empty()) {
    const Index function = take_last(agenda_);
    const Function& body = program.functions[function];
    scheduled_[function] = false;
    for (Index at = body.finish + 1; at-- > body.entry;) {
      if (!before_[at].insert(transfer(at))) continue;
      schedule(function);
      if (at != body.entry) continue;
      for (const Index caller : callers_[function]) schedule(caller);
    }
  }
}

void Liveness::schedule(Index function) {
  if (!scheduled_[function]) agenda_.push_back(function);
  scheduled_[function] = true;
}

void Liveness::summarise_functions() {
  constexpr Index max_plain_depth = 8;
  const auto count = static_cast<Index>(program_.functions.size());
  const auto each_call = [&](const auto& visit) {
    for (Index at = 0; at < program_.code.size(); ++at) {
      if (program_.code[at].calls()) visit(function_of_[at], program_.code[at].callee);
    }
  };
  callers_ = Graph::gather(count, [&](const auto& emit) { each_call([&](Index from, Index to) { emit(to, from); }); });
  groups_ = strong_components(Graph::gather(count, each_call));

  std::vector<Index> depth(count, max_plain_depth);
  for (Index group = 0; group < groups_.members.size(); ++group) {
    VariableSet written;
    Index deepest = 0;
    const auto write = [&](const Expression& target) { return target.is_global && written.insert(target.variable); };
    for (const Index function : groups_.members[group]) {
      for (Index at = program_.functions[function].entry; at < program_.functions[function].finish; ++at) {
        const Instruction& step = program_.code[at];
        if (step.target != no_index) write(program_.expressions[step.target]);
        if (step.is_random() || step.kind == Instruction::observe || step.kind == Instruction::query ||
            step.kind == Instruction::tick)
          deepest = max_plain_depth;
        if (!step.calls()) continue;
        deepest = std::max(deepest, depth[step.callee] + 1);
        written.insert(written_[step.callee]);
        for (Index i = 0; i < step.operands.size(); ++i) {
          if (program_.functions[step.callee].locals.list[i].copied_back) write(program_.expressions[step.operands[i]]);
        }
      }
    }
    for (const Index function : groups_.members[group]) {
      written_[function] = written;
      depth[function] = deepest;
      plain_[function] = deepest < max_plain_depth;
    }
  }
}

bool Liveness::is_recursive(Index call) const {
  return groups_.of[function_of_[call]] == groups_.of[program_.code[call].callee];
}

bool Liveness::is_tail_call(Index call) const {
  const Instruction& step = program_.code[call];
  const Index caller = function_of_[call];
  Index next = call + 1;
  while (program_.code[next].kind == Instruction::jump && program_.code[next].otherwise > next)
    next = program_.code[next].otherwise;

  // The question may read the locals of the entry function, which no call hands on.
  const bool is_last = step.kind == Instruction::call && program_.code[next].kind == Instruction::finish;
  if (!is_last || !is_recursive(call) || caller == 0 || step.callee == 0) return false;

  // A parameter that is copied back must be passed in its own place.
  for (const Index function : {caller, step.callee}) {
    for (Index i = 0; i < program_.functions[function].parameters; ++i) {
      if (!program_.functions[function].locals.list[i].copied_back) continue;
      if (caller != step.callee) return false;
      const Expression& argument = program_.expressions[step.operands[i]];
      if (argument.op != Op::variable || argument.variable != program_.globals.list.size() + i) return false;
    }
  }
  return true;
}

bool Liveness::may_fault(Index expression) const {
  if (expression == no_index) return false;
  const Expressions& pool = program_.expressions;
  const Expression& node = pool[expression];
  if (node.op == Op::element && (pool[node.left].op != Op::constant || pool[node.left].constant >= node.length))
    return true;
  const bool divides = node.op == Op::divide || node.op == Op::remainder;
  if (divides && (pool[node.right].op != Op::constant || pool[node.right].constant == 0)) return true;
  return may_fault(node.left) || may_fault(node.right);
}

void Liveness::read(Index expression, bool wanted, VariableSet& live) const {
  if (!wanted && !may_fault(expression)) return;
  std::vector<Index> variables;
  collect_variables(program_.expressions, expression, variables);
  for (const Index variable : variables) live.insert(variable);
}

VariableSet Liveness::across(Index call) const {
  const Instruction& step = program_.code[call];
  VariableSet live = before_[call + 1];
  for (const Index global : written_[step.callee].members()) live.erase(global);
  for (Index i = 0; i < step.operands.size(); ++i) {
    if (program_.functions[step.callee].locals.list[i].copied_back)
      live.erase(program_.expressions[step.operands[i]].variable);
  }
  // If a failed observation ends the program, the atoms see the globals that the entry function had at the call.
  if (function_of_[call] == 0) {
    for (const Index global : labels_.variables(no_index)) live.insert(global);
  }
  return live;
}

void Liveness::call_transfer(Index instruction, VariableSet& live) {
  const Instruction& call = program_.code[instruction];
  const Function& callee = program_.functions[call.callee];
  const auto globals = static_cast<Index>(program_.globals.list.size());
  const VariableSet& after = before_[instruction + 1];
  const auto want = [&](Index result) {
    if (results_[call.callee].insert(result)) schedule(call.callee);
  };

  live = across(instruction);
  for (const Index global : written_[call.callee].members()) {
    if (after.contains(global)) want(global);
  }
  for (const Index variable : before_[callee.entry].members()) {
    if (variable < globals) live.insert(variable);
  }
  for (Index i = 0; i < callee.parameters; ++i) {
    if (callee.locals.list[i].copied_back && after.contains(program_.expressions[call.operands[i]].variable))
      want(globals + i);
    read(call.operands[i], before_[callee.entry].contains(globals + i), live);
  }
}

VariableSet Liveness::transfer(Index instruction) {
  const Instruction& step = program_.code[instruction];
  VariableSet live;
  if (step.kind == Instruction::finish) {
    live = results_[function_of_[instruction]];
  } else if (step.calls()) {
    call_transfer(instruction, live);
  } else {
    if (step.kind != Instruction::jump) live = before_[instruction + 1];
    if (step.otherwise != no_index) live.insert(before_[step.otherwise]);
    bool wanted = true;
    if (step.target != no_index) {
      const Expression& target = program_.expressions[step.target];
      wanted = live.contains(target.variable) || step.kind == Instruction::uniform;
      if (target.op == Op::variable) live.erase(target.variable);
      if (target.op == Op::element) read(target.left, true, live);
    }
    for (const Index operand : step.operands) read(operand, wanted, live);
    for (const Weight& weight : step.weights) {
      read(weight.numerator, true, live);
      read(weight.denominator, true, live);
    }
  }

  for (const Index variable : labels_.variables(function_of_[instruction])) live.insert(variable);
  return live;
}

}  // namespace surely::miniprob
