// The histories of tree-stack nodes that occur, in a trie, and the equations for their weights.
//
// All that a parent can know of a child is its history: the states in which it was entered and left. So the runs
// through a node are its own steps, interleaved with independent runs of its children (Li, Murawski and Ong, 2022,
// equation 1). There is a variable for the weight of each history, and one for each situation of a node: its history,
// control, and the histories of its children. That one sums the node's own steps so far. The weight of a child's
// history is multiplied in when the child can be entered no more, or when the node's own weight is wanted.
//
// A position is an entry after a history. Its cap is the weight of that history and its parts are those of the
// histories one trip longer (Lemma 5.3). A run that never returns from it moves to a position of a child, or is
// trapped in the node; each trapped control is a position too.
#include <fmt/core.h>

#include <algorithm>

#include "models/forms/equations/divergence.hpp"
#include "models/forms/equations/merge.hpp"
#include "models/languages/common/machines/controls.hpp"
#include "support/lists.hpp"
#include "support/progress.hpp"

namespace surely::machines {
namespace {

class Histories {
 public:
  static constexpr Index max_situations = Index{1} << 24;

  // Explores all but the pushdown part, whose equations come first.
  // Depth first, so that a machine with no restriction is found out before it has many histories.
  explicit Histories(SharedMachine machine, PushdownPart part = {})
      : machine_(std::move(machine)),
        part_(std::move(part)),
        equations_(part_.chain ? surely::equations_of(part_.chain) : Equations()),
        controls_(*machine_, equations_.system.coefficients) {
    const Phase phase("explore");

    // The chain has the first variables and positions. No trap has these keys.
    meanings_.resize(equations_.system.size());
    meetings_.resize(equations_.position_count());
    for (Node node = 0; node < equations_.position_count(); ++node) {
      positions_.insert({trap, no_index - node});
      for (const Move& move : equations_.moves[node]) moves_.emplace_back(node, move);
    }

    const Control start = machine_->start();
    equations_.start = position_of(empty_history(start.symbol), start.state);
    while (!unannounced_.empty() || !unexpanded_.empty()) {
      unannounced_.empty() ? expand(take_last(unexpanded_)) : announce(take_last(unannounced_));
    }
    while (!unexpanded_traps_.empty()) expand_trap(take_last(unexpanded_traps_));
    record_size("histories", histories_.size());
    if (!part_.chain) record_size("restriction", survey().restriction);
  }

  Survey survey() const {
    Survey result;
    for (Index control = 0; control < controls_.size(); ++control) result.controls.push_back(controls_[control]);
    for (Position position = 0; position < positions_.size(); ++position) {
      const Index history = positions_[position][0];
      if (history != trap) result.restriction = std::max(result.restriction, histories_[history].length + 1);
    }
    return result;
  }

  // Once; without descriptions.
  Equations take_equations() {
    std::vector<Variable> parts;
    for (Position position = equations_.system.budget_count(); position < positions_.size(); ++position) {
      parts.clear();
      lists_.for_each(meetings_[position].exits, [&](Index exit) { parts.push_back(histories_[exit].weight); });
      const Index history = positions_[position][0];
      equations_.system.add_budget(parts, history == trap ? one : histories_[history].weight);
    }
    equations_.moves = Rows<Move>::gather(positions_.size(), [&](const auto& emit) {
      for (const auto& [from, move] : moves_) emit(from, move);
    });

    // The descriptions keep this object alive, and need none of these.
    moves_ = decltype(moves_)();
    lists_ = Lists();
    waiters_ = decltype(waiters_)();
    factors_ = KeyTable();
    equations_.system.seal();
    return std::move(equations_);
  }

  // Given those equations: the entries of the pushdown part, if its chain would be of use; otherwise none.
  KeyTable pushdown_entries(const Equations& equations) const {
    // The methods of a chain are for irrational weights, and those come only from non-linear equations with several
    // exits.
    const System& system = equations.system;
    std::vector<bool> is_linear;
    for (Index component = 0; component < system.components().size(); ++component)
      is_linear.push_back(system.is_linear(component));

    const auto is_first = [&](Position at) {
      return positions_[at][0] != trap && histories_[positions_[at][0]].length == 0;
    };
    std::vector<Position> irrational;
    for (Position position = 0; position < positions_.size(); ++position) {
      const auto parts = system.parts(position);
      const auto is_nonlinear = [&](Variable part) { return !is_linear[system.component_of(part)]; };
      if (is_first(position) && parts.size() > 1 && std::ranges::any_of(parts, is_nonlinear))
        irrational.push_back(position);
    }
    if (irrational.empty()) return {};

    // A group is outside the part if it has a trip before or after another of the same node, or leads to such a group.
    const auto groups = groups_of(equations.moves);
    std::vector<bool> is_outside(groups->members.size());
    for (Position position = 0; position < positions_.size(); ++position) {
      if (positions_[position][0] == trap || is_first(position)) continue;
      is_outside[groups->of[position]] = is_outside[groups->of[histories_[positions_[position][0]].position]] = true;
    }
    for (const Position position : groups->members.items()) {
      for (const Move& move : equations.moves[position]) {
        if (is_outside[groups->of[move.target]]) is_outside[groups->of[position]] = true;
      }
    }

    const auto is_entry = [&](Position position) { return is_first(position) && !is_outside[groups->of[position]]; };
    if (std::ranges::none_of(irrational, is_entry)) return {};
    KeyTable entries;
    for (Position position = 0; position < positions_.size(); ++position) {
      if (is_entry(position)) entries.insert({histories_[positions_[position][0]].symbol, positions_[position][1]});
    }
    return entries;
  }

