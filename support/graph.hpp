// Directed graphs in flat arrays, and their strongly connected components.
#pragma once

#include <vector>

#include "support/rows.hpp"

namespace surely {

using Graph = Rows<Index>;  // the successors of each vertex

// Strongly connected components, bottom up: every edge leads to the same component or an earlier one.
struct Components {
  Rows<Index> members;  // ascending within each component
  Buffer<Index> of;     // the component of each vertex
};

Components strong_components(const Graph& graph);
// Adds those of a further graph, whose vertices are numbered after the ones present.
void add_strong_components(const Graph& graph, Components& components);

// The components that no edge leaves.
std::vector<Index> bottom_components(const Graph& graph, const Components& components);

}  // namespace surely
