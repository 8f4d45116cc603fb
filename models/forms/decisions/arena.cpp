#include "models/forms/decisions/arena.hpp"

#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace surely::delays {

void Arena::add_leaves() {
  for (Index node = 0; node < first_inner(); ++node) add_node(false, {});
  layers = {size()};
}

Index Arena::add_node(bool choice, std::span<const Edge> successors) {
  edges.add_row(successors);
  is_choice.push_back(choice);
  return size() - 1;
}

void Arena::close_layer() {
  if (layers.back() < size()) layers.push_back(size());
}

void bottom_up(const Arena& arena, const std::function<void(Index node)>& visit) {
  constexpr Index batch = 96;
  for (std::size_t layer = 1; layer < arena.layers.size(); ++layer) {
    const Index begin = arena.layers[layer - 1];
    const std::size_t size = arena.layers[layer] - begin, parts = std::max<std::size_t>(1, size / batch);
    parallel_for(parts, [&](std::size_t part) {
      for (std::size_t i = size * part / parts; i < size * (part + 1) / parts; ++i)
        visit(begin + static_cast<Index>(i));
    });
    note_progress(arena.layers[layer]);
  }
}

}  // namespace surely::delays
