#include "models/languages/miniprob/interpreter.hpp"

#include <fmt/core.h>

namespace surely::miniprob {
namespace {

constexpr Index longest_step = 64;        // positions, after which a step ends so that runs can merge
constexpr Index inlining_fuel = 4096;     // instructions of one plain call
constexpr Cell widest_uniform = 1 << 26;  // values

}  // namespace

Interpreter::Interpreter(const Program& program, const States& states)
    : program_(program), states_(states), liveness_(states.liveness()) {}

// The hash must not depend on this interpreter's own numbers, so what they stand for is hashed in their place.
Mention Interpreter::mention(const State& state, const Memory& memory) {
  const auto stand_in = [&](Word word) {
    const Valuation atoms = words_.last(word).atoms;
    return static_cast<Index>(atoms ^ atoms >> 32);
  };
  states_.pack(state, memory, key_);
  if (state.kind != State::running) {
    const Index link = state.links_to_node() ? drafts.hashes[state.link] : state.link;
    State{state.kind, state.instruction, stand_in(state.word), link, stand_in(state.second)}.write(key_.begin());
  }
  drafts.hashes.push_back(KeyTable::hash_of(key_));
  state.write(key_.begin());
  drafts.keys.add_row(key_);
  return drafts.keys.size() - 1;
}

Word Interpreter::append(Word word, Event event, Index function, const Memory& memory) {
  return words_.append(word, states_.labels().letter(event, function, memory));
}
Word Interpreter::word_of(Event event, Index function, const Memory& memory) {
  return append(Words::empty, event, function, memory);
}

bool Interpreter::is_inlined(const Instruction& step) const {
  return step.kind == Instruction::call && liveness_.is_plain(step.callee) &&
         !std::ranges::binary_search(too_long, step.callee);
}

// Passes guards and observations that hold. Stops at a position, at an observation that fails, at a tick, or at a
// jump if the loop never makes a position.
Index Interpreter::skip_silent(Index at, const Memory& memory, bool passes_ticks) const {
  const Function& function = program_.functions[liveness_.function_of(at)];
  for (Index passed = 0;; ++passed) {
    const Instruction& step = program_.code[at];
    if (step.kind == Instruction::tick && passes_ticks) {
      ++at;
      continue;
    }
    const bool tests = step.kind == Instruction::branch || step.kind == Instruction::observe;
    if (step.kind == Instruction::jump && passed > function.finish - function.entry) return at;
    if (!tests && step.kind != Instruction::jump) return at;
    const bool holds = tests && memory.evaluate(program_.expressions, step.operands[0]);
    if (!holds && step.kind == Instruction::observe) return at;
    at = holds ? at + 1 : step.otherwise;
  }
}

Mention Interpreter::failure(Index function, const Memory& memory) {
  return mention({State::failed}, function == 0 ? memory : blank_memory_);
}

Mention Interpreter::node_at(Index from, const Memory& memory) {
  const Index at = skip_silent(from, memory);
  const Instruction& step = program_.code[at];
  const Index function = liveness_.function_of(at);
  if (step.kind == Instruction::observe) return failure(function, memory);
  if (step.kind == Instruction::jump)
    return mention({State::spinning, at, word_of(Event::stm, function, memory)}, memory);
  if (step.kind == Instruction::finish)
    return mention({State::returned, at, word_of(Event::ret, function, memory)}, memory);
  // The entry of a call is left for its step, since finding it here could recurse without end.
  return mention({State::running, at}, memory);
}

Mention Interpreter::call_node(Index at, const Memory& memory) {
  const Instruction& call = program_.code[at];
  const Function& callee = program_.functions[call.callee];
  callee_locals_.resize(callee.locals.cells);
  pass_arguments(program_, call, memory, callee_locals_.data());
  const Memory inside{Scope(program_, call.callee), memory.globals, callee_locals_.data()};
  State state{State::calling, at, word_of(Event::call, call.callee, inside), node_at(callee.entry, inside)};
  if (call.kind == Instruction::query) {
    const Index function = liveness_.function_of(at);
    state.link = mention({State::attempt, at, state.word, state.link, word_of(Event::obs, function, memory)}, memory);
    state.word = word_of(Event::qry, function, memory);
  }
  return mention(state, memory);
}

// Where an edge within a frame leads.
Mention Interpreter::successor(Index from, const Memory& memory) {
  const Index at = skip_silent(from, memory);
  const Instruction& step = program_.code[at];
  return step.calls() && !is_inlined(step) ? call_node(at, memory) : node_at(at, memory);
}

void Interpreter::store(const Instruction& step, const Memory& memory) const {
  const Cell value = assigned_value(program_, step, 0, memory);
  memory.place(program_.expressions, step.target) = value;
}

// Runs a plain call to its end, unless the fuel runs out.
bool Interpreter::run_inline(const Instruction& call, const Memory& caller, Word& word, Index& fuel,
                             std::size_t depth) {
  if (inline_locals_.size() <= depth) inline_locals_.emplace_back();
  inline_locals_[depth].resize(program_.functions[call.callee].locals.cells);
  const Memory memory{Scope(program_, call.callee), caller.globals, inline_locals_[depth].data()};
  pass_arguments(program_, call, caller, memory.locals);
  word = append(word, Event::call, call.callee, memory);

  for (Index at = program_.functions[call.callee].entry; fuel > 0; ++at) {
    --fuel;
    at = skip_silent(at, memory);
    const Instruction& step = program_.code[at];
    if (step.kind == Instruction::assign) {
      word = append(word, Event::stm, call.callee, memory);
      store(step, memory);
    } else if (step.kind == Instruction::finish) {
      word = append(word, Event::ret, call.callee, memory);
      copy_back(program_, call, caller, memory.locals);
      return true;
    } else if (step.kind == Instruction::jump || !run_inline(step, memory, word, fuel, depth + 1)) {
      break;
    }
  }

  // The fuel ran out, or a loop never makes a position.
  if (!std::ranges::binary_search(too_long, call.callee))
    too_long.insert(std::ranges::lower_bound(too_long, call.callee), call.callee);
  return false;
}

bool Interpreter::try_inline(const Instruction& call, const Memory& memory, Word& word) {
  const Memory before = branch_.copy_of(memory);
  Word longer = word;
  Index fuel = inlining_fuel;
  const bool finished = run_inline(call, memory, longer, fuel, 0);
  if (finished) word = longer;
  if (!finished) current_.copy_of(before);
  return finished;
}

// The values that a random assignment can give, each with the coefficient of its probability.
void Interpreter::list_choices(Index at, const Memory& memory) {
  const Instruction& step = program_.code[at];
  const bool matters = liveness_.before(at + 1).contains(program_.expressions[step.target].variable);
  choices_.clear();
  if (step.kind == Instruction::uniform) {
    const Range range = range_of(program_, step, memory);
    const Cell steps = matters ? range.steps : 0;
    if (steps >= widest_uniform) {
      throw LimitReached(fmt::format("the uniform choice on line {} has more than {} values",
                                     program_.source->place(step.offset).line, widest_uniform));
    }
    const Index share = coefficients_.intern({Rational(1, static_cast<slong>(steps + 1))});
    for (Cell i = 0; i <= steps; ++i) choices_.emplace_back(share, range.first + i);
    return;
  }

  const auto shares = weights_of(at, memory);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    if (shares[i] != no_index) choices_.emplace_back(shares[i], assigned_value(program_, step, i, memory));
  }
  if (!matters) choices_.resize(1);
}

