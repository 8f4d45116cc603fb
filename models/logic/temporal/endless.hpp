// The typed step chain: the positions that never return, each with the types that it has with positive probability.
//
// Over a bottom component of the step chain, those types form one strongly connected class (Courcoubetis and
// Yannakakis, 1995). It is found one subformula at a time, innermost first: set its bits to false at one vertex, close
// backwards, and take any bottom component of the backward graph. An until is a least fixed point, so far enough back
// the made-up false no longer matters. Contexts run forwards, so those of a new layer may split a class, and are
// handled by the bottom components of a forward product. Closing the last classes backwards gives all the rest.
#pragma once

#include <memory>

#include "models/logic/temporal/acceptance.hpp"
#include "models/logic/temporal/summaries.hpp"

namespace surely::backward {

using Vertex = Index;

struct TypedGraph {
  KeyTable vertices;
  std::vector<Derivation> edges;

  Vertex add(Node node, Context context, Type type) { return vertices.insert({node, context, type}).index; }
  Vertex find(Node node, Context context, Type type) const { return vertices.find({node, context, type}); }
  Index size() const { return vertices.size(); }
  Node node(Vertex vertex) const { return vertices[vertex][0]; }
  Context context(Vertex vertex) const { return vertices[vertex][1]; }
  Type type(Vertex vertex) const { return vertices[vertex][2]; }
};

// A bottom component of the typed step chain of one layer. In layer 0 every type is blank.
struct RecurrentClass {
  Index layer = 0;
  TypedGraph graph;

  // The vertices `anchors` differ only in the bits of this layer, so their weights sum to that of one vertex below.
  std::vector<Vertex> anchors;
  Index parent = no_index;
  Vertex parent_vertex = no_index;
};

class EndlessPart {
 public:
  EndlessPart(const Chain& chain, const Formula& formula, const std::vector<bool>& diverges, bool quantitative,
              Version version);

  const Chain& chain;
  std::vector<RecurrentClass> classes;              // by layer
  std::vector<std::unique_ptr<Summaries>> layers;   // the first is null
  TypedGraph graph;                                 // its first vertices are those of the last layer's classes
  std::vector<std::pair<Index, Vertex>> recurrent;  // for each of those, its class and its number there
  std::vector<Vertex> holding, failing;             // at the start

  const Types& types() const { return types_; }
  std::vector<Node> failing_path() const;
  Account account() const;

 private:
  void find_plain_classes(const std::vector<bool>& diverges);
  void find_contexts(const std::vector<bool>& diverges);
  std::vector<TypedGraph> split_by_contexts(const TypedGraph& below);
  RecurrentClass refine(const TypedGraph& base, Index parent);
  void close_backwards(TypedGraph& typed, const TypedGraph* base);
  void append_frame(Fact fact, std::vector<Node>& path, std::size_t depth) const;
  bool matters(const Derivation& call, Type here, Type next) const;

  Predecessors predecessors_;
  Types types_;
  Rows<Context> contexts_;    // of each node
  std::vector<bool> recurs_;  // of each node
};

// The probability of the formula, as further stages of the system. In typed_weights.cpp.
// The equations are those of the part's chain.
Variable add_probability(const EndlessPart& part, Equations& equations, Account& account);

}  // namespace surely::backward
