#include "models/logic/temporal/endless.hpp"

#include <utility>

#include "support/progress.hpp"

namespace surely::backward {
namespace {

constexpr std::size_t longest_path = 2000, deepest_path = 20;

// The bottom components of the graph, or of its reverse, each with its own edges.
std::vector<TypedGraph> bottoms(const TypedGraph& typed, bool reversed) {
  const Graph graph = Graph::gather(typed.size(), [&](const auto& emit) {
    for (const Derivation& edge : typed.edges) reversed ? emit(edge.next, edge.result) : emit(edge.result, edge.next);
  });
  const Components components = strong_components(graph);

  std::vector<TypedGraph> result;
  std::vector<Index> place(components.members.size(), no_index);
  std::vector<Vertex> renamed(typed.size());
  for (const Index component : bottom_components(graph, components)) {
    place[component] = static_cast<Index>(result.size());
    TypedGraph& part = result.emplace_back();
    for (const Vertex vertex : components.members[component])
      renamed[vertex] = part.vertices.insert(typed.vertices[vertex]).index;
  }

  for (const Derivation& edge : typed.edges) {
    const Index component = components.of[edge.result];
    if (place[component] == no_index || components.of[edge.next] != component) continue;
    result[place[component]].edges.push_back({renamed[edge.result], edge.coefficient, renamed[edge.next], edge.callee});
  }
  return result;
}

}  // namespace

EndlessPart::EndlessPart(const Chain& observed, const Formula& formula, const std::vector<bool>& diverges,
                         bool quantitative, Version version)
    : chain(observed), layers(1), predecessors_(observed), types_(formula, observed.words) {
  find_plain_classes(diverges);

  // Each layer refines the recurrent classes of the one below.
  Index first = 0;
  for (Index layer = 1; layer <= types_.layer_count(); ++layer) {
    types_.set_layer(layer);
    find_contexts(diverges);
    layers.push_back(std::make_unique<Summaries>(chain, predecessors_, types_, quantitative, version));
    const auto end = static_cast<Index>(classes.size());
    for (Index parent = std::exchange(first, end); parent < end; ++parent) {
      for (const TypedGraph& base : split_by_contexts(classes[parent].graph)) classes.push_back(refine(base, parent));
    }
  }

  // All other typed positions are those that lead to a class of the last layer.
  for (Index last = first; last < classes.size(); ++last) {
    for (Vertex vertex = 0; vertex < classes[last].graph.size(); ++vertex) {
      ensure(graph.vertices.insert(classes[last].graph.vertices[vertex]).is_new, "recurrent classes are disjoint");
      recurrent.emplace_back(last, vertex);
    }
  }
  close_backwards(graph, nullptr);

  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if (graph.node(vertex) != chain.start || graph.context(vertex) != 0) continue;
    (types_.holds(graph.type(vertex)) ? holding : failing).push_back(vertex);
  }
  ensure(!holding.empty() || !failing.empty(), "the start has a type");
  record_size("typed positions", graph.size() + layers.back()->size());
}

// Here any `callee` other than no_index only marks a call that returns.
void EndlessPart::find_plain_classes(const std::vector<bool>& diverges) {
  TypedGraph plain;
  std::vector<Vertex> vertex(chain.size());
  for (Node node = 0; node < chain.size(); ++node) {
    if (diverges[node]) vertex[node] = plain.add(node, 0, Types::blank);
  }

  for (Vertex from = 0; from < plain.size(); ++from) {
    const NodeInfo& info = chain.nodes[plain.node(from)];
    const bool calls = info.kind == NodeKind::call;
    if (calls && diverges[info.entry]) plain.edges.push_back({from, Coefficients::unit, vertex[info.entry]});
    for (const Edge& edge : chain.edges[plain.node(from)]) {
      if (diverges[edge.target])
        plain.edges.push_back({from, Coefficients::unit, vertex[edge.target], calls ? 0 : no_index});
    }
  }

  recurs_.resize(chain.size());
  for (TypedGraph& bottom : bottoms(plain, false)) {
    for (Vertex member = 0; member < bottom.size(); ++member) recurs_[bottom.node(member)] = true;
    classes.emplace_back().graph = std::move(bottom);
  }
}

// Every context in which a run might meet each node and never return.
void EndlessPart::find_contexts(const std::vector<bool>& diverges) {
  KeyTable reached;
  const auto reach = [&](Node node, Context context) {
    if (diverges[node]) reached.insert({node, context});
  };
  reach(chain.start, 0);
  for (Index next = 0; next < reached.size(); ++next) {
    const Node node = reached[next][0];
    const Context context = reached[next][1];
    const NodeInfo& info = chain.nodes[node];
    for (const Edge& edge : chain.edges[node]) reach(edge.target, context);
    if (info.kind != NodeKind::call || !diverges[info.entry]) continue;
    for (const Context inside : types_.guesses(info.word, context)) reach(info.entry, inside);
  }

  contexts_ = Rows<Context>::gather(chain.size(), [&](const auto& emit) {
    for (Index pair = 0; pair < reached.size(); ++pair) emit(reached[pair][0], reached[pair][1]);
  });
}

std::vector<TypedGraph> EndlessPart::split_by_contexts(const TypedGraph& below) {
  const Context old_mask = types_.context_mask(types_.layer() - 1);
  const Context mask = types_.context_mask(types_.layer());
  TypedGraph product;
  for (const Derivation& edge : below.edges) {
    const NodeInfo& info = chain.nodes[below.node(edge.result)];
    const bool descends = info.kind == NodeKind::call && edge.callee == no_index;
    for (const Context context : contexts_[below.node(edge.result)]) {
      if ((context & old_mask) != below.context(edge.result)) continue;
      const Context after =
          descends ? types_.at_call(info.word, context, below.type(edge.next), Types::blank).inside & mask : context;
      const Vertex from = product.add(below.node(edge.result), context, below.type(edge.result));
      product.edges.push_back(
          {from, Coefficients::unit, product.add(below.node(edge.next), after, below.type(edge.next))});
    }
  }
  return bottoms(product, false);
}

