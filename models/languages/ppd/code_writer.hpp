// The part of the parser that writes instructions, and cuts them into the primitive blocks that wait. Private to it.
#pragma once

#include <fmt/core.h>

#include "models/languages/ppd/expression_parser.hpp"

namespace surely::delays {

class CodeWriter {
 protected:
  using Kind = Instruction::Kind;
  using Op = Expression::Op;

  struct Rate {
    Rational value;
    Offset offset;
  };
  // Where a sequence of statements stands: inside a block, or before one, perhaps with its rate already read.
  struct Block {
    std::optional<Offset> start;
    std::optional<Rate> rate;
  };

  explicit CodeWriter(const SharedSource& source)
      : in_(*source, program_lexicon()), expressions_(in_, program_, source) {
    program_.source = source;
    program_.is_probably = has_probablys_spelling(in_);
  }

  Index here() const { return static_cast<Index>(program_.code.size()); }
  void land(Index jump) { program_.code[jump].target = here(); }

  Index emit(Kind kind, Offset offset, Index operand = 0, Expression expression = {}, bool is_free = false) {
    program_.code.push_back({kind, offset, operand, 0, std::move(expression), is_free});
    return here() - 1;
  }

  Expression literal(const Rational& value) const { return expressions_.made_of({{Op::literal, 0, 0, 0, value}}); }
  Expression value_of(Index variable) const { return expressions_.made_of({{Op::variable, variable}}); }

  void store(Index variable, Expression value, Offset offset, bool is_free = true) {
    emit(Kind::assign, offset, variable, expressions_.stored_in(variable, std::move(value), offset), is_free);
  }

  void add_to(Index counter, slong amount, Offset offset) {
    const auto sum =
        expressions_.made_of({{Op::variable, counter}, {Op::literal, 0, 0, 0, amount}, {Op::add, 0, 0, 2}});
    emit(Kind::assign, offset, counter, sum, true);
  }

  // The toss goes to its target if the coin fails.
  static Instruction toss(Coin coin, Offset offset) {
    const bool is_fixed = coin.distribution != no_index;
    return {
        is_fixed ? Kind::flip : Kind::test, offset, is_fixed ? coin.distribution : 0, 0, std::move(coin.toss), true};
  }

  void refuse_deadlines(Offset offset, std::string_view what) {
    if (program_.not_for_deadlines) return;
    program_.not_for_deadlines = {fmt::format("a question about waiting times takes no {}", what),
                                  in_.source().place(offset),
                                  {"`surely termination --within N` counts steps, in any program"}};
  }

  Rational rate_value() {
    const Offset offset = in_.offset();
    if (!in_.at_number() && !in_.at("(") && !in_.at("-")) in_.expected("a rate such as 2 or 5/2");
    Rational value = expressions_.constant("a rate");
    if (value.sign() <= 0) in_.fail(offset, fmt::format("a rate must be positive, and this is {}", value.str()));
    return value;
  }

  void read_rate(Block& block) {
    const Offset offset = in_.offset();
    if (block.start) {
      const Place start = in_.source().place(*block.start);
      in_.fail(offset,
               fmt::format("no block starts here: this is inside the block that starts at line {}, column {}",
                           start.line, start.column),
               {"a block runs up to and including the next test, or up to the next choice or the end of its branch"});
    }
    if (block.rate) in_.fail(offset, "this block already has a rate");
    in_.expect("@");
    block.rate = {rate_value(), offset};
  }

  // Makes sure that a block is open for the statement at the offset.
  void enter(Block& block, Offset offset) {
    if (block.start) return;
    const Rational rate = block.rate ? block.rate->value : default_rate_.value_or(1);
    const auto [entry, is_new] = rate_indices_.try_emplace(rate, static_cast<Index>(program_.rates.size()));
    if (is_new) program_.rates.push_back(rate);
    block = {block.rate ? block.rate->offset : offset, {}};
    emit(Kind::wait, *block.start, entry->second);
  }

  void end_block(Block& block, std::string_view what) {
    if (block.rate) {
      in_.fail(block.rate->offset, fmt::format("no block starts here, because {} comes first", what),
               {fmt::format("each branch of {} starts a block; put the rate there", what)});
    }
    block = {};
  }

  Program program_;
  Scanner in_;
  ExpressionParser expressions_;
  std::optional<Rational> default_rate_;

 private:
  std::map<Rational, Index> rate_indices_;
};

}  // namespace surely::delays
