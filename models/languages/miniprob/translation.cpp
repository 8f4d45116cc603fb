// From a MiniProb program to its chain.
#include <fmt/core.h>

#include "models/forms/chains/explorer.hpp"
#include "models/languages/miniprob/batch.hpp"
#include "models/languages/miniprob/expression_parser.hpp"

namespace surely::miniprob {
namespace {

// The expression of a posterior.
struct Measurand {
  SharedSource source;
  Expressions pool;
  Index expression = no_index;
  std::vector<Index> variables;
};

bool has_free_weights(const Program& program) {
  return std::ranges::any_of(program.code, [](const Instruction& step) {
    return std::ranges::any_of(step.weights, [](const Weight& weight) { return weight.free_formula.has_value(); });
  });
}

class Translation : public Explorer {
 public:
  Translation(const std::shared_ptr<const Program>& program, const std::vector<Atom>& atoms, Measurand measurand,
              bool endless)
      : program_(*program),
        measurand_(std::move(measurand)),
        endless_(endless),
        states_(std::make_shared<States>(program, atoms, measurand_.variables)) {}

  Chain run(Allowance allowance = {}) {
    chain.source = program_.source;
    chain.describe = [states = states_, nodes = nodes_](Node node) { return states->describe((*nodes)[node]); };
    try {
      Chain result = explore(start_at(own_.enter(own_.interpreter.start())), allowance);
      nodes_->stop_inserting();
      warn_of_wraps(program_, &states_->liveness());
      states_->labels().warn_of_wraps();
      if (measurand_.source) warn_of_wraps(*measurand_.source, measurand_.pool, measurand_.expression);
      return result;
    } catch (const Fault& fault) {
      program_.source->fail(fault.offset, fault.message, path());
    }
  }

  // Each outcome is an exit of the start.
  Equations equations(Allowance allowance = {}) {
    Equations result = equations_of(std::make_shared<const Chain>(run(allowance)));
    result.has_costs = std::ranges::count(program_.code, Instruction::tick, &Instruction::kind) > 0;
    const auto exits = result.chain->exits[result.start];
    for (std::size_t i = 0; i < exits.size(); ++i)
      result.outcomes[i] = outcome_of(exits[i], result.outcomes[i].variable);
    return result;
  }

 protected:
  // Here the nodes of the chain are the states themselves.
  virtual Node start_at(Node state) { return state; }
  virtual Node state_of(Node node) const { return node; }

  Outcome outcome_of(Node ended, Variable variable) const {
    const Index number = State::read(key(ended)).link;
    return {variable, number == no_index, number == no_index ? 0 : values_[number]};
  }

  struct Round {
    std::deque<Batch> batches;
    Node end = 0;
  };

  KeyTable::Key key(Node node) const { return (*nodes_)[node]; }

  // While one thread enters the round that is drafted, the others draft the next.
  void advance() override {
    constexpr Node shortest = 32, longest = 1024;  // batches
    const Node begin = std::max(drafted_.end, expanded());
    const Node count = works_ahead_ ? std::min(2 * thread_count(), (mentioned() - begin) / shortest) : 0;
    if (count == 0) return expand_until(begin > expanded() ? begin : mentioned());

    const Node length = std::min(longest, (mentioned() - begin) / count);
    while (next_.batches.size() < count) next_.batches.emplace_back(program_, *states_, *nodes_, chain);
    for (Node i = 0; i < count; ++i)
      next_.batches[i].load(begin + i * length, begin + (i + 1) * length, own_.interpreter.too_long);
    next_.end = begin + count * length;

    parallel_for(count + 1, [&](std::size_t i) { i == 0 ? expand_until(begin) : next_.batches[i - 1].draft(); });
    std::swap(drafted_, next_);
    entering_ = drafted_.batches.begin();
  }

  NodeInfo take_step(Node node, std::vector<Edge>& edges) {
    if (node < drafted_.end) {
      while (node >= entering_->end()) ++entering_;
      const bool is_current = entering_->interpreter.too_long.size() == own_.interpreter.too_long.size();
      if (is_current && entering_->has_step()) return entering_->enter_step(edges);
    }
    own_.clear();
    own_.interpreter.step(key(node));
    return own_.enter_step(edges);
  }

