#include "models/delays/arena.hpp"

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

}  // namespace surely::delays