  std::string describe_variable(Variable variable) const {
    const auto [meaning, index] = meanings_[variable];
    if (meaning == Meaning::chain) return describe_in_chain_(variable);
    if (meaning == Meaning::product) return "a product";
    if (meaning == Meaning::history) return describe_history(index);
    if (meaning == Meaning::rest) {
      return fmt::format("{} leaving memory {}", describe_history(rests_[index][0]),
                         machine_->memory_name(rests_[index][1]));
    }
    const Control control = controls_[situations_[index][1]];
    return fmt::format("from {} until {} with memory {}", describe_position(situations_[index][0]),
                       machine_->state_name(control.state), machine_->memory_name(control.memory));
  }

  std::string describe_position(Position position) const {
    if (part_.chain && position < part_.chain->size()) return part_.chain->describe(position);
    const Index history = positions_[position][0], state = positions_[position][1];
    if (history != trap) return fmt::format("{} entering {}", machine_->state_name(state), describe_history(history));
    const Control control = controls_[state];
    return fmt::format("{} staying in {}", machine_->state_name(control.state), machine_->symbol_name(control.symbol));
  }

 private:
  static constexpr Index trap = no_index;  // as the history of a position, whose state is then a control

  enum class Meaning { chain, product, history, situation, rest };

  struct History {
    Position position = no_index;  // of its last trip
    Index exit = 0, symbol = 0, length = 0;
    Variable weight = one;
    bool is_closed = false;  // it is never extended
    Index rests = no_index, positions = no_index;
  };
  struct Meeting {
    Index exits = no_index, waiters = no_index;  // lists of histories, and of indices into waiters_
  };
  struct Waiter {
    Index situation, step;  // the step goes up
  };
  struct Child {
    Index direction, history;
  };
  using Children = std::vector<Child>;  // by ascending direction; none has the empty history

  Variable add_variable(Meaning meaning, Index index) {
    meanings_.emplace_back(meaning, index);
    return equations_.system.add_variables();
  }

  Variable product(Variable a, Variable b) {
    if (a == one || b == one) return std::max(a, b);
    const auto [index, is_new] = factors_.insert({std::min(a, b), std::max(a, b)});
    if (is_new)
      equations_.system.add_term(products_.emplace_back(add_variable(Meaning::product, index)),
                                 {Coefficients::unit, a, b});
    return products_[index];
  }

  KeyTable::Entry insert_with_children(KeyTable& table, Index first, Index second) {
    key_.assign({first, second});
    for (const Child& child : children_) key_.insert(key_.end(), {child.direction, child.history});
    return table.insert(key_);
  }

  void load_children(KeyTable::Key key) {
    children_.clear();
    for (std::size_t i = 2; i < key.size(); i += 2) children_.push_back({key[i], key[i + 1]});
  }

  Variable take_finished_children(Index symbol, Index memory) {
    Variable weight = one;
    std::erase_if(children_, [&](const Child& child) {
      const History& history = histories_[child.history];
      const bool is_finished = history.is_closed || !machine_->may_go_up(symbol, memory, child.direction);
      if (is_finished) weight = product(weight, history.weight);
      return is_finished;
    });
    return weight;
  }

  Variable weight_of_children(Index except_direction = no_index) {
    Variable weight = one;
    for (const Child& child : children_) {
      if (child.direction != except_direction) weight = product(weight, histories_[child.history].weight);
    }
    return weight;
  }

  Index empty_history(Index symbol) {
    const auto [history, is_new] = history_keys_.insert({no_index, symbol});
    if (is_new) {
      histories_.push_back({.symbol = symbol});
      lists_.prepend(histories_[history].rests, rests_.insert({history, 0}).index);
      rest_weights_.push_back(one);
    }
    return history;
  }

