// The probability of a formula, as further stages of the chain's system.
//
// Let y(v) be the probability that a run from a typed vertex never returns and has that type. It satisfies the linear
// equations of the edges. On a recurrent class these fix y only up to a factor: set one vertex to 1, take the least
// solution, and scale it so that the anchors sum to the weight of their vertex in the layer below, and at last to d.
// Elsewhere y is the least solution. A node with only one type keeps the weight that it has without types.
#include <fmt/core.h>

#include <array>
#include <map>

#include "models/logic/temporal/endless.hpp"

namespace surely::backward {
namespace {

// The items that agree in a key of two words.
struct Rivals {
  std::vector<Index> group_of;
  Rows<Index> groups;

  template <class Key>
  Rivals(Index count, const Key& key) {
    KeyTable table;
    for (Index item = 0; item < count; ++item) group_of.push_back(table.insert(key(item)).index);
    groups = Rows<Index>::gather(table.size(), [&](const auto& emit) {
      for (Index item = 0; item < count; ++item) emit(group_of[item], item);
    });
  }
  std::span<const Index> of(Index item) const { return groups[group_of[item]]; }
};

Term term_of(System& system, const Chain& chain, const Derivation& derivation, Variable next, Variable callee) {
  if (derivation.coefficient == Coefficients::unit) return {Coefficients::unit, next, callee};
  return {system.coefficients.intern(chain.coefficients[derivation.coefficient]), next, callee};
}

// Variables for the facts of one layer, made when they are first wanted.
class FactWeights {
 public:
  FactWeights(const Summaries& facts, const Chain& chain, System& system)
      : facts_(facts),
        chain_(chain),
        system_(system),
        derivations_(facts.derivations()),
        rivals_(facts.size(),
                [&](Fact fact) {
                  return std::array{facts.node(fact), facts.ending(fact)};
                }),
        variables_(facts.size(), no_index) {}

  // Rivals share out the weight of their node's exit, and a critical component needs that budget.
  Variable of(Fact fact) {
    if (fact == no_index) return one;
    if (variables_[fact] != no_index) return variables_[fact];
    const Variable untyped = chain_.variable(facts_.node(fact), facts_.exit(fact));
    if (rivals_.of(fact).size() == 1) return variables_[fact] = untyped;

    std::vector<Variable> parts;
    for (const Fact rival : rivals_.of(fact)) {
      parts.push_back(variables_[rival] = system_.add_variables());
      open_.push_back(rival);
    }
    system_.add_budget(parts, untyped);
    return variables_[fact];
  }

  void name_variables(const Types& types, Account& account) const {
    for (Fact fact = 0; fact < facts_.size() && !account.states.empty(); ++fact) {
      if (variables_[fact] == no_index || rivals_.of(fact).size() == 1) continue;
      account.name(variables_[fact], [&] {
        return fmt::format("from position {}, of type [{}], to position {}, of type [{}]", facts_.node(fact),
                           types.describe(facts_.type(fact), facts_.context(fact)), facts_.exit(fact),
                           types.describe(facts_.exit_type(fact)));
      });
    }
  }

  void add_terms() {
    while (!open_.empty()) {
      const Fact fact = take_last(open_);
      for (const Derivation& derivation : derivations_[fact]) {
        const Variable next = of(derivation.next);
        system_.add_term(variables_[fact], term_of(system_, chain_, derivation, next, of(derivation.callee)));
      }
    }
  }

 private:
  const Summaries& facts_;
  const Chain& chain_;
  System& system_;
  Rows<Derivation> derivations_;
  Rivals rivals_;
  std::vector<Variable> variables_;
  std::vector<Fact> open_;
};

class TypedWeights {
 public:
  TypedWeights(const EndlessPart& part, System& system, Account& account)
      : account_(account),
        part_(part),
        graph_(part.graph),
        system_(system),
        zero_(system.add_variables()),
        rivals_(graph_.size(),
                [&](Vertex vertex) {
                  return std::array{graph_.node(vertex), graph_.context(vertex)};
                }),
        edges_(Rows<Derivation>::gather(graph_.size(), [&](const auto& emit) {
          for (const Derivation& edge : graph_.edges) emit(edge.result, edge);
        })) {
    for (std::size_t layer = 1; layer < part.layers.size(); ++layer)
      facts_.emplace_back(*part.layers[layer], part.chain, system);
  }

  Variable add() {
    find_needed();
    for (FactWeights& layer : facts_) {
      layer.add_terms();
      layer.name_variables(part_.types(), account_);
    }
    system_.seal();

    for (auto& entry : never_returning_) {
      Variable& weight = entry.second;
      account_.name(weight, [&] { return fmt::format("returning from position {}", entry.first); });
      weight = weight == zero_ ? one : system_.add_quotient({one, weight, one});
      account_.name(weight, [&] { return fmt::format("never returning from position {}", entry.first); });
    }

    for (Index layer = 1; layer < part_.layers.size(); ++layer) scale_classes(layer);
    return add_transient();
  }

 private:
  struct Relative {
    Variable first;  // the weights of the class's vertices, relative to its first anchor
    Variable anchors;
    Variable scale = no_index;
  };