  NodeInfo expand(Node node, std::vector<Edge>& edges) override {
    active_ = node;
    return expand_state(node, edges);
  }

  Node resume(Node call, Node exit) override {
    active_ = call;
    return resume_state(call, exit);
  }

  NodeInfo expand_state(Node node, std::vector<Edge>& edges) {
    const State state = State::read(key(node));
    if (state.kind == State::running) return take_step(node, edges);
    const Offset place = program_.code[state.instruction].offset;
    switch (state.kind) {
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

    // The other states show their word, and go on for certain.
    edges.push_back({Coefficients::unit, state.kind == State::spinning ? node : state.link});
    const bool is_outside = state.kind == State::rejected || (state.kind == State::spinning && state.link != no_index);
    return {NodeKind::step, false, state.word, no_index, is_outside ? no_index : place};
  }

  Node resume_state(Node call, Node exit) {
    const State caller = State::read(key(call));
    if (caller.kind == State::attempt) {
      if (State::read(key(exit)).kind != State::failed) return exit;
      std::array<Index, 3> retry{};
      State{State::retry, caller.instruction, caller.second, call}.write(retry.data());
      return nodes_->insert(retry).index;
    }
    own_.clear();
    if (caller.kind != State::root) return own_.enter(own_.interpreter.resume(key(call), key(exit)));
    if (endless_) return own_.enter(own_.interpreter.finish(key(exit), nullptr));
    return own_.enter(own_.interpreter.finish(key(exit), [&](const Memory& memory) { return outcome_number(memory); }));
  }

  Index outcome_number(const Memory& memory) {
    try {
      const Integer value = measurand_.source ? memory.integer(measurand_.pool, measurand_.expression) : 0;
      const auto [entry, is_new] = value_numbers_.emplace(value, values_.size());
      if (is_new) values_.push_back(value);
      return entry->second;
    } catch (const Fault& fault) {
      measurand_.source->fail(fault.offset, fault.message);
    }
  }

  std::vector<std::string> path() const {
    constexpr std::size_t shown = 6;  // at each end
    if (active_ == no_index) return {};
    const std::vector<Node> nodes = path_to(active_);
    std::vector<std::string> notes{"it is reached with positive probability, by way of"};
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (i < shown || i + shown >= nodes.size()) {
        notes.push_back("  " + states_->describe(key(state_of(nodes[i]))));
      } else if (i == shown) {
        notes.push_back(fmt::format("  ({} more)", nodes.size() - 2 * shown));
      }
    }
    return notes;
  }

  const Program& program_;
  Measurand measurand_;
  bool endless_;
  bool works_ahead_ = !has_free_weights(program_);  // drafting those would add to the program's symbols
  std::shared_ptr<const States> states_;
  std::shared_ptr<KeyTable> nodes_ = std::make_shared<KeyTable>();
  Node active_ = no_index;

  Batch own_{program_, *states_, *nodes_, chain};  // for what is not drafted ahead
  Round drafted_, next_;
  std::deque<Batch>::iterator entering_;
  std::map<Integer, Index> value_numbers_;
  std::vector<Integer> values_;
};

// The chain above has a variable for each node and each exit of its frame, which is quadratic if a counter has many
// values in both. This one puts the stack of callers into the node, so that a call and its return are steps of the
// start's frame, and has a single exit. The weight of an outcome is then the number of visits to its node. Only a
// recursive call that is no tail call still opens a frame.
class Unfolding : public Translation {
 public:
  Unfolding(const std::shared_ptr<const Program>& program, Measurand measurand)
      : Translation(program, {}, std::move(measurand), false) {}

  Equations by_visits(Allowance allowance) {
    Chain unfolded = run(allowance);
    unfolded.describe = [of_state = unfolded.describe, places = places_](Node node) {
      return of_state((*places)[node][1]);
    };
    Equations result = equations_of(std::make_shared<const Chain>(std::move(unfolded)));

    // The budget bounds the outcomes also where a loop is too near to critical for anything else.
    const std::vector<Variable> visits = add_visits(result);
    std::vector<Variable> shares;
    result.outcomes.clear();
    for (const Node end : ends_) result.outcomes.push_back(outcome_of(state_of(end), shares.emplace_back(visits[end])));
    result.system.add_budget(shares, one);
    return result;
  }