  Index extension(Position position, Index exit, bool is_closed) {
    const auto [history, is_new] = history_keys_.insert({position, exit});
    if (is_new) {
      const History before = histories_[positions_[position][0]];
      histories_.push_back(
          {position, exit, before.symbol, before.length + 1, add_variable(Meaning::history, history), is_closed});
      unannounced_.push_back(history);
    }
    ensure(histories_[history].is_closed == is_closed, "the exit state tells whether a node is left for good");
    return history;
  }

  Position position_of(Index history, Index state) {
    const auto [position, is_new] = positions_.insert({history, state});
    if (!is_new) return position;
    meetings_.emplace_back();
    equations_.leaks.push_back(false);
    if (history == trap) {
      unexpanded_traps_.push_back(position);
      return position;
    }

    const Node entry =
        histories_[history].length == 0 ? part_.entries.find({histories_[history].symbol, state}) : no_index;
    if (entry != no_index) {
      enter_chain(position, entry);
      return position;
    }

    lists_.prepend(histories_[history].positions, position);
    lists_.for_each(histories_[history].rests, [&, position = position](Index rest) { enter(position, rest); });
    return position;
  }

  void enter_chain(Position position, Node entry) {
    moves_.emplace_back(position, Move{Coefficients::unit, one, entry});
    for (const Node exit : part_.chain->exits[entry]) {
      const Index history = extension(position, part_.exit_states.at(exit), true);
      equations_.system.add_term(histories_[history].weight, {Coefficients::unit, part_.chain->variable(entry, exit)});
    }
  }

  void enter(Position position, Index rest) {
    load_children(rests_[rest]);
    const Control control{positions_[position][1], rests_[rest][1], histories_[rests_[rest][0]].symbol};
    arrive(position, controls_.index_of(control), {Coefficients::unit, rest_weights_[rest]});
  }

  void arrive(Position position, Index control, const Term& term) {
    if (controls_.is_trapped(control)) {
      const Variable factor = product(product(term.left, term.right), weight_of_children());
      moves_.emplace_back(position, Move{term.coefficient, factor, position_of(trap, control)});
      return;
    }

    const auto [situation, is_new] = insert_with_children(situations_, position, control);
    if (is_new) {
      if (situation >= max_situations) {
        throw LimitReached(fmt::format("the nodes of the tree stack have more than {} situations", max_situations));
      }
      note_progress(situation);
      situation_weights_.push_back(add_variable(Meaning::situation, situation));
      unexpanded_.push_back(situation);
    }
    equations_.system.add_term(situation_weights_[situation], term);
  }

  void expand(Index situation) {
    const Position position = situations_[situation][0];
    const Index control = situations_[situation][1];
    for (Index number = controls_.first_step(control); number < controls_.first_step(control + 1); ++number) {
      const Controls::Step step = controls_.step(number);
      const Term term{step.coefficient, situation_weights_[situation]};
      load_children(situations_[situation]);
      switch (step.operation.kind) {
        case Operation::Kind::stay:
          arrive(position, step.next, term);
          break;
        case Operation::Kind::up:
          go_up(situation, number);
          break;
        case Operation::Kind::down:
          leave(position, step.operation.state, step, term);
          break;
        case Operation::Kind::terminate:
          leave(position, terminated, step, term);
          break;
        case Operation::Kind::lose:
          equations_.leaks[position] = true;
      }
    }
  }

  void expand_trap(Position position) {
    const Index control = positions_[position][1];
    for (Index number = controls_.first_step(control); number < controls_.first_step(control + 1); ++number) {
      const Controls::Step step = controls_.step(number);
      moves_.emplace_back(position, Move{step.coefficient, one, position_of(trap, step.next)});
    }
  }

  void go_up(Index situation, Index number) {
    const Controls::Step step = controls_.step(number);
    const Operation& up = step.operation;
    const auto child = std::ranges::find(children_, up.direction, &Child::direction);
    const Index history = child == children_.end() ? empty_history(machine_->symbol_of(up.direction)) : child->history;
    machine_->check_entry(up, histories_[history].length + 1);
    const Variable factor = product(situation_weights_[situation], weight_of_children(up.direction));
    const Position target = position_of(history, up.state);
    moves_.emplace_back(situations_[situation][0], Move{step.coefficient, factor, target});

    // It comes back by each exit that is known, and waits for the others.
    lists_.prepend(meetings_[target].waiters, static_cast<Index>(waiters_.size()));
    waiters_.push_back({situation, number});
    lists_.for_each(meetings_[target].exits, [&](Index exit) { come_back(situation, number, exit); });
  }