std::span<const Index> Interpreter::weights_of(Index at, const Memory& memory) {
  weight_key_.clear();
  weight_key_.push_back(at);
  for (const Weight& weight : program_.code[at].weights) {
    for (const Index part : {weight.numerator, weight.denominator}) {
      const Cell value = memory.evaluate(program_.expressions, part);
      weight_key_.push_back(static_cast<Index>(value));
      weight_key_.push_back(static_cast<Index>(value >> 32));
    }
  }

  const auto [index, is_new] = weight_keys_.insert(weight_key_);
  if (!is_new) return weights_[index];
  for (const Coefficient& share : miniprob::coefficients(program_, program_.code[at], memory)) {
    weights_.push(share.weight.is_zero() ? no_index : coefficients_.intern(share));
  }
  weights_.close_row();
  return weights_[index];
}

Index Interpreter::charged(Index share, const Integer& cost) {
  if (cost.sign() == 0) return share;
  Coefficient coefficient = coefficients_[share];
  coefficient.cost = cost;
  return coefficients_.intern(coefficient);
}

NodeInfo Interpreter::run_step(Key node) {
  Index at = State::read(node).instruction;
  const Index function = liveness_.function_of(at);
  const Memory memory = current_.cleared(function);
  states_.restore(node, memory);
  NodeInfo info{NodeKind::step, false, Words::empty, no_index, program_.code[at].offset};
  Integer cost;

  for (Index straight_on = at; words_.length(info.word) < longest_step;
       at = skip_silent(straight_on = at + 1, memory)) {
    const Instruction& step = program_.code[at];
    if (step.kind == Instruction::tick) {
      cost = cost + cost_of(program_, step, memory);
      if (program_.code[skip_silent(at, memory, true)].kind != Instruction::jump) continue;

      // The run never makes a position again. Like any such loop it repeats `stm`, here once for each tick.
      info.word = append(info.word, Event::stm, function, memory);
      ++at;
      break;
    }
    if (is_inlined(step) && try_inline(step, memory, info.word)) continue;
    // Runs meet after guards. If each went on to branch by itself, the graph would be several times as dense.
    if (step.target == no_index || (step.is_random() && at != straight_on)) break;
    info.word = append(info.word, Event::stm, function, memory);
    info.place = step.offset;
    if (!step.is_random()) {
      store(step, memory);
      continue;
    }

    list_choices(at, memory);
    Cell& target = memory.place(program_.expressions, step.target);
    for (const auto& [share, value] : choices_) {
      target = program_.expressions[step.target].type.wrap(value);
      if (choices_.size() > 1) drafts.edges.push_back({charged(share, cost), successor(at + 1, memory)});
    }
    if (choices_.size() > 1) return info;
  }
  drafts.edges.push_back({charged(Coefficients::unit, cost), successor(at, memory)});
  return info;
}