 private:
  using Stack = Index;
  static constexpr Stack empty = no_index - 1, in_frame = no_index;  // within a frame, nothing is unfolded

  Node place(Stack stack, Node state) { return places_->insert({stack, state}).index; }
  Stack stack_of(Node node) const { return (*places_)[node][0]; }
  Node state_of(Node node) const override { return (*places_)[node][1]; }
  Node start_at(Node state) override { return place(empty, state); }
  void advance() override { expand_until(mentioned()); }

  // The stack on which the callee runs. Calls that differ only in their entry go on alike, and so share it.
  Stack stack_inside(Stack stack, Node call) {
    const State state = State::read(key(call));
    const Liveness& liveness = states_->liveness();
    if (stack == in_frame) return in_frame;
    if (state.kind != State::root && liveness.is_recursive(state.instruction))
      return liveness.is_tail_call(state.instruction) ? stack : in_frame;

    std::vector<Index> pushed{stack, state.instruction, state.kind == State::calling ? no_index : call};
    std::ranges::copy(key(call).subspan(state.head_size()), std::back_inserter(pushed));
    const auto [inside, is_new] = stacks_.insert(pushed);
    if (is_new) calls_.push_back(call);
    return inside;
  }

  NodeInfo expand(Node node, std::vector<Edge>& edges) override {
    active_ = node;
    const Stack stack = stack_of(node);
    const Node state = state_of(node);
    NodeInfo info = expand_state(state, edges);
    for (Edge& edge : edges) edge.target = place(stack, edge.target);
    if (info.kind == NodeKind::step || (info.kind == NodeKind::exit && stack == in_frame)) return info;

    Node next = no_index;
    if (info.kind == NodeKind::call) {
      next = info.entry = place(stack_inside(stack, state), info.entry);
      if (stack_of(next) == in_frame) return info;
    } else if (stack == empty) {
      ends_.push_back(node);
      next = place(in_frame, state_of(ends_[0]));  // the single exit
    } else {
      next = place(stacks_[stack][0], resume_state(calls_[stack], state));
    }
    edges.push_back({Coefficients::unit, next});
    return {.word = info.word, .place = info.place};
  }

  Node resume(Node call, Node exit) override {
    active_ = call;
    return place(stack_of(call), resume_state(state_of(call), state_of(exit)));
  }

  std::shared_ptr<KeyTable> places_ = std::make_shared<KeyTable>();  // a stack and a state
  KeyTable stacks_;                                                  // the stack below, and what the caller keeps
  std::vector<Node> calls_;  // for each stack, the state of a call that pushed it
  std::vector<Node> ends_;   // the node of each outcome
};

Measurand parse_measurand(const Program& program, const SharedSource& source) {
  Measurand measurand;
  measurand.source = source;
  Scanner scanner(*source, lexicon());
  measurand.expression = ExpressionParser(scanner, Scope(program, 0), measurand.pool).scalar();
  if (!scanner.at_end()) scanner.expected("the end of the expression");
  collect_variables(measurand.pool, measurand.expression, measurand.variables);
  return measurand;
}

}  // namespace

Equations termination_equations(const std::shared_ptr<const Program>& program) {
  return Translation(program, {}, {}, false).equations();
}

Equations posterior_equations(const std::shared_ptr<const Program>& program, const SharedSource& expression,
                              Version version) {
  constexpr std::size_t first_work = 1 << 12, few_exits = 16;
  const Measurand measurand = parse_measurand(*program, expression);
  if (version < 3) return Translation(program, {}, measurand, false).equations();

  // Unfolding can be exponential in the depth of the calls, so it has its turn only if the nodes have many exits.
  return first_to_finish(
      first_work,
      [&](std::size_t work) {
        return Translation(program, {}, measurand, false).equations({work, few_exits});
      },
      [&](std::size_t work) { return Unfolding(program, measurand).by_visits({work}); });
}

Chain observed_chain(const std::shared_ptr<const Program>& program, const std::vector<Atom>& atoms) {
  return Translation(program, atoms, {}, true).run();
}

}  // namespace surely::miniprob
