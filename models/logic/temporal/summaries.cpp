#include "models/logic/temporal/summaries.hpp"

#include "support/progress.hpp"

namespace surely::backward {

Predecessors::Predecessors(const Chain& chain)
    : edges(Rows<Edge>::gather(chain.size(),
                               [&](const auto& emit) {
                                 for (Node node = 0; node < chain.size(); ++node) {
                                   for (const Edge& edge : chain.edges[node]) emit(edge.target, Edge{edge.via, node});
                                 }
                               })),
      callers(Graph::gather(chain.size(), [&](const auto& emit) {
        for (Node node = 0; node < chain.size(); ++node) {
          if (chain.nodes[node].kind == NodeKind::call) emit(chain.nodes[node].entry, node);
        }
      })) {}

Summaries::Summaries(const Chain& chain, const Predecessors& predecessors, Types& types, bool keep_all)
    : chain_(chain),
      predecessors_(predecessors),
      types_(types),
      keep_all_(keep_all),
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

Index Summaries::demand(Node exit, Context context, Type type) {
  const auto [ending, is_new] = endings_.insert({exit, context, type});
  if (is_new) add(exit, ending, type, {});
  return ending;
}

Index Summaries::meeting(Node entry, Index ending) {
  const auto [index, is_new] = meeting_keys_.insert({entry, ending});
  if (is_new) meetings_.emplace_back();
  return index;
}

bool Summaries::has_rival(Fact fact) const {
  bool found = false;
  lists_.for_each(meetings_[meeting_keys_.find({node(fact), ending(fact)})].results,
                  [&](Fact other) { found |= other != fact; });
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

// A fact joins the results at its entry, or the waiters at a call, only here; so each pair is combined once.
void Summaries::extend(Fact fact) {
  const Node here = node(fact);
  if (!predecessors_.callers[here].empty()) {
    const Index at = meeting(here, ending(fact));
    lists_.prepend(meetings_[at].results, fact);
    lists_.for_each(meetings_[at].waiting, [&](Index waiter) { combine(waiters_[waiter], fact); });
  }
  for (const Edge& edge : predecessors_.edges[here]) {
    const NodeInfo& from = chain_.nodes[edge.target];
    if (from.kind == NodeKind::step) {
      add(edge.target, ending(fact), types_.before_step(from.word, context(fact), type(fact)), {0, edge.via, fact});
      continue;
    }
    const Type at_exit = types_.at_exit(from.word, chain_.nodes[edge.via].word, context(fact), type(fact));
    const Waiter waiter = waiters_.emplace_back(Waiter{edge.target, fact});
    for (const Context guess : types_.guesses(from.word, context(fact))) {
      const Index at = meeting(from.entry, demand(edge.via, guess, at_exit));
      lists_.prepend(meetings_[at].waiting, static_cast<Index>(waiters_.size() - 1));
      lists_.for_each(meetings_[at].results, [&](Fact callee) { combine(waiter, callee); });
    }
  }
}

void Summaries::for_each_return(Node call, Node exit, Context outside, Type next,
                                const std::function<void(Fact, Type)>& visit) {
  const NodeInfo& info = chain_.nodes[call];
  const Type at_exit = types_.at_exit(info.word, chain_.nodes[exit].word, outside, next);
  for (const Context guess : types_.guesses(info.word, outside)) {
    const Index at = meeting(info.entry, demand(exit, guess, at_exit));
    for (; extended_ < size(); ++extended_) {
      note_progress(extended_);
      extend(extended_);
    }
    lists_.for_each(meetings_[at].results, [&](Fact callee) {
      if (const auto result = call_type(call, outside, callee, next)) visit(callee, *result);
    });
  }
}

}  // namespace surely::backward
