#include "models/languages/ppd/translation.hpp"

#include <algorithm>

namespace surely::delays {

using Kind = Instruction::Kind;

Translation::Translation(const Plan& plan)
    : plan_(plan),
      program_(*plan.program),
      states_(std::make_shared<States>(plan.program, plan.relevance, plan.symmetry)),
      evaluator_(program_),
      heads_(program_.loop_heads()) {
  for (const Instruction& instruction : program_.code) {
    if (instruction.kind == Kind::call) heads_[instruction.target] = true;
  }
  for (const Integer& value : program_.initial) records_.push_back({value, value});
}

Unfolding Translation::run() {
  // Whoever closes a rim needs both ends.
  if (plan_.reach <= Unfolder::max_reach) {
    states_->number({Tag::end, 0, no_index, plan_.interest.at_end ? States::open : Index{0}});
    states_->number({Tag::end, 0, no_index, States::rejected});
  }

  chain.source = program_.source;
  chain.describe = [states = states_](Node node) { return states->describe(node); };
  result_.describe_values = [states = states_](Node node) {
    return states->describe_values(states->meaning(node).state);
  };
  Ray start{0, program_.initial};
  forget(start);
  result_.chain = std::make_shared<const Chain>(explore(node_of(start), {4 * plan_.work}));

  result_.has_costs = plan_.interest.costs && program_.has(Kind::tick);
  result_.has_choices = program_.has(Kind::choose);
  result_.observes = program_.has(Kind::observe);
  return std::move(result_);
}

std::vector<bool> Translation::wide_variables() const {
  std::vector<bool> is_wide;
  for (const Record& record : records_) is_wide.push_back(record.set_by > size() / 2);
  return is_wide;
}

NodeInfo Translation::expand(Node node, std::vector<surely::Edge>& edges) {
  States::Meaning meaning = states_->meaning(node);
  switch (meaning.tag) {
    case Tag::state:
      return expand_state(node, std::move(meaning.state), edges);
    case Tag::toll:
      edges.push_back({meaning.flags, meaning.node});
      return {};
    case Tag::push:
      if (plan_.interest.costs) chain.units[node] = meaning.number - first_part(meaning) + 1;
      return {.kind = NodeKind::call, .entry = pushed(first_part(meaning) - 1, meaning.node, meaning.flags)};
    case Tag::enter:
      return {.kind = NodeKind::call, .entry = pushed(meaning.number, meaning.node, true)};
    case Tag::end:
      break;
    default:
      return {NodeKind::exit};
  }

  // In an endless chain the number of an end is the word that it repeats.
  if (plan_.at_end) {
    edges.push_back({Coefficients::unit, node});
    return {.word = static_cast<surely::Word>(*meaning.number.small())};
  }
  result_.ends.push_back(
      {node, (meaning.flags & States::rejected) != 0, meaning.number, (meaning.flags & States::open) != 0});
  if (!plan_.interest.at_end) return {NodeKind::exit};
  edges.push_back({Coefficients::unit, states_->number({Tag::done})});
  return {};
}

NodeInfo Translation::expand_state(Node node, Ray state, std::vector<surely::Edge>& edges) {
  if (const auto real = reached_.extract(node)) state.values = std::move(real.mapped());
  const Instruction& first = at(state);
  NodeInfo info{.place = first.offset};
  side_ = state.side;

  // A state is dearer than an edge or an exit, and a ray still more.
  const std::size_t used = std::max<std::size_t>(node, 4 * states_->long_words());
  rays_ += !state.is_point();
  if (4 * used > plan_.work || 16 * rays_ > plan_.work) throw AllowanceSpent();
  const auto leaves_loop = [&] {
    return first.kind == Kind::test && !first.draws() && value_of(first.expression, state).sign() == 0;
  };
  if (used >= plan_.reach && heads_[state.instruction] && !leaves_loop()) {
    rim_.emplace_back(node, std::move(state));
    return {.leaks = true, .place = info.place};
  }

  if (first.kind == Kind::leave && !plan_.unfolds_calls) return {.kind = NodeKind::exit, .place = info.place};
  const bool is_in_frame = !state.is_point() || (state.instruction >= program_.first_procedure && !plan_.unfolds_calls);
  if (first.kind == Kind::call) {
    state.instruction = first.target;
    if (plan_.unfolds_calls) state.caller = node;
    forget(state);
    const Node entry = node_of(std::move(state));
    if (!plan_.unfolds_calls) return {.kind = NodeKind::call, .entry = entry, .place = info.place};
    edges.push_back({Coefficients::unit, entry});
    return info;
  }

  // A word belongs to the node, so with words nothing may follow the draw.
  Cursor cursor{std::move(state)};
  const auto go_on = [&](Cursor branch, const Rational& weight) {
    while (!plan_.at_end && !rests(branch) && !draws(branch)) perform(branch, nullptr);
    edges.push_back(edge_to(std::move(branch), weight, is_in_frame));
  };
  if (first.kind == Kind::choose) {
    for (const Index branch : {cursor.instruction + 1, first.target}) {
      cursor.instruction = branch;
      go_on(cursor, 1);
    }
    info.is_choice = true;
    return info;
  }

  bool has_moved = false;
  for (; !(has_moved ? rests(cursor) : first.kind == Kind::stop) && !draws(cursor); has_moved = true)
    perform(cursor, nullptr);
  info.word = cursor.word;
  if (has_moved ? rests(cursor) : first.kind == Kind::stop) {
    edges.push_back(edge_to(std::move(cursor), 1, is_in_frame));
    return info;
  }

  info.place = at(cursor).offset;
  EveryDraw dice(program_);
  do {
    Cursor branch = cursor;
    perform(branch, &dice);
    info.word = branch.word;
    go_on(std::move(branch), dice.weight().factor);
    if (edges.size() > plan_.work) throw AllowanceSpent();
  } while (dice.advance(info.place));
  return info;
}

// A large number of units is taken in two parts, so a counter that starts at 10^12 needs a few dozen calls.
Integer Translation::first_part(const States::Meaning& push) {
  constexpr slong few = 8;
  return push.flags && push.number > few ? Rational(2).pow((push.number - 1).bits() - 1).numerator() : 1;
}

Node Translation::pushed(const Integer& units, Node node, bool by_halves) {
  return units == 0 ? node : states_->number({Tag::push, units, node, by_halves});
}

// Where a run goes on when one unit of the counter is gone.
Node Translation::after(Node exit) {
  States::Meaning meaning = states_->meaning(exit);
  if (meaning.tag == Tag::escape)
    return meaning.flags == Coefficients::unit ? exit : states_->number({Tag::toll, 0, exit, meaning.flags});
  meaning.number = meaning.number - 1;
  if (meaning.number == 0) meaning.tag = Tag::state;
  return states_->number(meaning);
}

Node Translation::resume(Node call, Node exit) {
  const States::Meaning caller = states_->meaning(call);
  if (caller.tag == Tag::push) return pushed(caller.number - first_part(caller), after(exit), caller.flags);

  States::Meaning left = states_->meaning(exit);
  if (left.tag == Tag::escape) return caller.state.instruction < program_.first_procedure ? left.node : exit;
  if (left.tag == Tag::pop) {
    left.state.move(-left.number);
    left.state.direction.clear();
  } else {
    left.state = returned(left.state, call);
  }
  forget(left.state);
  return node_of(std::move(left.state));
}

Ray Translation::returned(const Ray& callee, Node call) const {
  Ray state = states_->meaning(call).state;
  ++state.instruction;
  for (Index variable = 0; variable < state.values.size(); ++variable) {
    if (!program_.types[variable].is_local) state.values[variable] = callee.values[variable];
  }
  return state;
}

bool Translation::draws(const Ray& state) const {
  return at(state).kind == Kind::flip || (at(state).draws() && plan_.relevance->needs_value(state.instruction));
}

// Whether the run has come to an end, or to an instruction that starts a node.
bool Translation::rests(const Cursor& cursor) const {
  const Kind kind = at(cursor).kind;
  return cursor.is_rejected || heads_[cursor.instruction] || kind == Kind::stop || kind == Kind::choose ||
         kind == Kind::call || (kind == Kind::leave && !plan_.unfolds_calls);
}

Value Translation::value_of(const Expression& expression, const Ray& state, Dice* dice) {
  return evaluator_.along(expression, state.values, state.direction, dice);
}

Valuation Translation::atoms_at(const Ray& state) {
  Valuation atoms = 0;
  for (std::size_t i = 0; i < plan_.interest.everywhere.size(); ++i)
    atoms |= Valuation{value_of(plan_.interest.everywhere[i], state).sign() != 0} << i;
  return atoms;
}

void Translation::perform(Cursor& cursor, Dice* dice) {
  const Instruction& instruction = at(cursor);
  cursor.steps += instruction.takes_time();
  if (instruction.takes_time() && plan_.at_end)
    cursor.word = chain.words.append(cursor.word, {Role::inner, atoms_at(cursor)});
  if (instruction.kind == Kind::leave) {
    static_cast<Ray&>(cursor) = returned(cursor, cursor.caller);
    return;
  }

  bool jumps = instruction.kind == Kind::jump;
  if (instruction.kind == Kind::flip) jumps = dice->outcome(program_.distributions[instruction.operand]) == 1;
  if (plan_.relevance->needs_value(cursor.instruction)) {
    Value value = value_of(instruction.expression, cursor, dice);
    if (instruction.kind == Kind::test) jumps = value.sign() == 0;
    if (instruction.kind == Kind::observe) cursor.is_rejected = value.sign() == 0;
    if (instruction.kind == Kind::tick)
      cursor.paid = {cursor.paid.base + value.base, cursor.paid.growth + value.growth};
    if (instruction.kind == Kind::assign) store(cursor, instruction, std::move(value));
  }
  cursor.instruction = jumps ? instruction.target : cursor.instruction + 1;
}

void Translation::store(Cursor& cursor, const Instruction& assignment, Value value) const {
  const Index variable = assignment.operand;
  if (const Rational factor = plan_.accumulators.coefficient(variable); !factor.is_zero()) {
    const Integer cap = plan_.cap_of(variable);
    const Value excess{value.base - cap, value.growth};
    const bool was_full = cursor.values[variable] >= cap;
    if (was_full && (!assignment.expression.reads(variable) || excess.sign() < 0)) throw CapTooLow();
    if (excess.sign() > 0) {
      cursor.paid = {cursor.paid.base + excess.base * factor, cursor.paid.growth + excess.growth * factor};
      value = {cap};
    }
  }
  cursor.values[variable] = value.base.numerator();
  if (!cursor.is_point()) cursor.direction[variable] = value.slope().numerator();
}

Index Translation::coefficient(const Rational& weight, Index steps, const Rational& paid) {
  if (plan_.interest.at_end) return chain.coefficients.intern({weight, paid});
  return chain.coefficients.intern({weight, plan_.at_end ? 0 : steps, {}, no_index, paid});
}

// What grows with the counter is paid as each unit is popped, if the counter is given up. Otherwise it is a rent.
surely::Edge Translation::edge_to(Cursor cursor, const Rational& weight, bool is_in_frame) {
  const bool ends = cursor.is_rejected || at(cursor).kind == Kind::stop, was_point = cursor.is_point();
  if (!ends) forget(cursor);
  if (cursor.paid.grows() && cursor.paid.slope() < 0) throw Irregular();
  const bool escapes = ends ? is_in_frame : cursor.is_point() && !was_point;

  Node target = ends ? end_of(cursor) : cursor.is_point() ? node_of(cursor) : node_of_ray(cursor);
  if (escapes) target = states_->number({Tag::escape, 0, target, coefficient(1, 0, cursor.paid.slope())});
  if (!escapes && cursor.paid.grows()) {
    if (!plan_.interest.costs || program_.has(Kind::choose)) throw Irregular();
    chain.rents[expanded()] += weight * cursor.paid.slope();
  }
  return {coefficient(weight, cursor.steps, cursor.paid.base), target};
}

Node Translation::end_of(Cursor& cursor) {
  if (plan_.at_end) {
    const Letter last{Role::inner, plan_.at_end(atoms_at(cursor), cursor.is_rejected)};
    return states_->number({Tag::end, chain.words.append(Words::empty, last), no_index, cursor.is_rejected});
  }
  if (cursor.is_rejected || !plan_.interest.at_end) return states_->number({Tag::end, 0, no_index, cursor.is_rejected});

  if (least_at_end_.empty()) least_at_end_ = cursor.values;
  for (std::size_t i = 0; i < least_at_end_.size(); ++i)
    least_at_end_[i] = std::min(least_at_end_[i], cursor.values[i]);

  const Value value = value_of(*plan_.interest.at_end, cursor);
  const auto is_full = [&](const auto& term) { return cursor.values[term.first] >= plan_.cap_of(term.first); };
  const bool is_open = value.grows() || std::ranges::any_of(plan_.accumulators.terms, is_full);

  // A ray must start beyond the values that are listed, and never come back below its first.
  if (value.grows() && Value{value.base - plan_.cap, value.growth}.sign() < 0) throw Irregular();
  if (value.growth.degree() > 1) result_.has_mean = false;
  if (value.growth.degree() == 1) cursor.paid.growth = cursor.paid.growth + value.growth;
  return states_->number({Tag::end, value.base.numerator(), no_index, is_open ? States::open : Index{0}});
}

// Clears what cannot matter. A ray in which nothing that matters grows is a point.
void Translation::forget(Ray& state) const {
  for (Index variable = 0; variable < state.values.size(); ++variable) {
    if (plan_.relevance->matters(state.instruction, variable)) continue;
    if (!plan_.accumulators.coefficient(variable).is_zero() && state.values[variable] >= plan_.cap_of(variable))
      throw CapTooLow();
    state.values[variable] = 0;
    if (!state.is_point()) state.direction[variable] = 0;
  }
  if (state.is_point()) return;
  if (plan_.symmetry) plan_.symmetry->reduce_direction(state.instruction, state.direction);
  if (std::ranges::all_of(state.direction, [](const Integer& step) { return step == 0; })) state.direction.clear();
}

Node Translation::node_of(Ray state) {
  const bool keeps_real = plan_.symmetry && plan_.reach <= Unfolder::max_reach;
  const Values real = keeps_real ? state.values : Values();
  if (plan_.symmetry) plan_.symmetry->reduce(state.instruction, state.values);

  for (const Index counter : heads_[state.instruction] ? plan_.counters : std::vector<Index>()) {
    if (!plan_.relevance->matters(state.instruction, counter)) continue;
    if (plan_.symmetry && plan_.symmetry->form_of(state.instruction, counter).is_constant()) continue;
    for (const Index side : {2 * counter, 2 * counter + 1}) {
      const Integer& value = state.values[counter];
      const Rational stride = Rational(plan_.period) * (side % 2 ? -1 : 1);
      const Integer levels = (((side % 2 ? -value : value) - plan_.threshold(side)) /
                              (stride.abs() * (plan_.line.empty() ? 1 : plan_.line[counter])))
                                 .floor();
      if (levels < 0) continue;

      state.direction.resize(state.values.size());
      state.direction[counter] = stride.numerator();
      for (Index variable = 0; variable < plan_.line.size(); ++variable) {
        if (plan_.relevance->matters(state.instruction, variable))
          state.direction[variable] = (stride * plan_.line[variable]).numerator();
      }
      state.side = side;
      state.move(-levels);
      const Expr name = states_->name_of(state.instruction, counter);
      auto& terms = result_.argument.terms;
      if (std::ranges::none_of(terms, [&](const auto& term) { return term.second.str() == name.str(); }))
        terms.emplace_back("", name);
      return states_->number({Tag::enter, levels, states_->number({Tag::state, 0, no_index, 0, std::move(state)})});
    }
  }

  for (Index variable = 0; variable < records_.size(); ++variable) {
    Record& record = records_[variable];
    const Integer& value = state.values[variable];
    if (value < record.least || value > record.greatest)
      record = {std::min(value, record.least), std::max(value, record.greatest), size(), state.values};
  }
  const Index known = size();
  const Node node = states_->number({Tag::state, 0, no_index, 0, std::move(state)});
  if (keeps_real && node == known) reached_.emplace(node, real);
  return node;
}

// At a loop head the ray is moved back to its threshold, and the stack makes up the difference.
Node Translation::node_of_ray(Ray ray) {
  if (plan_.symmetry) plan_.symmetry->reduce(ray.instruction, ray.values);
  if (!heads_[ray.instruction]) return states_->number({Tag::state, 0, no_index, 0, std::move(ray)});

  Index counter = 0;
  while (ray.direction[counter] == 0) ++counter;
  const Integer &step = ray.direction[counter], &value = ray.values[counter];
  ray.side = 2 * counter + (step < 0);
  const Integer levels =
      (Rational((step < 0 ? -value : value) - plan_.threshold(ray.side)) / Rational(step).abs()).floor();
  ray.move(-levels);
  if (levels < 0) return states_->number({Tag::pop, -levels, no_index, 0, std::move(ray)});
  return pushed(levels, states_->number({Tag::state, 0, no_index, 0, std::move(ray)}), false);
}

}  // namespace surely::delays
