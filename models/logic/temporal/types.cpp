#include "models/logic/temporal/types.hpp"

#include <algorithm>
#include <bit>

namespace surely::backward {
namespace {

constexpr Index is_return = 0, is_unwinding = 1;  // the first two slots of a type
constexpr int max_context_bits = 32, max_guessed_bits = 12;

// The steps that an operator takes: its own, or those along which an until unfolds.
std::vector<Operator> steps_of(Operator op) {
  if (is_boolean(op)) return {};
  switch (op) {
    case Operator::until:
      return {Operator::next};
    case Operator::until_down:
      return {Operator::precedence_next_down, Operator::chain_next_down};
    case Operator::until_up:
      return {Operator::precedence_next_up, Operator::chain_next_up};
    case Operator::abstract_until:
      return {Operator::abstract_next};
    case Operator::caller_until:
      return {Operator::caller_next};
    default:
      return {op};
  }
}

bool is_caller(Operator op) { return op == Operator::caller_next || op == Operator::caller_until; }

// What those steps ask about: the operand of a next, or the until itself.
Index asked_part(const Formula& formula, Index part) {
  return formula.parts[part].right == no_index ? formula.parts[part].left : part;
}

}  // namespace

Types::Types(const Formula& formula, const Words& words)
    : formula_(formula), words_(words), slots_(formula.parts.size()), truth_(formula.parts.size()) {
  for (const Subformula& part : formula.parts) steps_.add_row(steps_of(part.op));
  assign_slots();
  assign_levels();
  table_.insert(Bits((slot_count_ + 31) / 32));
}

void Types::assign_slots() {
  const auto need = [&](Index& slot) { slot = slot == no_index ? slot_count_++ : slot; };
  Index context_bits = 0;
  need(slots_[formula_.root].now);
  for (Index part = 0; part < formula_.parts.size(); ++part) {
    for (const Operator step : steps_[part]) {
      Slots& slots = slots_[asked_part(formula_, part)];
      if (step == Operator::caller_next) {
        if (slots.in_context == no_index) slots.in_context = context_bits++;
        if (context_bits > max_context_bits) throw LimitReached("the formula has more than 32 caller operators");
        continue;
      }
      need(slots.now);
      uses_frames_ |= step != Operator::next;
      if (step == Operator::chain_next_down) need(slots.later);
      if (step == Operator::chain_next_up) need(slots.closer);
      if (step == Operator::abstract_next) need(slots.return_at);
    }
  }
}

void Types::assign_levels() {
  for (const Subformula& part : formula_.parts) {
    Index level = 0;
    Index future = 0;
    for (const Index child : {part.left, part.right}) {
      if (child == no_index || part.op == Operator::atom) continue;
      level = std::max(level, level_[child]);
      future = std::max(future, future_level_[child]);
    }
    if (is_caller(part.op)) {
      level = std::max(level, future + 1);
    } else if (!is_boolean(part.op)) {
      future = level = std::max<Index>(level, 1);
    }
    level_.push_back(level);
    future_level_.push_back(future);
  }
}

void Types::set_layer(Index layer) {
  layer_ = layer;
  questions_ = guess_keys_ = KeyTable();
  answers_.clear();
  guesses_.clear();
}

Context Types::context_mask(Index layer) const {
  Context mask = 0;
  for (Index part = 0; part < slots_.size(); ++part) {
    if (slots_[part].in_context != no_index && future_level_[part] < layer)
      mask |= Context{1} << slots_[part].in_context;
  }
  return mask;
}

// `seen` is the type of the next position, or the mark of an unwinding that leads to it.
bool Types::steps_to(Operator op, Index argument, Letter letter, Context context, Type seen) const {
  const Slots& slots = slots_[argument];
  const bool opens = letter.role == Role::opens;
  const bool next = bit(seen, slots.now);
  const bool closes = bit(seen, is_return) || bit(seen, is_unwinding);
  switch (op) {
    case Operator::next:
      return next;
    case Operator::precedence_next_down:
      return opens && next && !bit(seen, is_unwinding);
    case Operator::precedence_next_up:
      return next && (closes || !opens);
    case Operator::chain_next_down:
      return opens && bit(seen, slots.later);
    case Operator::chain_next_up:
      return opens && bit(seen, slots.closer);
    case Operator::abstract_next:
      return opens ? (next && bit(seen, is_return)) || bit(seen, slots.return_at) : next && !closes;
    default:
      return (context >> slots.in_context) & 1;
  }
}

// `next` is the type of the next position of the same frame, which for a call is not the one that it sees.
Types::Opening Types::evaluate(Letter letter, Context context, Type seen, Type next) {
  Bits bits((slot_count_ + 31) / 32);
  const auto set = [&](Index slot, bool value) {
    if (slot != no_index && value) bits[slot / 32] |= Index{1} << (slot % 32);
  };
  Context inside = 0;
  set(is_return, uses_frames_ && letter.role == Role::closes);

  const bool returns = bit(next, is_return);
  const bool unwinds = bit(next, is_unwinding);
  for (Index index = 0; index < truth_.size(); ++index) {
    const Subformula& part = formula_.parts[index];
    if (is_boolean(part.op)) {
      truth_[index] = part.op == Operator::atom ? (letter.atoms >> part.left & 1) != 0 : truth_of(part, truth_);
    } else {
      const bool onward = std::ranges::any_of(steps_[index], [&](Operator step) {
        return steps_to(step, asked_part(formula_, index), letter, context, seen);
      });
      truth_[index] = part.right == no_index ? onward : truth_[part.right] || (truth_[part.left] && onward);
    }

    // Keep what earlier positions can ask of this part.
    const Slots& slots = slots_[index];
    if (slots.in_context != no_index && truth_[index]) inside |= Context{1} << slots.in_context;
    if (bit_level(index) > layer_) continue;
    const bool at_next = bit(next, slots.now);
    set(slots.now, truth_[index]);
    set(slots.later, (at_next && !unwinds) || bit(next, slots.later));
    set(slots.closer, (at_next && (returns || unwinds)) || bit(next, slots.closer));
    set(slots.return_at, (at_next && returns) || bit(next, slots.return_at));
  }
  return {table_.insert(bits).index, inside};
}

// The frames within a word are run in full, so their contexts are found by correcting a guess until it stays.
Type Types::before_letters(std::span<const Letter> letters, Context context, Type next) {
  const Context mask = context_mask(layer_);
  for (std::size_t end = letters.size(); end > 0; --end) {
    const Letter last = letters[end - 1];
    if (last.role == Role::inner) {
      next = evaluate(last, context, next, next).type;
      continue;
    }

    // The last letter closes a frame. Find the one that opens it.
    std::size_t open = end - 1;
    for (int depth = 1; depth > 0;) {
      ensure(open > 0, "a step closes only the frames that it opens");
      const Role role = letters[--open].role;
      depth += role == Role::closes ? 1 : role == Role::opens ? -1 : 0;
    }

    const Type closing = evaluate(last, context, next, blank).type;
    Opening opening{blank, 0};
    Context guess = 0;
    do {
      guess = opening.inside & mask;
      opening = evaluate(letters[open], context,
                         before_letters(letters.subspan(open + 1, end - open - 2), guess, closing), next);
    } while ((opening.inside & mask) != guess);
    next = opening.type;
    end = open + 1;
  }
  return next;
}

Type Types::before_step(Word word, Context context, Type next) {
  if (word == Words::empty) return next;
  const auto [index, is_new] = questions_.insert({word, context, next});
  if (is_new) answers_.push_back({before_letters(words_.letters(word), context, next), 0});
  return answers_[index].type;
}

Type Types::at_exit(Word call, Word exit, Context context, Type next) {
  if (call == Words::empty) return next;
  const auto [index, is_new] = questions_.insert({exit, context, next, 0, 0});
  if (!is_new) return answers_[index].type;
  if (exit != Words::empty) return answers_.emplace_back(evaluate(words_.last(exit), context, next, blank)).type;

  // An unwinding shows no letter, and hands on what holds at the next position.
  Bits bits(table_[next].size());
  for (const Slots& slots : slots_) {
    if (bit(next, slots.now)) bits[slots.now / 32] |= Index{1} << (slots.now % 32);
  }
  if (uses_frames_) bits[0] |= 1 << is_unwinding;
  return answers_.emplace_back(Opening{table_.insert(bits).index, 0}).type;
}

Types::Opening Types::at_call(Word call, Context context, Type first_inside, Type next) {
  if (call == Words::empty) return {first_inside, context};
  const auto [index, is_new] = questions_.insert({call, context, first_inside, next});
  if (is_new) answers_.push_back(evaluate(words_.last(call), context, first_inside, next));
  return answers_[index];
}

const std::vector<Context>& Types::guesses(Word call, Context context) {
  const auto [index, is_new] = guess_keys_.insert({call, context});
  if (!is_new) return guesses_[index];
  const Context guessed = call == Words::empty ? 0 : context_mask(layer_) & ~context_mask(1);
  if (std::popcount(guessed) > max_guessed_bits)
    throw LimitReached("more than 12 caller operators of the formula look at the future");

  const Context known = call == Words::empty ? context : at_call(call, context, blank, blank).inside & context_mask(1);

  // One for each subset of the guessed bits.
  std::vector<Context>& all = guesses_.emplace_back(1, known);
  for (Context subset = guessed; subset != 0; subset = (subset - 1) & guessed) all.push_back(known | subset);
  return all;
}

std::string Types::describe(Type type, Context context) const {
  std::string text;
  for (Index part = 0; part < slots_.size(); ++part) {
    const Slots& slots = slots_[part];
    const auto add = [&](bool is_true, const char* where) {
      if (is_true) text.append(text.empty() ? "" : "; ").append(where).append(text_of(formula_, part));
    };
    add(bit(type, slots.now), "");
    add(bit(type, slots.later), "a later child: ");
    add(bit(type, slots.closer), "the closer: ");
    add(bit(type, slots.return_at), "the return: ");
    add(slots.in_context != no_index && (context >> slots.in_context) & 1, "the caller: ");
  }
  return text.empty() ? "none" : text;
}

std::vector<Index> Types::new_parts() const {
  std::vector<Index> parts;
  for (Index part = 0; part < slots_.size(); ++part) {
    if (slots_[part].now != no_index && bit_level(part) == layer_) parts.push_back(part);
  }
  return parts;
}

Type Types::cleared(Type type, const std::function<bool(Index)>& drops) {
  Bits bits(table_[type].begin(), table_[type].end());
  for (Index part = 0; part < slots_.size(); ++part) {
    if (!drops(part)) continue;
    for (const Index slot : {slots_[part].now, slots_[part].later, slots_[part].closer, slots_[part].return_at}) {
      if (slot != no_index) bits[slot / 32] &= ~(Index{1} << (slot % 32));
    }
  }
  return table_.insert(bits).index;
}

Type Types::without(Type type, Index part) {
  return cleared(type, [&](Index other) { return other == part; });
}

Type Types::projected(Type type) {
  return layer_ == 1 ? blank : cleared(type, [&](Index part) { return bit_level(part) >= layer_; });
}

}  // namespace surely::backward
