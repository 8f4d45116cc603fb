#include "models/equations/system.hpp"

#include <algorithm>

#include "support/errors.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

constexpr std::size_t max_items = no_index / 4;

}  // namespace

System::System() {
  terms_.close_row();
  add_components(one);
}

Variable System::add_variables(Index count) {
  if (std::size_t{size_} + count > max_items) throw LimitReached("the system has more than 2^30 equations");
  size_ += count;
  budget_of_.resize(size_, no_index);
  return size_ - count;
}

void System::add_term(Variable variable, const Term& term) {
  ensure(variable >= terms_.size() && std::max({variable, term.left, term.right}) < size_,
         "a term joins an open equation");
  if (pending_.size() + term_count() > max_items) throw LimitReached("the system has more than 2^30 terms");
  if (!coefficients[term.coefficient].weight.is_zero()) pending_.push_back({variable, term});
}

Variable System::add_quotient(const Quotient& quotient) {
  ensure(std::max({quotient.minuend, quotient.subtrahend, quotient.divisor}) < terms_.size(),
         "a quotient's parts are sealed");
  return quotients_.emplace(add_variables(), quotient).first->first;
}

Index System::add_budget(std::span<const Variable> parts, Variable cap) {
  for (const Variable part : parts) {
    if (cap != no_index && budget_of_[part] == no_index) budget_of_[part] = parts_.size();
  }
  parts_.add_row(parts);
  caps_.push_back(cap);
  return parts_.size() - 1;
}

const Quotient* System::quotient(Variable variable) const {
  const auto found = quotients_.find(variable);
  return found == quotients_.end() ? nullptr : &found->second;
}

// A variable is positive if some term has only positive factors. Two sweeps settle most systems.
std::vector<bool> System::positive_among_new(const Rows<Term>& stage) const {
  const Variable first = terms_.size();
  std::vector<bool> positive(size_);
  for (Variable old = 0; old < first; ++old) positive[old] = !is_zero(old);
  for (const auto& [variable, parts] : quotients_) positive[variable] = true;
  const auto becomes_positive = [&](Variable variable) {
    const auto counts = [&](const Term& term) { return positive[term.left] && positive[term.right]; };
    return !positive[variable] && (positive[variable] = std::ranges::any_of(stage[variable - first], counts));
  };
  for (Variable variable = size_; variable-- > first;) becomes_positive(variable);
  for (Variable variable = first; variable < size_; ++variable) becomes_positive(variable);
  const auto waiting = Rows<PendingTerm>::gather(size_ - first, [&](const auto& emit) {
    for (Variable variable = first; variable < size_; ++variable) {
      if (positive[variable]) continue;
      for (const Term& term : stage[variable - first]) {
        for (const Variable factor : {term.left, term.right}) {
          if (factor >= first && !positive[factor]) emit(factor - first, PendingTerm{variable, term});
        }
      }
    }
  });
  std::vector<Variable> found;
  for (Variable variable = first; variable < size_; ++variable) {
    if (becomes_positive(variable)) found.push_back(variable);
  }
  while (!found.empty()) {
    const Variable factor = found.back();
    found.pop_back();
    for (const auto& [user, term] : waiting[factor - first]) {
      if (positive[user] || !positive[term.left] || !positive[term.right]) continue;
      positive[user] = true;
      found.push_back(user);
    }
  }
  return positive;
}

void System::seal() {
  const Phase phase("components");
  const Variable first = terms_.size();
  {
    const auto stage = Rows<Term>::gather(size_ - first, [&](const auto& emit) {
      for (const PendingTerm& pending : pending_) emit(pending.variable - first, pending.term);
    });
    pending_ = std::vector<PendingTerm>();
    const std::vector<bool> positive = positive_among_new(stage);
    terms_.reserve(stage.size(), stage.items().size());
    for (Index row = 0; row < stage.size(); ++row) {
      for (const Term& term : stage[row]) {
        if (positive[term.left] && positive[term.right]) terms_.push(term);
      }
      terms_.close_row();
    }
  }
  add_components(first);
}

void System::add_components(Variable first) {
  Graph graph;
  for (Variable variable = first; variable < size_; ++variable) {
    for_each_input(variable, [&](Variable input) {
      if (input >= first) graph.push(input - first);
    });
    graph.close_row();
  }
  const Components found = strong_components(graph);
  const Index earlier = components_.size();
  component_of_.reserve(size_);
  for (const Index component : found.of) component_of_.push_back(earlier + component);
  components_.reserve(found.members.size(), graph.size());
  for (Index component = 0; component < found.members.size(); ++component) {
    for (const Index member : found.members[component]) components_.push(first + member);
    components_.close_row();
  }
}

bool System::is_recursive(Index component) const {
  const auto members = components_[component];
  const auto loops = [&](const Term& term) { return term.left == members[0] || term.right == members[0]; };
  return members.size() > 1 || std::ranges::any_of(terms(members[0]), loops);
}

bool System::is_linear(Index component) const {
  const auto is_quadratic = [&](const Term& term) {
    return component_of(term.left) == component && component_of(term.right) == component;
  };
  return std::ranges::none_of(components_[component],
                              [&](Variable member) { return std::ranges::any_of(terms(member), is_quadratic); });
}

}  // namespace surely
