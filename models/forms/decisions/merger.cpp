#include "models/forms/decisions/merger.hpp"

#include <algorithm>

#include "models/forms/decisions/waiting.hpp"
#include "support/progress.hpp"

namespace surely::delays {

Merger::Merger(const Arena& original, const std::optional<Rational>& bound)
    : original_(original), leaves_(original.first_inner(), Arena::late) {
  arena.endings = original.endings;
  arena.weights = original.weights;
  arena.add_leaves();
  for (Index node = 1; node < original.first_inner(); ++node) {
    if (!bound || can_be_in_time(original.ending(node), *bound)) leaves_[node] = node;
  }
}

template <class Copy>
Merger::Image Merger::add(const Copy& copy) {
  const Phase phase("reducing");
  Image image = leaves_;
  image.resize(original_.size());
  for (std::size_t layer = 1; layer < original_.layers.size(); ++layer) {
    for (Index node = original_.layers[layer - 1]; node < original_.layers[layer]; ++node)
      image[node] = copy(node, image);
    arena.close_layer();
  }
  return image;
}

Merger::Image Merger::add_with_choices(bool for_words) {
  Image result = add([&](Index node, const Image& image) { return merged(node, image, for_words); });
  arena.start = result[original_.start];
  return result;
}

Merger::Image Merger::add_under(const Decisions& decisions) {
  return add([&](Index node, const Image& image) {
    return original_.is_choice[node] ? image[original_.branch(node, decisions[node])] : merged(node, image, false);
  });
}

Index Merger::merged(Index node, const Image& image, bool for_words) {
  const bool is_choice = original_.is_choice[node];
  row_.clear();
  for (const Edge& edge : original_.edges[node]) row_.push_back({image[edge.target], edge.weight});
  const Index first = row_.front().target;
  const bool can_vanish = !is_choice || !for_words || first < arena.first_inner();
  if (can_vanish && std::ranges::all_of(row_, [&](const Edge& edge) { return edge.target == first; })) return first;
  if (!is_choice) {
    std::erase_if(row_, [](const Edge& edge) { return edge.target == Arena::late; });
    std::ranges::sort(row_);
  }

  // Nodes of one kind with the same edges have the same future.
  key_.assign(1, is_choice);
  for (const Edge& edge : row_) {
    key_.push_back(edge.target);
    key_.push_back(edge.weight);
  }
  const auto [index, is_new] = rows_.insert(key_);
  return is_new ? arena.add_node(is_choice, row_) : arena.first_inner() + index;
}

}  // namespace surely::delays
