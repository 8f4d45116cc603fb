#include "models/languages/ptsv/schemes/types.hpp"

#include <algorithm>
#include <utility>

namespace surely::ptsv {

Type Types::intern(const std::vector<Index>& key) {
  const auto [type, is_new] = table_.insert(key);
  if (!is_new) return type;
  Facts facts{key[0] == base_tag ? 1U : 0U, key[0] == function_tag ? order(key[1]) + 1 : 0};
  for (const Type part : components(type)) facts = {facts.ports + ports(part), std::max(facts.order, order(part))};
  facts_.push_back(facts);
  return type;
}

Type Types::product(const std::vector<Type>& components) {
  std::vector<Index> key{product_tag};
  key.insert(key.end(), components.begin(), components.end());
  return intern(key);
}

void Types::descend_products(Type& type, Index& port) const {
  while (is_product(type)) {
    for (const Type component : components(type)) {
      type = component;
      if (port < ports(component)) break;
      port -= ports(component);
    }
  }
}

// Narrows the type and the port to the outermost argument that holds the port, if there is one.
bool Types::enclosing_argument(Type& type, Index& port) const {
  for (descend_products(type, port); type != o; descend_products(type, port)) {
    const bool is_inside = port < ports(argument(type));
    if (!is_inside) port -= ports(argument(type));
    type = is_inside ? argument(type) : result(type);
    if (is_inside) return true;
  }
  return false;
}

bool Types::is_dead_end(Type type, Index port) const {
  if (!enclosing_argument(type, port)) return false;
  descend_products(type, port);
  return type == o;
}

std::string Types::text(Type type) const {
  constexpr std::size_t longest = 200;
  const auto bracketed = [&](Type part, bool needs) { return needs ? "(" + text(part) + ")" : text(part); };
  std::string result;
  for (; is_function(type) && result.size() < longest; type = this->result(type)) {
    result += bracketed(argument(type), is_function(argument(type))) + " -> ";
  }
  if (result.size() >= longest) return result.erase(longest).append("...");
  if (type == o) return result + "o";
  const char* separator = "";
  for (const Type component : components(type)) {
    result += std::exchange(separator, " & ") + bracketed(component, component != o);
  }
  return result;
}

}  // namespace surely::ptsv
