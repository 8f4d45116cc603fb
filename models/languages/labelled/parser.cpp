#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "models/languages/labelled/automaton.hpp"

namespace surely::labelled {
namespace {

constexpr Index max_kinds = 256;

// The matrix of programs with queries, which is also that of MiniProb's traces.
constexpr std::array<const char*, 5> program_kinds{"call", "ret", "qry", "obs", "stm"};
constexpr std::array<std::string_view, 5> program_matrix{"<=<><", ">>>>>", "<=<<<", ">>>>>", ">>>>>"};

Precedence precedence_of(char sign) {
  return sign == '<' ? Precedence::yields : sign == '=' ? Precedence::equal : Precedence::takes;
}

class Parser {
 public:
  Parser(const SharedSource& source, const Settings& settings) : in_(*source, {}), weights_(source, settings, "let") {
    result_.source = source;
  }

  Automaton parse() {
    result_.is_visibly_pushdown = in_.at("pvpa");
    if (!in_.at("pvpa") && !in_.at("popa")) in_.expected("'pvpa 1;' or 'popa 1;'");
    expect_format(in_, result_.is_visibly_pushdown ? "pvpa" : "popa");
    kinds();

    while (!in_.at_end()) {
      statement();
      in_.expect(";");
    }

    if (result_.initial == no_index) in_.fail(in_.previous_end(), "no state is marked 'initial'");
    weights_.check_settings();
    for (Index state = 0; state < result_.states.size(); ++state) complete(state);
    return std::move(result_);
  }

 private:
  void kinds() {
    if (result_.is_visibly_pushdown) {
      for (const char* kind : {"call", "int", "ret"}) result_.kinds.intern(kind);
    } else if (in_.at("kinds")) {
      own_matrix();
    } else {
      for (const char* kind : program_kinds) result_.kinds.intern(kind);
      for (const std::string_view row : program_matrix) {
        std::ranges::transform(row, std::back_inserter(result_.matrix.emplace_back()), precedence_of);
      }
    }
  }

  void own_matrix() {
    const Offset start = in_.offset();
    Names& kinds = result_.kinds;
    in_.expect("kinds");
    kinds.declare_list(in_);
    if (kinds.size() > max_kinds) in_.fail(fmt::format("these are more than the limit of {} kinds", max_kinds));
    in_.expect(";");

    result_.has_own_matrix = true;
    result_.matrix.assign(kinds.size(), std::vector<Precedence>(kinds.size()));
    while (in_.accept("precedence")) precedences();

    for (Index top = 0; top < kinds.size(); ++top) {
      for (Index next = 0; next < kinds.size(); ++next) {
        if (result_.matrix[top][next] != Precedence::unknown) continue;
        in_.fail(start, fmt::format("no precedence is given from '{}' to '{}'", kinds[top], kinds[next]));
      }
    }
  }

  void precedences() {
    const std::vector<Index> tops = result_.kinds.use_list(in_);
    const Offset at = in_.offset();
    const Precedence relation = precedence_of(in_.at("<") ? '<' : in_.at("=") ? '=' : '>');
    if (!in_.accept_any({"<", "=", ">"})) in_.expected("'<', '=' or '>'");
    for (const Index next : result_.kinds.use_list(in_)) {
      for (const Index top : tops) {
        if (std::exchange(result_.matrix[top][next], relation) == Precedence::unknown) continue;
        in_.fail(at, fmt::format("the precedence from '{}' to '{}' is given twice", result_.kinds[top],
                                 result_.kinds[next]));
      }
    }
    in_.expect(";");
  }

  void statement() {
    std::vector<std::string> words{"let", "state"};
    if (in_.accept("let")) return binding();
    if (in_.accept("state")) return state();
    if (result_.is_visibly_pushdown) {
      if (in_.accept("stack")) return result_.symbols.declare_list(in_);
      words.emplace_back("stack");
    }
    const Index first = kind_of(result_.is_visibly_pushdown ? Action::call : Action::push);
    for (Index action = first; action < first + 3; ++action) {
      if (in_.accept(words.emplace_back(action_names[action]))) return rule(static_cast<Action>(action));
    }
    expected_one_of(in_, words);
  }

  void binding() {
    const std::string name = in_.name("a name");
    in_.expect("=");
    weights_.bind(name, read_arithmetic(in_));
  }

  void state() {
    if (in_.at("done") || in_.at("stuck")) in_.fail(fmt::format("every automaton has the state '{}'", in_.peek_name()));
    const Index index = result_.names.declare(in_);
    Automaton::State& state = result_.states.emplace_back(Automaton::State{result_.kinds.use(in_), {}});
    if (in_.at("initial") && result_.initial != no_index) {
      in_.fail(fmt::format("'{}' is already the initial state", result_.names[result_.initial]));
    }
    if (in_.accept("initial")) result_.initial = index;
    for (bool more = in_.accept("label"); more; more = in_.accept(",")) {
      const Offset at = in_.offset();
      state.labels.push_back(result_.labels.intern(in_.name("a label"), at));
    }
  }

