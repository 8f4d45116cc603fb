#include "models/logic/temporal/summaries.hpp"

#include <algorithm>

#include "support/progress.hpp"

namespace surely::backward {

Predecessors::Predecessors(const Chain& chain) : sources(chain.size()), ranks(1) {
  edges = Rows<Edge>::gather(chain.size(), [&](const auto& emit) {
    for (Node node = 0; node < chain.size(); ++node) {
      for (const Edge& edge : chain.edges[node]) emit(edge.target, Edge{edge.via, node});
    }
  });
  callers = Graph::gather(chain.size(), [&](const auto& emit) {
    for (Node node = 0; node < chain.size(); ++node) {
      if (chain.nodes[node].kind == NodeKind::call) emit(chain.nodes[node].entry, node);
    }
  });

  // Variable 0 is the constant one, and the others follow the exits of the nodes in order.
  for (const Node exit : chain.exits.items()) ranks.push_back(sources[exit]++);
}

Summaries::Summaries(const Chain& chain, const Predecessors& predecessors, Types& types, bool keep_all, Version version)
    : chain_(chain),
      predecessors_(predecessors),
      types_(types),
      keep_all_(keep_all),
      wants_all_(version < 3 || types.bit_count() <= 8),
      mask_(types.context_mask(types.layer())) {}

void Summaries::add(Node node, Index ending, Type type, Derivation derivation) {
  const auto [fact, is_new] = facts_.insert({node, ending, type});
  derivation.result = fact;
  if (is_new || keep_all_) (is_new ? first_ : further_).push_back(derivation);
}

Rows<Derivation> Summaries::derivations() const {
  return Rows<Derivation>::gather(size(), [&](const auto& emit) {
    for (const auto* list : {&first_, &further_}) {
      for (const Derivation& derivation : *list) emit(derivation.result, derivation);
    }
  });
}

std::size_t Summaries::demand(Node entry, Node exit, Context context, Type type) {
  const auto [ending, is_new] = endings_.insert({exit, context, type});
  if (is_new) {
    first_meetings_.push_back(meetings_.size());
    meetings_.resize(meetings_.size() + predecessors_.sources[exit]);
    add(exit, ending, type, {});
  }

  const std::size_t at = meeting(entry, ending);
  if (!wants_all_ && !meetings_[at].is_wanted) requested_.emplace_back(entry, ending);
  return at;
}

std::size_t Summaries::meeting(Node node, Index ending) const {
  return first_meetings_[ending] + predecessors_.ranks[chain_.variable(node, endings_[ending][0])];
}

bool Summaries::has_rival(Fact fact) const {
  bool found = false;
  lists_.for_each(meetings_[meeting(node(fact), ending(fact))].results, [&](Fact other) { found |= other != fact; });
  return found;
}

// Nothing if the callee's context was a wrong guess.
std::optional<Type> Summaries::call_type(Node call, Context outside, Fact callee, Type next) {
  const Types::Opening opening = types_.at_call(chain_.nodes[call].word, outside, type(callee), next);
  return (opening.inside & mask_) == context(callee) ? std::optional(opening.type) : std::nullopt;
}

void Summaries::combine(Waiter waiter, Fact callee) {
  const auto result = call_type(waiter.call, context(waiter.next), callee, type(waiter.next));
  if (result) add(waiter.call, ending(waiter.next), *result, {0, Coefficients::unit, waiter.next, callee});
}

// Takes a fact back over an edge. A call must wait for the facts of its callee.
void Summaries::step_back(Node from, Index via, Fact fact) {
  const NodeInfo& info = chain_.nodes[from];
  if (info.kind == NodeKind::step)
    return add(from, ending(fact), types_.before_step(info.word, context(fact), type(fact)), {0, via, fact});

  const Type at_exit = types_.at_exit(info.word, chain_.nodes[via].word, context(fact), type(fact));
  const Waiter waiter = waiters_.emplace_back(Waiter{from, fact});
  for (const Context guess : types_.guesses(info.word, context(fact))) {
    const std::size_t at = demand(info.entry, via, guess, at_exit);
    lists_.prepend(meetings_[at].waiting, static_cast<Index>(waiters_.size() - 1));
    lists_.for_each(meetings_[at].results, [&](Fact callee) { combine(waiter, callee); });
  }
}

// A fact joins the results of its meeting only here, so it meets each waiter and each edge once: now, or when that
// comes.
void Summaries::extend(Fact fact) {
  if (!wants_all_ || !predecessors_.callers[node(fact)].empty()) {
    const std::size_t at = meeting(node(fact), ending(fact));
    lists_.prepend(meetings_[at].results, fact);
    lists_.for_each(meetings_[at].waiting, [&](Index waiter) { combine(waiters_[waiter], fact); });
  }

  for (const Edge& edge : predecessors_.edges[node(fact)]) {
    if (wants_all_ || meetings_[meeting(edge.target, ending(fact))].is_wanted) step_back(edge.target, edge.via, fact);
  }
}

// Many entries may share an exit. If each of its endings went back to them all, a frame that can turn any type into any
// other would have a fact for each pair of types, though its own caller asks about few.
void Summaries::want(Node from, Index wanted) {
  if (std::exchange(meetings_[meeting(from, wanted)].is_wanted, true)) return;

  for (const Edge& edge : chain_.edges[from]) {
    if (!std::ranges::binary_search(chain_.exits[edge.target], endings_[wanted][0])) continue;
    requested_.emplace_back(edge.target, wanted);
    lists_.for_each(meetings_[meeting(edge.target, wanted)].results,
                    [&](Fact fact) { step_back(from, edge.via, fact); });
  }
}

void Summaries::saturate() {
  while (!requested_.empty() || extended_ < size()) {
    if (requested_.empty()) {
      note_progress(extended_);
      extend(extended_++);
    } else {
      const auto [from, wanted] = take_last(requested_);
      want(from, wanted);
    }
  }
}

void Summaries::for_each_return(Node call, Node exit, Context outside, Type next,
                                const std::function<void(Fact, Type)>& visit) {
  const NodeInfo& info = chain_.nodes[call];
  const Type at_exit = types_.at_exit(info.word, chain_.nodes[exit].word, outside, next);
  for (const Context guess : types_.guesses(info.word, outside)) {
    const std::size_t at = demand(info.entry, exit, guess, at_exit);
    saturate();
    lists_.for_each(meetings_[at].results, [&](Fact callee) {
      if (const auto result = call_type(call, outside, callee, next)) visit(callee, *result);
    });
  }
}

}  // namespace surely::backward
