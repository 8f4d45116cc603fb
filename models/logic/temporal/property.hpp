// The product of a model with a property that is, or is made into, a deterministic automaton.
#pragma once

#include <functional>

#include "models/logic/temporal/formula.hpp"

namespace surely {

struct Vpa;

// What `acceptance` takes.
struct Product {
  Equations equations;
  std::function<bool(const Marks&)> accepts;
  bool steps_only = false;

  // With a chain: the model's own, and the node of it that each position refines. The automaton only watches, so a
  // position diverges exactly if its origin does, and that is decided on the smaller chain. For a one-counter model
  // this keeps the question polynomial, though the product may need a whole stack.
  std::shared_ptr<const Chain> model_chain = nullptr;
  std::vector<Node> origins = {};

  // If it is set, it adds the positions, once it is known which nodes of the model diverge.
  std::function<void(Product&, const std::vector<bool>& diverges)> complete = {};
};

// The file is HOA or a visibly pushdown automaton, told by its content. The model must outlive the product.
Product product_with_automaton(const RecursiveModel& model, const SharedSource& automaton_file);
Product product_with_formula(const RecursiveModel& model, const Formula& ltl);

// With a Buchi automaton, by the profiles of frames. Throws AllowanceSpent if they take more than that much work.
Product profile_product(const std::shared_ptr<const Chain>& chain, const Vpa& automaton, std::size_t work);

// A deterministic automaton for an LTL formula. In ltl_monitor.cpp.
std::unique_ptr<Monitor> monitor_of(const Formula& ltl);

}  // namespace surely
