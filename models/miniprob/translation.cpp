#include "models/miniprob/translation.hpp"

#include <fmt/core.h>

#include "models/chain/explorer.hpp"
#include "models/miniprob/expression_parser.hpp"
#include "models/miniprob/states.hpp"

namespace surely::miniprob {
namespace {

constexpr Index longest_step = 64;        // positions, after which a step ends so that runs can merge
constexpr Index inlining_fuel = 4096;     // instructions of one plain call
constexpr Cell widest_uniform = 1 << 26;  // values

// The expression of a posterior.
struct Answer {
  SharedSource source;
  Expressions pool;
  Index expression = no_index;
  std::vector<Index> variables;
};

class Translation : public Explorer {
 public:
  Translation(const std::shared_ptr<const Program>& program, const std::vector<Atom>& atoms, Answer answer,
              bool endless)
      : program_(*program),
        answer_(std::move(answer)),
        endless_(endless),
        states_(std::make_shared<States>(program, atoms, answer_.variables)),
        liveness_(states_->liveness()),
        too_long_(program->functions.size()) {}

  Chain run() {
    chain.source = program_.source;
    chain.describe = [states = states_](Node node) { return states->describe(node); };
    try {
      const Memory memory = current_.cleared(0);
      const Word call = word_of(Event::call, 0, memory);
      return explore(states_->intern({State::root, 0, call, node_at(0, memory)}, memory));
    } catch (const Fault& fault) {
      program_.source->fail(fault.offset, fault.message, path());
    }
  }

  void describe_outcome(Node exit, Outcome& outcome) const {
    const Index number = states_->state(exit).link;
    outcome.rejected = number == no_index;
    if (!outcome.rejected) outcome.value = values_[number];
  }

 private:
  Word append(Word word, Event event, Index function, const Memory& memory) {
    return chain.words.append(word, states_->labels().letter(event, function, memory));
  }
  Word word_of(Event event, Index function, const Memory& memory) {
    return append(Words::empty, event, function, memory);
  }

  bool is_inlined(const Instruction& step) const {
    return step.kind == Instruction::call && liveness_.is_plain(step.callee) && !too_long_[step.callee];
  }

  // Passes guards and observations that hold. Stops at a position, at an observation that fails, or at a jump if
  // the loop never makes a position.
  Index skip_silent(Index at, const Memory& memory) const {
    const Function& function = program_.functions[liveness_.function_of(at)];
    for (Index passed = 0;; ++passed) {
      const Instruction& step = program_.code[at];
      const bool tests = step.kind == Instruction::branch || step.kind == Instruction::observe;
      if (step.kind == Instruction::jump && passed > function.finish - function.entry) return at;
      if (!tests && step.kind != Instruction::jump) return at;
      const bool holds = tests && memory.evaluate(program_.expressions, step.operands[0]);
      if (!holds && step.kind == Instruction::observe) return at;
      at = holds ? at + 1 : step.otherwise;
    }
  }

  Node failure(Index function, const Memory& memory) {
    return states_->intern({State::failed}, function == 0 ? memory : blank_memory_);
  }

  Node node_at(Index from, const Memory& memory) {
    const Index at = skip_silent(from, memory);
    const Instruction& step = program_.code[at];
    const Index function = liveness_.function_of(at);
    if (step.kind == Instruction::observe) return failure(function, memory);
    if (step.kind == Instruction::jump)
      return states_->intern({State::spinning, at, word_of(Event::stm, function, memory)}, memory);
    if (step.kind == Instruction::finish)
      return states_->intern({State::returned, at, word_of(Event::ret, function, memory)}, memory);
    // The entry of a call is left for `expand`, since finding it here could recurse without end.
    return states_->intern({State::running, at}, memory);
  }

  Node call_node(Index at, const Memory& memory) {
    const Instruction& call = program_.code[at];
    const Function& callee = program_.functions[call.callee];
    callee_locals_.resize(callee.locals.cells);
    pass_arguments(program_, call, memory, callee_locals_.data());
    const Memory inside{Scope(program_, call.callee), memory.globals, callee_locals_.data()};
    State state{State::calling, at, word_of(Event::call, call.callee, inside), node_at(callee.entry, inside)};
    if (call.kind == Instruction::query) {
      const Index function = liveness_.function_of(at);
      state.link =
          states_->intern({State::attempt, at, state.word, state.link, word_of(Event::obs, function, memory)}, memory);
      state.word = word_of(Event::qry, function, memory);
    }
    return states_->intern(state, memory);
  }

  // Where an edge within a frame leads.
  Node successor(Index from, const Memory& memory) {
    const Index at = skip_silent(from, memory);
    const Instruction& step = program_.code[at];
    return step.calls() && !is_inlined(step) ? call_node(at, memory) : node_at(at, memory);
  }