  // A history joins the exits of its position only now, so each waiter meets it exactly once.
  void announce(Index history) {
    const Position position = histories_[history].position;
    lists_.prepend(meetings_[position].exits, history);
    lists_.for_each(meetings_[position].waiters,
                    [&](Index waiter) { come_back(waiters_[waiter].situation, waiters_[waiter].step, history); });
  }

  void come_back(Index situation, Index number, Index history) {
    const Controls::Step step = controls_.step(number);
    const Position position = situations_[situation][0];
    const Index direction = step.operation.direction;
    load_children(situations_[situation]);
    const auto child = std::ranges::lower_bound(children_, direction, {}, &Child::direction);
    if (child != children_.end() && child->direction == direction) {
      child->history = history;
    } else {
      children_.insert(child, {direction, history});
    }

    Term term{step.coefficient, situation_weights_[situation]};
    if (histories_[history].exit == terminated) return leave(position, terminated, step, term);
    const Control control{histories_[history].exit, step.operation.memory, controls_[situations_[situation][1]].symbol};
    term.right = take_finished_children(control.symbol, control.memory);
    arrive(position, controls_.index_of(control), term);
  }

  void leave(Position position, Index exit, const Controls::Step& step, Term term) {
    System& system = equations_.system;
    const Index history = extension(position, exit, exit == terminated || step.operation.is_last);
    if (histories_[history].is_closed) {
      term.right = weight_of_children();
      return system.add_term(histories_[history].weight, term);
    }

    // The node may be entered again, so it rests with the children that may be too.
    term.right = take_finished_children(histories_[history].symbol, step.operation.memory);
    const auto [rest, is_new] = insert_with_children(rests_, history, step.operation.memory);
    if (is_new) {
      rest_weights_.push_back(add_variable(Meaning::rest, rest));
      system.add_term(histories_[history].weight, {Coefficients::unit, rest_weights_[rest], weight_of_children()});
      lists_.prepend(histories_[history].rests, rest);
      lists_.for_each(histories_[history].positions, [&, rest = rest](Position later) { enter(later, rest); });
    }
    system.add_term(rest_weights_[rest], term);
  }

  std::string describe_history(Index history) const {
    constexpr int most_trips = 6;
    const std::string symbol = machine_->symbol_name(histories_[history].symbol);
    std::string trips;
    for (int count = 0; histories_[history].length > 0; ++count) {
      if (count == most_trips)
        return fmt::format("{} ({} earlier trips, {})", symbol, histories_[history].length, trips);
      const History& last = histories_[history];
      trips =
          fmt::format("{} to {}{}{}", machine_->state_name(positions_[last.position][1]),
                      last.exit == terminated ? "the end" : machine_->state_name(last.exit), count ? ", " : "", trips);
      history = positions_[last.position][0];
    }
    return trips.empty() ? symbol : fmt::format("{} ({})", symbol, trips);
  }

  SharedMachine machine_;
  PushdownPart part_;
  Equations equations_;
  std::function<std::string(Variable)> describe_in_chain_ = equations_.describe_variable;
  Controls controls_;

  KeyTable history_keys_;  // a position and an exit state, or no_index and a symbol
  KeyTable positions_;     // a history and an entry state
  KeyTable situations_;    // a position, a control, and children
  KeyTable rests_;         // a history, a memory, and children: a node while the machine is below it
  KeyTable factors_;
  std::vector<History> histories_;
  std::vector<Meeting> meetings_;
  std::vector<Variable> situation_weights_, rest_weights_, products_;
  std::vector<std::pair<Meaning, Index>> meanings_{1};  // of each variable
  Lists lists_;
  std::vector<Waiter> waiters_;
  std::vector<std::pair<Position, Move>> moves_;

  std::vector<Index> unexpanded_, unannounced_, unexpanded_traps_;
  Children children_;  // of the node at hand
  std::vector<Index> key_;
};

}  // namespace

Equations equations_of(const SharedMachine& machine, Version version, TimeKept kept) {
  auto histories = std::make_shared<Histories>(machine);
  Equations equations = histories->take_equations();

  // Only an exploration tells which nodes are entered once, so with a pushdown part it is done again.
  if (KeyTable entries = version >= 3 ? histories->pushdown_entries(equations) : KeyTable(); entries.size() > 0) {
    histories = std::make_shared<Histories>(machine, pushdown_part(machine, std::move(entries)));
    equations = histories->take_equations();
  }

  record_size("equations before merging", equations.system.size() - 1);
  equations.describe_variable = [histories](Variable variable) { return histories->describe_variable(variable); };
  equations.describe_position = [histories](Position position) { return histories->describe_position(position); };
  Equations result = merged(equations, true, kept);
  record_size("positions", result.position_count());
  return result;
}

Survey survey(const SharedMachine& machine) { return Histories(machine).survey(); }

}  // namespace surely::machines
