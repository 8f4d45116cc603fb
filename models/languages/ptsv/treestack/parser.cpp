#include <fmt/core.h>

#include "models/languages/ptsv/treestack/treestack.hpp"

namespace surely::ptsv {
namespace {

class TreeStackParser {
 public:
  explicit TreeStackParser(Reader& reader) : in_(reader) {}

  TreeStack read() {
    result_.source = in_.shared_source;
    config();
    in_.begin("rules");
    while (in_.in_section()) rule();
    in_.end("rules");
    in_.finish();
    for (Index head = 0; head < alternatives_.size(); ++head) result_.rules.push_back(weigh(head));
    return std::move(result_);
  }

 private:
  using Kind = Operation::Kind;
  struct Scored {
    Operation operation;
    Rational score;
  };

  Index state() { return in_.mention(result_.states); }
  Index memory() { return in_.mention(result_.memories); }
  Index symbol() { return in_.mention(result_.symbols); }

  void config() {
    in_.begin("config");
    if (in_.accept_word("restriction")) {
      in_.expect_equals();
      const Offset place = in_.offset();
      const Rational declared = in_.number();
      if (!declared.is_integer()) in_.fail(place, "the restriction must be a whole number");
      result_.restriction = declared < Rational(no_index) ? static_cast<Index>(*declared.floor().small()) : no_index;
      in_.accept_end();
    }
    in_.setting("q0", result_.states);
    in_.setting("m0", result_.memories);
    in_.setting("gamma0", result_.symbols);
    in_.end("config");
  }

  void rule() {
    refuse_string_dialect();
    if (in_.at("(*)")) in_.fail("a score stands right after its rule's closing bracket");
    const Offset place = in_.offset();
    in_.expect("(");
    const auto source_of = [&](Sort& sort) {
      const Index name = *sort.with_rules.insert(in_.mention(sort)).first;
      in_.expect(",");
      return name;
    };
    const Control from{source_of(result_.states), source_of(result_.memories), source_of(result_.symbols)};
    head_ = result_.heads.insert({from.state, from.memory, from.symbol}).index;
    alternatives_.resize(result_.heads.size());

    if (in_.at("[") || in_.at("<")) {
      in_.at("[") ? square_items() : angle_items();
      const Offset end = in_.offset();
      if (in_.close_scored_rule()) in_.fail(end, "a list of moves takes no score; write each move as a rule");
    } else {
      single_operation(place);
    }
    in_.accept_end();
  }

  void refuse_string_dialect() {
    const auto has_three_names = [&] {
      int names = 0;
      for (; names < 3 && in_.at_name(); ++names, in_.accept(",")) in_.skip_token();
      return names == 3 && in_.accept_arrow();
    };
    if (!in_.looks_ahead(has_three_names)) return;
    in_.fail("this rule is in the string dialect, which describes a language and has no probabilities to analyse");
  }

  void single_operation(Offset place) {
    Arithmetic weight = Arithmetic::constant(1, in_.offset());
    if (!in_.at("\\") && !in_.at_operation()) {
      weight = in_.expression();
      in_.expect(",");
    }
    Scored scored{operation(), 0};
    scored.operation.place = place;
    if (const std::optional<Arithmetic> score = in_.close_scored_rule()) {
      scored.score = in_.weights.score(*score);
      has_scores_ = true;
    }
    add(std::move(weight), scored);
  }

  void add(Arithmetic weight, Scored scored) {
    Operation& operation = scored.operation;
    const auto kind = static_cast<Index>(operation.kind);
    if (!seen_.insert({head_, kind, operation.state, operation.memory, operation.direction}).is_new) {
      in_.fail(operation.place, fmt::format("{} already has a rule with this operation", describe(head_)));
    }

    // Going down from the root ends the run.
    if (operation.kind == Kind::down && result_.heads[head_][2] == 0) scored = {{Kind::terminate}, 0};
    alternatives_[head_].add(std::move(weight), std::move(scored));
  }

  void add_horizontal(Arithmetic weight, Index to) {
    const Offset place = weight.offset;
    add(std::move(weight), {{.kind = Kind::stay, .state = to, .place = place}, 0});
  }

  // [expr : q, (expr : q), (expr, q)]
  void square_items() {
    in_.expect("[");
    do {
      const Offset start = in_.offset();
      bool is_bracketed = in_.accept("(");
      Arithmetic weight = in_.expression();
      if (is_bracketed && in_.at(")")) {
        is_bracketed = false;
        in_.seek(start);
        weight = in_.expression();
      }
      if (!is_bracketed || !in_.accept(",")) in_.expect(":");
      add_horizontal(std::move(weight), state());
      if (is_bracketed) in_.expect(")");
    } while (in_.accept(","));
    in_.expect("]");
  }

  // <q : expr q : expr>
  void angle_items() {
    in_.expect("<");
    do {
      const Index to = state();
      in_.expect(":");
      add_horizontal(read_arithmetic(in_, [&](Scanner&) { return in_.follows_name(":"); }), to);
      in_.accept(",");
    } while (!in_.accept(">"));
  }

  Operation operation() {
    if (in_.accept_top()) return {Kind::terminate};
    if (in_.accept_omega()) return {Kind::lose};
    if (in_.at("\\")) in_.fail("expected \\top or \\Omega");
    if (!in_.accept("(")) return {Kind::stay, state()};
    Operation result{Kind::down, state()};
    in_.expect(",");
    result.memory = memory();
    in_.expect(",");
    if (in_.accept_word("up")) {
      result.kind = Kind::up;
      result.direction = symbol();
    } else if (!in_.accept_word("down")) {
      in_.expected("'up' or 'down'");
    }
    in_.expect(")");
    return result;
  }

  std::string describe(Index head) const {
    const KeyTable::Key key = result_.heads[head];
    return fmt::format("({}, {}, {})", result_.states[key[0]], result_.memories[key[1]], result_.symbols[key[2]]);
  }

  Choice<Operation> weigh(Index head) {
    Choice<Scored> scored = alternatives_[head].weigh(in_.weights, describe(head));
    Choice<Operation> choice{{}, scored.lost};
    for (auto& [coefficient, action] : scored.options) {
      const bool counts = action.operation.kind != Kind::stay && action.operation.kind != Kind::lose;
      coefficient.steps = has_scores_ ? action.score : Rational(counts ? 1 : 0);
      choice.options.push_back({coefficient, action.operation});
    }
    return choice;
  }

  Reader& in_;
  TreeStack result_;
  std::vector<Alternatives<Scored>> alternatives_;
  KeyTable seen_;
  Index head_ = 0;  // of the rule being read
  bool has_scores_ = false;
};

}  // namespace

const Choice<Operation>& TreeStack::at(Control control) const {
  static const Choice<Operation> none;
  const Index head = heads.find({control.state, control.memory, control.symbol});
  if (head != no_index) return rules[head];
  states.warn_if_without_rules(*source, control.state);
  memories.warn_if_without_rules(*source, control.memory);
  symbols.warn_if_without_rules(*source, control.symbol);
  return none;
}

TreeStack read_tree_stack(Reader& reader) { return TreeStackParser(reader).read(); }

}  // namespace surely::ptsv