  void store(const Instruction& step, Cell value, const Memory& memory) const {
    memory.place(program_.expressions, step.target) = program_.expressions[step.target].type.wrap(value);
  }

  // Runs a plain call to its end, unless the fuel runs out.
  bool run_inline(const Instruction& call, const Memory& caller, Word& word, Index& fuel, std::size_t depth) {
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
        store(step, memory.evaluate(program_.expressions, step.operands[0]), memory);
      } else if (step.kind == Instruction::finish) {
        word = append(word, Event::ret, call.callee, memory);
        copy_back(program_, call, caller, memory.locals);
        return true;
      } else if (step.kind == Instruction::jump || !run_inline(step, memory, word, fuel, depth + 1)) {
        break;
      }
    }
    too_long_[call.callee] = true;
    return false;
  }

  bool try_inline(const Instruction& call, const Memory& memory, Word& word) {
    const Memory before = branch_.copy_of(memory);
    Word longer = word;
    Index fuel = inlining_fuel;
    const bool finished = run_inline(call, memory, longer, fuel, 0);
    if (finished) word = longer;
    if (!finished) current_.copy_of(before);
    return finished;
  }

  // The values that a random assignment can give, each with the coefficient of its probability.
  void list_choices(Index at, const Memory& memory) {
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
      const Index share = chain.coefficients.intern({Rational(1, static_cast<slong>(steps + 1))});
      for (Cell i = 0; i <= steps; ++i) choices_.emplace_back(share, range.first + i);
      return;
    }
    const auto shares = weights_of(at, memory);
    for (std::size_t i = 0; i < shares.size(); ++i) {
      if (shares[i] != no_index)
        choices_.emplace_back(shares[i], memory.evaluate(program_.expressions, step.operands[i]));
    }
    if (!matters) choices_.resize(1);
  }

  std::span<const Index> weights_of(Index at, const Memory& memory) {
    weight_key_ = {at};
    for (const Weight& weight : program_.code[at].weights) {
      for (const Index part : {weight.numerator, weight.denominator}) {
        const Cell value = memory.evaluate(program_.expressions, part);
        weight_key_.insert(weight_key_.end(), {static_cast<Index>(value), static_cast<Index>(value >> 32)});
      }
    }
    const auto [index, is_new] = weight_keys_.insert(weight_key_);
    if (!is_new) return weights_[index];
    for (const Coefficient& share : coefficients(program_, program_.code[at], memory)) {
      weights_.push(share.weight.is_zero() ? no_index : chain.coefficients.intern(share));
    }
    weights_.close_row();
    return weights_[index];
  }

  NodeInfo run_step(Node node, Index at, std::vector<Edge>& edges) {
    const Index function = liveness_.function_of(at);
    const Memory memory = current_.cleared(function);
    states_->restore(node, memory);
    NodeInfo info{NodeKind::step, false, Words::empty, no_index, program_.code[at].offset};
    for (Index straight_on = at; chain.words.length(info.word) < longest_step;
         at = skip_silent(straight_on = at + 1, memory)) {
      const Instruction& step = program_.code[at];
      if (is_inlined(step) && try_inline(step, memory, info.word)) continue;
      // Runs meet after guards. If each went on to branch by itself, the graph would be several times as dense.
      if (step.target == no_index || (step.is_random() && at != straight_on)) break;
      info.word = append(info.word, Event::stm, function, memory);
      info.place = step.offset;
      if (!step.is_random()) {
        store(step, memory.evaluate(program_.expressions, step.operands[0]), memory);
        continue;
      }
      list_choices(at, memory);
      Cell& target = memory.place(program_.expressions, step.target);
      for (const auto& [share, value] : choices_) {
        target = program_.expressions[step.target].type.wrap(value);
        if (choices_.size() > 1) edges.push_back({share, successor(at + 1, memory)});
      }
      if (!edges.empty()) return info;
    }
    edges.push_back({Coefficients::unit, successor(at, memory)});
    return info;
  }

  NodeInfo expand(Node node, std::vector<Edge>& edges) override {
    active_ = node;
    const State state = states_->state(node);
    const Offset place = program_.code[state.instruction].offset;
    switch (state.kind) {
      case State::running:
        return run_step(node, state.instruction, edges);
      case State::calling:
      case State::attempt:
        return {NodeKind::call, false, state.word, state.link, place};
      case State::root:
        return {NodeKind::call, false, state.word, state.link};
      case State::returned:
        return {NodeKind::exit, false, state.word, no_index, place};
      case State::failed:
      case State::ended:
        return {NodeKind::exit};
      default:
        break;
    }
    edges.push_back({Coefficients::unit, state.kind == State::spinning ? node : state.link});
    const bool is_outside = state.kind == State::rejected || (state.kind == State::spinning && state.link != no_index);
    return {NodeKind::step, false, state.word, no_index, is_outside ? no_index : place};
  }

  Node resume(Node call, Node exit) override {
    active_ = call;
    const State caller = states_->state(call);
    const bool failed = states_->state(exit).kind == State::failed;
    if (caller.kind == State::root) return finish_program(exit, failed);
    if (caller.kind == State::attempt) {
      return failed ? states_->intern({State::retry, caller.instruction, caller.second, call}, blank_memory_) : exit;
    }
    const Index function = liveness_.function_of(caller.instruction);
    const Memory memory = current_.cleared(function);
    states_->restore(call, memory);
    if (failed) return failure(function, memory);
    const Instruction& step = program_.code[caller.instruction];
    const Memory results = branch_.cleared(step.callee);
    states_->restore(exit, results);
    for (Index global = 0; global < program_.globals.list.size(); ++global) {
      if (!liveness_.written_globals(step.callee).contains(global)) continue;
      std::copy_n(results.cells(global), program_.globals.list[global].cells(), memory.cells(global));
    }
    copy_back(program_, step, memory, results.locals);
    return successor(caller.instruction + 1, memory);
  }

  Node finish_program(Node exit, bool failed) {
    const Memory memory = current_.cleared(0);
    states_->restore(exit, memory);
    const State last = endless_ ? State{State::spinning, 0, word_of(Event::stm, no_index, memory), 0}
                                : State{State::ended, 0, Words::empty, failed ? no_index : outcome_number(memory)};
    const Node end = states_->intern(last, memory);
    return failed ? states_->intern({State::rejected, 0, word_of(Event::obs, no_index, memory), end}, memory) : end;
  }

  Index outcome_number(const Memory& memory) {
    try {
      const Integer value = answer_.source ? memory.integer(answer_.pool, answer_.expression) : 0;
      const auto [entry, is_new] = value_numbers_.emplace(value, values_.size());
      if (is_new) values_.push_back(value);
      return entry->second;
    } catch (const Fault& fault) {
      answer_.source->fail(fault.offset, fault.message);
    }
  }

  std::vector<std::string> path() const {
    constexpr std::size_t shown = 6;  // at each end
    if (active_ == no_index) return {};
    const std::vector<Node> nodes = path_to(active_);
    std::vector<std::string> notes{"it is reached with positive probability, by way of"};
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (i < shown || i + shown >= nodes.size()) {
        notes.push_back("  " + states_->describe(nodes[i]));
      } else if (i == shown) {
        notes.push_back(fmt::format("  ({} more)", nodes.size() - 2 * shown));
      }
    }
    return notes;
  }

  const Program& program_;
  Answer answer_;
  bool endless_;
  std::shared_ptr<States> states_;
  const Liveness& liveness_;
  std::vector<bool> too_long_;
  Node active_ = no_index;

  Frame current_{program_}, branch_{program_}, blank_{program_};
  Memory blank_memory_ = blank_.cleared(0);
  std::vector<Cell> callee_locals_;
  std::vector<std::vector<Cell>> inline_locals_;
  std::vector<std::pair<Index, Cell>> choices_;
  std::vector<Index> weight_key_;
  KeyTable weight_keys_;
  Rows<Index> weights_;
  std::map<Integer, Index> value_numbers_;
  std::vector<Integer> values_;
};

Answer parse_answer(const Program& program, const SharedSource& source) {
  Answer answer;
  if (!source) return answer;
  answer.source = source;
  Scanner scanner(*source, lexicon());
  answer.expression = ExpressionParser(*source, scanner, Scope(program, 0), answer.pool).scalar();
  if (!scanner.at_end()) scanner.expected("the end of the expression");
  collect_variables(answer.pool, answer.expression, answer.variables);
  return answer;
}

}  // namespace

Equations termination_equations(const std::shared_ptr<const Program>& program, const SharedSource& expression) {
  Translation translation(program, {}, parse_answer(*program, expression), false);
  Equations equations = equations_of(std::make_shared<const Chain>(translation.run()));
  const auto exits = equations.chain->exits[equations.start];
  for (std::size_t i = 0; i < exits.size(); ++i) translation.describe_outcome(exits[i], equations.outcomes[i]);
  return equations;
}

Chain observed_chain(const std::shared_ptr<const Program>& program, const std::vector<Atom>& atoms) {
  return Translation(program, atoms, {}, true).run();
}

}  // namespace surely::miniprob
