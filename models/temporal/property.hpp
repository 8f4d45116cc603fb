// The product of a model with a property that is, or is made into, a deterministic automaton.
#pragma once

#include <functional>

#include "models/temporal/formula.hpp"

namespace surely {

// What `acceptance` takes.
struct Product {
  Equations equations;
  std::function<bool(const Marks&)> accepts;
  bool steps_only = false;
};

// The file is HOA or a visibly pushdown automaton, told by its content. The model must outlive the product.
Product product_with_automaton(const RecursiveModel& model, const SharedSource& automaton_file);
Product product_with_formula(const RecursiveModel& model, const Formula& ltl);

}  // namespace surely
