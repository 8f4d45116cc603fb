// The affine types of schemes: o, functions, and additive products. Equal types have one number.
//
// The occurrences of o in a type are its ports, numbered from the left. A function's argument comes before its result.
#pragma once

#include <string>
#include <vector>

#include "support/key_table.hpp"

namespace surely::ptsv {

using Type = Index;

class Types {
 public:
  static constexpr Type o = 0;

  Types() { intern({base_tag}); }

  Type function(Type argument, Type result) { return intern({function_tag, argument, result}); }
  Type product(const std::vector<Type>& components);

  bool is_function(Type type) const { return table_[type][0] == function_tag; }
  bool is_product(Type type) const { return table_[type][0] == product_tag; }
  Type argument(Type type) const { return table_[type][1]; }
  Type result(Type type) const { return table_[type][2]; }
  std::span<const Type> components(Type type) const { return table_[type].subspan(1); }

  Index ports(Type type) const { return facts_[type].ports; }
  Index order(Type type) const { return facts_[type].order; }  // 0 for o and its products

  // Whether the evaluation of a term of this type can start at this port: it lies within no argument.
  bool is_entrance(Type type, Index port) const { return !enclosing_argument(type, port); }
  // Whether this port lies in an argument that, once evaluated, has no way back into the function.
  bool is_dead_end(Type type, Index port) const;

  std::string text(Type type) const;

 private:
  enum : Index { base_tag, function_tag, product_tag };
  struct Facts {
    Index ports, order;
  };

  Type intern(const std::vector<Index>& key);
  bool enclosing_argument(Type& type, Index& port) const;
  void descend_products(Type& type, Index& port) const;

  KeyTable table_;
  std::vector<Facts> facts_;
};

}  // namespace surely::ptsv