RecurrentClass EndlessPart::refine(const TypedGraph& base, Index parent) {
  TypedGraph current;
  current.vertices.insert(base.vertices[0]);
  for (const Index part : types_.new_parts()) {
    // A class in which the part is false somewhere is already the one that its least fixed point gives.
    bool has_false = false;
    for (Vertex vertex = 0; vertex < current.size() && !has_false; ++vertex)
      has_false = types_.without(current.type(vertex), part) == current.type(vertex);
    if (has_false && !current.edges.empty()) continue;
    TypedGraph closure;
    closure.add(current.node(0), current.context(0), types_.without(current.type(0), part));
    close_backwards(closure, &base);
    current = std::move(bottoms(closure, true).front());
  }
  if (current.edges.empty()) close_backwards(current, &base);  // the layer adds contexts and no bits

  RecurrentClass result{types_.layer(), std::move(current), {}, parent, no_index};
  for (Vertex vertex = 0; vertex < result.graph.size(); ++vertex) {
    if (base.find(result.graph.node(vertex), result.graph.context(vertex),
                  types_.projected(result.graph.type(vertex))) == 0) {
      result.anchors.push_back(vertex);
    }
  }
  result.parent_vertex =
      classes[parent].graph.find(base.node(0), base.context(0) & types_.context_mask(types_.layer() - 1), base.type(0));
  ensure(!result.anchors.empty() && result.parent_vertex != no_index, "a class covers the one below it");
  return result;
}

void EndlessPart::close_backwards(TypedGraph& typed, const TypedGraph* base) {
  const Context mask = types_.context_mask(types_.layer());
  for (Vertex next = 0; next < typed.size(); ++next) {
    const Node node = typed.node(next);
    const Context context = typed.context(next);
    const Type type = typed.type(next);
    const auto link = [&](Node from, Context from_context, Type from_type, Index coefficient, Fact callee) {
      if (base && base->find(from, from_context, types_.projected(from_type)) == no_index) return;
      typed.edges.push_back({typed.add(from, from_context, from_type), coefficient, next, callee});
    };

    for (const Edge& edge : predecessors_.edges[node]) {
      const NodeInfo& from = chain.nodes[edge.target];
      if (base && !recurs_[edge.target]) continue;
      if (from.kind == NodeKind::step) {
        link(edge.target, context, types_.before_step(from.word, context, type), edge.via, no_index);
      } else {
        layers.back()->for_each_return(edge.target, edge.via, context, type, [&](Fact callee, Type call) {
          link(edge.target, context, call, Coefficients::unit, callee);
        });
      }
    }

    // Or the node is the entry of a call that never returns.
    for (const Node call : predecessors_.callers[node]) {
      for (const Context outside : contexts_[call]) {
        const Types::Opening opening = types_.at_call(chain.nodes[call].word, outside, type, Types::blank);
        if ((opening.inside & mask) == context) link(call, outside, opening.type, Coefficients::unit, no_index);
      }
    }
  }
}

// A path passes over a call that returns, unless what happens inside bears on its exit or on the formula.
bool EndlessPart::matters(const Derivation& call, Type here, Type next) const {
  if (call.callee == no_index) return false;
  const bool chooses_exit = chain.exits[layers.back()->node(call.callee)].size() > 1;
  return chooses_exit || types_.holds(here) != types_.holds(next) || layers.back()->has_rival(call.callee);
}

void EndlessPart::append_frame(Fact fact, std::vector<Node>& path, std::size_t depth) const {
  const Summaries& facts = *layers.back();
  while (fact != no_index && path.size() < longest_path) {
    const Derivation& step = facts.first_derivation(fact);
    path.push_back(facts.node(fact));
    if (step.next != no_index && depth < deepest_path && matters(step, facts.type(fact), facts.type(step.next))) {
      append_frame(step.callee, path, depth + 1);
    }
    fact = step.next;
  }
}

Account EndlessPart::account() const {
  Account result{true, {}, {}};
  if (graph.size() > Account::most_states) return result;
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    const Context context = graph.context(vertex);
    result.states.push_back({graph.node(vertex),
                             types_.describe(graph.type(vertex), context),
                             {},
                             graph.node(vertex) == chain.start && context == 0,
                             vertex < recurrent.size(),
                             types_.holds(graph.type(vertex))});
  }
  for (const Derivation& edge : graph.edges) result.states[edge.result].successors.push_back(edge.next);
  return result;
}

// The graph was built breadth first from the recurrent classes, so each vertex's first edge is on a shortest way there.
std::vector<Node> EndlessPart::failing_path() const {
  if (failing.empty()) return {};
  std::vector<const Derivation*> first(graph.size());
  for (const Derivation& edge : graph.edges) first[edge.result] = first[edge.result] ? first[edge.result] : &edge;

  std::vector<Node> path;
  for (Vertex vertex = failing.front();; vertex = first[vertex]->next) {
    path.push_back(graph.node(vertex));
    if (vertex < recurrent.size()) return path;
    if (matters(*first[vertex], graph.type(vertex), graph.type(first[vertex]->next)))
      append_frame(first[vertex]->callee, path, 0);
  }
}

}  // namespace surely::backward
