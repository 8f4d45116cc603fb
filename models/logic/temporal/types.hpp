// The truth of a formula at a position is a function of the position's letter, of what follows it, and of its caller.
//
// The type of a position holds all that earlier positions can ask of it and of what follows. The context of a frame
// holds all that its positions can ask of the call that opened it. A context is guessed at the call and checked there,
// and exactly one guess passes, since each of its bits depends only on bits of smaller subformulas.
//
// Where caller operators and future operators nest in each other, the formula is taken in layers. The contexts of a
// layer ask only about the future operators of the layers below it.
#pragma once

#include <deque>

#include "models/logic/temporal/formula.hpp"

namespace surely::backward {

using Type = Index;
using Context = std::uint32_t;

class Types {
 public:
  static constexpr Type blank = 0;  // everything false; also what follows a call that never returns

  Types(const Formula& formula, const Words& words);

  Index layer_count() const { return std::max<Index>(1, level_[formula_.root]); }
  Index bit_count() const { return slot_count_; }
  Index layer() const { return layer_; }
  void set_layer(Index layer);  // from 1 up; everything of later layers reads false

  Type before_step(Word word, Context context, Type next);
  // The type at an exit, given what follows the call. The context is the caller's.
  Type at_exit(Word call, Word exit, Context context, Type next);

  struct Opening {
    Type type;
    Context inside;  // the true context of the frame, with the bits of every layer
  };
  Opening at_call(Word call, Context context, Type first_inside, Type next);
  const std::vector<Context>& guesses(Word call, Context context);  // includes the true context of this layer

  Context context_mask(Index layer) const;
  bool holds(Type type) const { return bit(type, slots_[formula_.root].now); }

  std::string describe(Type type, Context context = 0) const;  // what is true, such as "F done; closer: ret"

  // The subformulas that get bits in this layer, innermost first.
  std::vector<Index> new_parts() const;
  Type without(Type type, Index part);
  Type projected(Type type);  // to the layer below

 private:
  struct Slots {
    Index now = no_index;
    Index later = no_index;       // a later child of this frame has it
    Index closer = no_index;      // this frame's closer, further on, has it
    Index return_at = no_index;   // the same, and the closer is a return
    Index in_context = no_index;  // the caller has it
  };
  using Bits = std::vector<Index>;

  void assign_slots();
  void assign_levels();
  Index bit_level(Index part) const { return std::max<Index>(1, level_[part]); }
  bool bit(Type type, Index slot) const { return slot != no_index && (table_[type][slot / 32] >> (slot % 32)) & 1; }
  bool steps_to(Operator op, Index argument, Letter letter, Context context, Type seen) const;
  Opening evaluate(Letter letter, Context context, Type seen, Type next);
  Type before_letters(std::span<const Letter> letters, Context context, Type next);
  Type cleared(Type type, const std::function<bool(Index part)>& drops);

  const Formula& formula_;
  const Words& words_;
  std::vector<Slots> slots_;
  Rows<Operator> steps_;             // of each part
  std::vector<std::uint8_t> truth_;  // of each part, within `evaluate`
  std::vector<Index> level_, future_level_;
  Index slot_count_ = 2, layer_ = 1;
  bool uses_frames_ = false;
  KeyTable table_, questions_, guess_keys_;
  std::vector<Opening> answers_;
  std::deque<std::vector<Context>> guesses_;  // callers hold on to these while more are added
};

}  // namespace surely::backward
