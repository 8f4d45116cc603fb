// A labelled automaton as a recursive chain. Each position shows the labels of the state that a rule leaves. The part
// of a rule that depends on the stack comes after the frame's exit, as a step of the caller that shows nothing.
#include "models/forms/chains/explorer.hpp"
#include "models/languages/labelled/automaton.hpp"

namespace surely::labelled {
namespace {

enum class Moment : Index {
  at,         // in `state`, where `context` is what may be seen of the stack
  calling,    // from `state`, by its option `detail`
  entering,   // the successor of a pushed `state` is still to be chosen
  closing,    // the exit of a frame whose last position is `state`
  unwinding,  // the exit of a frame that `state` pops
  returning,  // `state` has closed the frame of `detail`: a stack symbol, or the state that pushed it
  popping     // `state` pops what the state `detail` pushed
};

struct Point {
  Moment moment;
  Index state, detail = no_index, context = no_index;
};

class Translation : Explorer {
 public:
  Translation(const std::shared_ptr<const Automaton>& automaton, const Labelling& labelling, bool endless)
      : automaton_(*automaton), labelling_(labelling), endless_(endless) {
    chain.source = automaton->source;
    chain.describe = [automaton, points = points_](Node node) { return describe(*automaton, point_of(*points, node)); };
  }

  Chain build() { return explore(at(automaton_.initial, empty_stack)); }

 private:
  static Point point_of(const KeyTable& points, Node node) {
    const KeyTable::Key key = points[node];
    return {static_cast<Moment>(key[0]), key[1], key[2], key[3]};
  }

  static std::string describe(const Automaton& automaton, const Point& point) {
    const std::string name = automaton.name(point.state);
    switch (point.moment) {
      case Moment::calling:
        return "the call of " + name;
      case Moment::entering:
      case Moment::returning:
        return "after " + name;
      case Moment::unwinding:
      case Moment::popping:
        return "the pop of " + name;
      default:
        return name;
    }
  }

  Node node_of(Point point) {
    if (has_ended(point.state)) point = {Moment::at, point.state};
    return points_->insert({static_cast<Index>(point.moment), point.state, point.detail, point.context}).index;
  }

  // The context is empty_stack, or else the kind on top of an operator precedence automaton's stack.
  Node at(Index state, Index context) {
    if (has_ended(state) || context == empty_stack) return node_of({Moment::at, state, no_index, context});
    const Index kind = automaton_.states[state].kind;
    if (automaton_.is_visibly_pushdown) {
      return node_of({kind == kind_of(Action::ret) ? Moment::closing : Moment::at, state});
    }
    const Precedence relation = automaton_.precedence(context, state);
    if (relation == Precedence::takes) return node_of({Moment::unwinding, state});
    if (relation == Precedence::equal && automaton_.is_final(kind)) return node_of({Moment::closing, state});
    return node_of({Moment::at, state, no_index, context});
  }

  Word show(Role role, Index state) {
    return chain.words.append(Words::empty, automaton_.letter(labelling_, role, state));
  }

  NodeInfo choose(const Rule& rule, Word word, std::vector<Edge>& edges, const std::function<Node(Index state)>& next) {
    for (const auto& [coefficient, target] : rule.choice.options) {
      edges.push_back({chain.coefficients.intern(coefficient), next(target.state)});
    }
    return {.word = word, .place = rule.place};
  }

  NodeInfo expand_visibly_pushdown(const Point& point, std::vector<Edge>& edges) {
    const Index state = point.state;
    const auto action = static_cast<Action>(automaton_.states[state].kind);
    const auto stay = [&](Index next) { return at(next, point.context); };
    if (point.moment == Moment::returning) {
      return choose(automaton_.rule(action, state, point.detail), Words::empty, edges, stay);
    }

    const Rule& rule = automaton_.rule(action, state, action == Action::ret ? empty_stack : any_top);
    if (point.moment == Moment::calling) {
      const Node entry = at(rule.choice.options[point.detail].action.state, any_top);
      return {.kind = NodeKind::call, .word = show(Role::opens, state), .entry = entry, .place = rule.place};
    }
    if (action != Action::call) return choose(rule, show(Role::inner, state), edges, stay);

    // Each option of a call pushes its own symbol, and so is a node of its own.
    Index option = 0;
    return choose(rule, Words::empty, edges, [&](Index) {
      return node_of({Moment::calling, state, option++, point.context});
    });
  }

  NodeInfo expand_operator_precedence(const Point& point, std::vector<Edge>& edges) {
    const Index state = point.state, kind = automaton_.states[state].kind, context = point.context;
    const auto under = [this](Index top) { return [this, top](Index next) { return at(next, top); }; };
    const auto popping = [this, context](Index pusher) {
      return [this, context, pusher](Index next) { return node_of({Moment::popping, next, pusher, context}); };
    };

    if (point.moment == Moment::entering) {
      return choose(automaton_.rule(Action::push, state), Words::empty, edges, under(kind));
    }
    if (point.moment == Moment::returning) {
      return choose(automaton_.rule(Action::shift, state), Words::empty, edges, popping(point.detail));
    }
    if (point.moment == Moment::popping) {
      return choose(automaton_.rule(Action::pop, state, point.detail), Words::empty, edges, under(context));
    }
    if (automaton_.precedence(context, state) == Precedence::equal) {
      return choose(automaton_.rule(Action::shift, state), show(Role::inner, state), edges, under(kind));
    }

    const Rule& rule = automaton_.rule(Action::push, state);
    if (automaton_.is_final(kind)) return choose(rule, show(Role::inner, state), edges, popping(state));
    const Node entry = node_of({Moment::entering, state});
    return {.kind = NodeKind::call, .word = show(Role::opens, state), .entry = entry, .place = rule.place};
  }

  NodeInfo expand(Node node, std::vector<Edge>& edges) override {
    const Point point = point_of(*points_, node);
    if (point.state == done && !endless_) return {.kind = NodeKind::exit};
    if (has_ended(point.state)) {
      if (endless_) edges.push_back({Coefficients::unit, node});
      return {.leaks = !endless_, .word = endless_ ? show(Role::inner, point.state) : Words::empty};
    }
    if (point.moment == Moment::closing || point.moment == Moment::unwinding) {
      const Word word = point.moment == Moment::closing ? show(Role::closes, point.state) : Words::empty;
      return {.kind = NodeKind::exit, .word = word, .place = automaton_.names.offset(point.state)};
    }
    return automaton_.is_visibly_pushdown ? expand_visibly_pushdown(point, edges)
                                          : expand_operator_precedence(point, edges);
  }

  Node resume(Node call, Node exit) override {
    const Point caller = point_of(*points_, call), last = point_of(*points_, exit);
    const Index pushed = automaton_.is_visibly_pushdown
                             ? automaton_.rule(Action::call, caller.state).choice.options[caller.detail].action.symbol
                             : caller.state;
    return node_of(
        {last.moment == Moment::closing ? Moment::returning : Moment::popping, last.state, pushed, caller.context});
  }

  const Automaton& automaton_;
  const Labelling& labelling_;
  bool endless_;
  std::shared_ptr<KeyTable> points_ = std::make_shared<KeyTable>();
};

}  // namespace

Chain chain_of(const std::shared_ptr<const Automaton>& automaton, const Labelling& labelling, bool endless) {
  return Translation(automaton, labelling, endless).build();
}

}  // namespace surely::labelled