  void rule(Action action) {
    const Offset place = in_.previous_end() - 1, at = in_.offset();
    const std::vector<Index> sources = result_.names.use_list(in_);
    const std::vector<Index> tops = read_tops(action);
    in_.expect("->");

    const Rule rule{distribution(action, sources), place};
    for (const Index from : sources) {
      const Index kind = result_.states[from].kind;
      if (result_.is_visibly_pushdown && kind != kind_of(action)) {
        in_.fail(at, fmt::format("the kind of '{}' is {}, so its rules start with '{}'", result_.names[from],
                                 result_.kinds[kind], action_names[kind]));
      }
      for (const Index top : tops) {
        const auto [head, is_new] = result_.heads.insert({kind_of(action), from, top});
        if (!is_new) {
          in_.fail(at, fmt::format("'{}' has this rule on line {} already; join their choices with '|'",
                                   result_.names[from], in_.source().place(result_.rules[head].place).line));
        }
        result_.rules.push_back(rule);
      }
    }
  }

  std::vector<Index> read_tops(Action action) {
    if (action == Action::ret && in_.accept("empty")) return {empty_stack};
    if (action == Action::ret && in_.accept("pop")) return result_.symbols.use_list(in_);
    if (action == Action::pop && in_.accept("over")) return result_.names.use_list(in_);
    return {any_top};
  }

  Choice<Target> distribution(Action action, const std::vector<Index>& sources) {
    Alternatives<Target> alternatives;
    do {
      Arithmetic weight = Arithmetic::constant(1, in_.offset());
      if (in_.accept("(")) {
        weight = read_arithmetic(in_);
        in_.expect(")");
      }
      const Offset at = in_.offset();
      Target target{in_.accept("done") ? done : in_.accept("stuck") ? stuck : result_.names.use(in_)};
      if (action == Action::call && in_.accept("push")) target.symbol = result_.symbols.use(in_);
      if (action == Action::pop && !has_ended(target.state)) check_pop(sources, target.state, at);
      alternatives.add(std::move(weight), target);
    } while (in_.accept("|"));

    Choice<Target> choice = alternatives.weigh(weights_, fmt::format("'{}'", result_.names[sources[0]]));
    if (!choice.lost.weight.is_zero()) choice.options.push_back({std::exchange(choice.lost, {0}), {stuck}});
    return choice;
  }

  // Without a rule, a return on the empty stack leads to `done`, a pop keeps its state, and all else leads to `stuck`.
  void complete(Index state) {
    const Offset place = result_.names.offset(state);
    const auto add = [&](Action action, Index top, Index target) {
      const bool is_new = result_.heads.insert({kind_of(action), state, top}).is_new;
      if (is_new)
        result_.rules.push_back({{{{Coefficient(), Target{target}}}, Coefficient{0}}, place, target == stuck});
      return is_new;
    };

    if (!result_.is_visibly_pushdown) {
      add(Action::push, any_top, stuck);
      add(Action::shift, any_top, stuck);
      add(Action::pop, any_top, state);
    } else if (const auto action = static_cast<Action>(result_.states[state].kind); action == Action::ret) {
      add(action, any_top, stuck);
      add(action, empty_stack, done);
    } else if (add(action, any_top, stuck)) {
      result_.source->warn(place,
                           fmt::format("'{}' has no rule, so a run that gets there is stuck", result_.names[state]));
    }
  }

  // Otherwise the labels of a run would not determine what it does to the stack.
  void check_pop(const std::vector<Index>& sources, Index to, Offset at) const {
    for (const Index from : sources) {
      for (Index top = 0; top < result_.kinds.size(); ++top) {
        if (result_.precedence(top, from) != Precedence::takes || result_.precedence(top, to) == Precedence::takes)
          continue;
        in_.fail(at, fmt::format("a pop cannot lead from '{}' to '{}': {} takes precedence over the kind of "
                                 "the first, but not over that of the second",
                                 result_.names[from], result_.names[to], result_.kinds[top]));
      }
    }
  }

  Scanner in_;
  Weights weights_;
  Automaton result_;
};

}  // namespace

const Rule& Automaton::rule(Action action, Index state, Index top) const {
  const Index head = heads.find({kind_of(action), state, top});
  const Rule& found = rules[head != no_index ? head : heads.find({kind_of(action), state, any_top})];
  if (found.is_missing && !source->has_warned(found.place)) {
    source->warn(found.place,
                 fmt::format("'{}' has no {} rule{}, so a run that needs one is stuck", names[state],
                             action_names[kind_of(action)], top < empty_stack ? " for " + symbols[top] : ""));
  }
  return found;
}

bool Automaton::is_final(Index kind) const {
  return std::ranges::all_of(matrix[kind], [](Precedence relation) { return relation == Precedence::takes; });
}

Precedence Automaton::precedence(Index top_kind, Index state) const {
  return top_kind == empty_stack ? Precedence::yields : matrix[top_kind][states[state].kind];
}

std::string Automaton::name(Index state) const {
  return state == done ? "done" : state == stuck ? "stuck" : names[state];
}

Letter Automaton::letter(const Labelling& labelling, Role role, Index state) const {
  if (has_ended(state)) return {role, state == done ? labelling.done : labelling.stuck};
  Valuation atoms = labelling.at(state, states[state].kind);
  for (const Index label : states[state].labels) atoms |= labelling.of_name[2][label];
  return {role, atoms};
}

Automaton parse(const SharedSource& source, const Settings& settings) { return Parser(source, settings).parse(); }

}  // namespace surely::labelled
