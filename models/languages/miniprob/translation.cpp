#include "models/languages/miniprob/translation.hpp"

#include <fmt/core.h>

#include "models/forms/chains/explorer.hpp"
#include "models/languages/miniprob/batch.hpp"
#include "models/languages/miniprob/expression_parser.hpp"

namespace surely::miniprob {
namespace {

// The expression of a posterior.
struct Answer {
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
  Translation(const std::shared_ptr<const Program>& program, const std::vector<Atom>& atoms, Answer answer,
              bool endless)
      : program_(*program),
        answer_(std::move(answer)),
        endless_(endless),
        states_(std::make_shared<States>(program, atoms, answer_.variables)) {}

  Chain run() {
    chain.source = program_.source;
    chain.describe = [states = states_, nodes = nodes_](Node node) { return states->describe((*nodes)[node]); };
    try {
      Chain result = explore(own_.enter(own_.interpreter.start()));
      nodes_->stop_inserting();
      return result;
    } catch (const Fault& fault) {
      program_.source->fail(fault.offset, fault.message, path());
    }
  }

  void describe_outcome(Node exit, Outcome& outcome) const {
    const Index number = State::read(key(exit)).link;
    outcome.rejected = number == no_index;
    if (!outcome.rejected) outcome.value = values_[number];
  }

 private:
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
    edges.push_back({Coefficients::unit, state.kind == State::spinning ? node : state.link});
    const bool is_outside = state.kind == State::rejected || (state.kind == State::spinning && state.link != no_index);
    return {NodeKind::step, false, state.word, no_index, is_outside ? no_index : place};
  }

  Node resume(Node call, Node exit) override {
    active_ = call;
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
        notes.push_back("  " + states_->describe(key(nodes[i])));
      } else if (i == shown) {
        notes.push_back(fmt::format("  ({} more)", nodes.size() - 2 * shown));
      }
    }
    return notes;
  }

  const Program& program_;
  Answer answer_;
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
