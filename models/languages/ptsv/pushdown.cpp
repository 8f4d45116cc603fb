// Reads a pPDA or a pBPA.
#include <fmt/core.h>

#include "models/languages/ptsv/reader.hpp"

namespace surely::ptsv {
namespace {

class PushdownParser {
 public:
  explicit PushdownParser(Reader& reader) : in_(reader), has_states_(reader.kind() == Kind::ppda) {}

  Pushdown read() {
    result_.language = name_of(in_.kind());
    result_.source = in_.shared_source;
    in_.begin("config");
    has_states_ ? in_.setting("q0", result_.states) : static_cast<void>(result_.states.intern(""));
    in_.setting("gamma0", result_.symbols);
    in_.end("config");

    in_.begin("rules");
    while (in_.in_section()) has_states_&& in_.at("(") ? bracketed_rule() : rewriting_rule();
    in_.end("rules");
    in_.finish();

    for (Index head = 0; head < alternatives_.size(); ++head) {
      const std::string owner = result_.describe(result_.heads[head][0], result_.heads[head][1]);
      result_.rules[head].choice = alternatives_[head].weigh(in_.weights, fmt::format("'{}'", owner));
    }
    return std::move(result_);
  }

 private:
  using Rewrite = Pushdown::Rewrite;

  Index state() { return has_states_ ? in_.mention(result_.states) : 0; }
  Index symbol() { return in_.mention(result_.symbols); }

  void add(Offset place, Index from, Index top, Arithmetic weight, Rewrite rewrite) {
    const auto [head, is_new] = result_.heads.insert({from, top});
    if (is_new) {
      alternatives_.emplace_back();
      result_.states.with_rules.insert(from);
      result_.symbols.with_rules.insert(top);
      result_.rules.push_back({{}, place});
    }
    alternatives_[head].add(std::move(weight), std::move(rewrite));
  }

  void rewriting_rule() {
    const Offset place = in_.offset();
    const Index from = state(), top = symbol();
    Arithmetic weight = in_.bracketed_weight();
    in_.expect_definition();
    Rewrite rewrite{state(), {}};
    while (in_.at_name()) rewrite.word.push_back(symbol());
    in_.expect_end(true);
    add(place, from, top, std::move(weight), std::move(rewrite));
  }

  void bracketed_rule() {
    const Offset place = in_.offset();
    in_.expect("(");
    const Index from = state();
    in_.expect(",");
    const Index top = symbol();
    in_.expect(",");
    Arithmetic weight = Arithmetic::constant(1, in_.offset());
    if (!at_operation()) {
      weight = in_.expression();
      in_.expect(",");
    }
    Rewrite rewrite = operation(from, top);
    in_.expect(")");
    in_.accept_end();
    add(place, from, top, std::move(weight), std::move(rewrite));
  }

  bool at_operation() {
    return in_.at_operation() || (in_.at_word("push") && !in_.weights.binds(std::string(in_.peek_name())));
  }

  Rewrite operation(Index from, Index top) {
    if (in_.at_word("pop") || in_.at_word("push")) return {from, stack_operation(top)};
    if (!in_.accept("(")) return {state(), {top}};
    const Index to = state();
    in_.expect(",");
    Rewrite rewrite{to, stack_operation(top)};
    in_.expect(")");
    return rewrite;
  }

  std::vector<Index> stack_operation(Index top) {
    if (in_.accept_word("pop")) return {};
    if (!in_.accept_word("push")) in_.expected("'push' or 'pop'");
    return {symbol(), top};
  }

  Reader& in_;
  const bool has_states_;
  Pushdown result_;
  std::vector<Alternatives<Rewrite>> alternatives_;
};

}  // namespace

Pushdown read_pushdown(Reader& reader) { return PushdownParser(reader).read(); }

}  // namespace surely::ptsv