void Interpreter::step(Key node) {
  const NodeInfo info = run_step(node);
  drafts.steps.push_back({info, drafts.keys.size(), static_cast<Index>(drafts.edges.size())});
}

Mention Interpreter::start() {
  const Memory memory = current_.cleared(0);
  const Word call = word_of(Event::call, 0, memory);
  return mention({State::root, 0, call, node_at(0, memory)}, memory);
}

Mention Interpreter::resume(Key call, Key exit) {
  const Index at = State::read(call).instruction;
  const Index function = liveness_.function_of(at);
  const Memory memory = current_.cleared(function);
  states_.restore(call, memory);
  if (State::read(exit).kind == State::failed) return failure(function, memory);
  const Instruction& step = program_.code[at];

  const Memory results = branch_.cleared(step.callee);
  states_.restore(exit, results);
  for (Index global = 0; global < program_.globals.list.size(); ++global) {
    if (!liveness_.written_globals(step.callee).contains(global)) continue;
    std::copy_n(results.cells(global), program_.globals.list[global].cells(), memory.cells(global));
  }

  copy_back(program_, step, memory, results.locals);
  return successor(at + 1, memory);
}

Mention Interpreter::finish(Key exit, const std::function<Index(const Memory&)>& outcome_of) {
  const bool failed = State::read(exit).kind == State::failed;
  const Memory memory = current_.cleared(0);
  states_.restore(exit, memory);
  const State last = outcome_of ? State{State::ended, 0, Words::empty, failed ? no_index : outcome_of(memory)}
                                : State{State::spinning, 0, word_of(Event::stm, no_index, memory), 0};
  const Mention end = mention(last, memory);
  return failed ? mention({State::rejected, 0, word_of(Event::obs, no_index, memory), end}, memory) : end;
}

}  // namespace surely::miniprob