  bool is_sole(Vertex vertex) const { return rivals_.of(vertex).size() == 1; }
  bool is_transient(Vertex vertex) const { return !is_sole(vertex) && vertex >= part_.recurrent.size(); }

  void find_needed() {
    std::vector<bool> seen(graph_.size());
    const auto need = [&](Vertex vertex) {
      if (!seen[vertex]) needed_.push_back(vertex);
      seen[vertex] = true;
    };

    for (const Vertex vertex : part_.holding) need(vertex);
    for (std::size_t next = 0; next < needed_.size(); ++next) {
      const Vertex vertex = needed_[next];
      if (is_sole(vertex)) {
        need_divergence(graph_.node(vertex));
      } else if (!is_transient(vertex)) {
        need_class(part_.recurrent[vertex].first);
      } else {
        for (const Derivation& edge : edges_[vertex]) {
          need(edge.next);
          facts_.back().of(edge.callee);
        }
      }
    }
  }

  // At first the entry is the probability of returning.
  void need_divergence(Node node) {
    const auto [entry, is_new] = never_returning_.try_emplace(node, zero_);
    if (!is_new || system_.parts(node).empty()) return;
    entry->second = system_.add_variables();
    for (const Variable part : system_.parts(node)) system_.add_term(entry->second, {Coefficients::unit, part});
  }

  void need_class(Index index) {
    if (classes_.contains(index)) return;
    const RecurrentClass& members = part_.classes[index];
    const Variable first = system_.add_variables(members.graph.size());
    const Variable anchors = system_.add_variables();
    classes_.emplace(index, Relative{first, anchors});
    system_.add_term(first + members.anchors[0], {});

    for (Vertex vertex = 0; vertex < members.graph.size(); ++vertex) {
      account_.name(first + vertex, [&] {
        return fmt::format("in proportion, never returning from position {}, of type [{}]", members.graph.node(vertex),
                           part_.types().describe(members.graph.type(vertex), members.graph.context(vertex)));
      });
    }
    account_.name(anchors,
                  [&] { return fmt::format("their sum at position {}", members.graph.node(members.anchors[0])); });

    for (const Derivation& edge : members.graph.edges) {
      if (edge.result == members.anchors[0]) continue;
      system_.add_term(first + edge.result, term_of(system_, part_.chain, edge, first + edge.next,
                                                    facts_[members.layer - 1].of(edge.callee)));
    }
    for (const Vertex anchor : members.anchors) system_.add_term(anchors, {Coefficients::unit, first + anchor});
    members.layer == 1 ? need_divergence(members.graph.node(members.anchors[0])) : need_class(members.parent);
  }

  Term recurrent_weight(Index index, Vertex vertex) const {
    return {Coefficients::unit, classes_.at(index).scale, classes_.at(index).first + vertex};
  }

  void scale_classes(Index layer) {
    std::map<Index, Variable> totals;
    for (const auto& [index, relative] : classes_) {
      const RecurrentClass& members = part_.classes[index];
      if (members.layer != layer) continue;
      totals[index] =
          layer == 1 ? never_returning_.at(members.graph.node(members.anchors[0])) : system_.add_variables();
      if (layer > 1) system_.add_term(totals[index], recurrent_weight(members.parent, members.parent_vertex));
    }
    system_.seal();

    for (const auto& [index, total] : totals) {
      classes_.at(index).scale = system_.add_quotient({total, zero_, classes_.at(index).anchors});
      account_.name(classes_.at(index).scale, [] { return "the factor that makes those proportions probabilities"; });
    }
  }

  Variable add_transient() {
    std::vector<Variable> weights(graph_.size(), no_index);
    for (const Vertex vertex : needed_)
      weights[vertex] = is_sole(vertex) ? never_returning_.at(graph_.node(vertex)) : system_.add_variables();
    for (const Vertex vertex : needed_) {
      account_.name(weights[vertex],
                    [&] { return fmt::format("never returning, with the type of state s{}", vertex); });
      if (is_transient(vertex)) {
        for (const Derivation& edge : edges_[vertex]) {
          system_.add_term(weights[vertex],
                           term_of(system_, part_.chain, edge, weights[edge.next], facts_.back().of(edge.callee)));
        }
      } else if (!is_sole(vertex)) {
        system_.add_term(weights[vertex],
                         recurrent_weight(part_.recurrent[vertex].first, part_.recurrent[vertex].second));
      }
    }

    const Variable total = system_.add_variables();
    account_.name(total, [] { return "the states at the start where the formula holds"; });
    for (const Vertex vertex : part_.holding) system_.add_term(total, {Coefficients::unit, weights[vertex]});
    system_.seal();
    return total;
  }

  Account& account_;
  const EndlessPart& part_;
  const TypedGraph& graph_;
  System& system_;
  Variable zero_;
  Rivals rivals_;
  Rows<Derivation> edges_;
  std::vector<FactWeights> facts_;  // from layer 1
  std::vector<Vertex> needed_;
  std::map<Node, Variable> never_returning_;
  std::map<Index, Relative> classes_;
};

}  // namespace

Variable add_probability(const EndlessPart& part, Equations& equations, Account& account) {
  return TypedWeights(part, equations.system, account).add();
}

}  // namespace surely::backward
