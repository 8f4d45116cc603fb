#include "models/forms/equations/system.hpp"

#include <algorithm>

#include "support/errors.hpp"
#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

constexpr std::size_t max_items = no_index / 4;

}  // namespace

System::System() {
  terms_.close_row();
  seal();
}

Variable System::add_variables(Index count) {
  if (std::size_t{size_} + count > max_items) throw LimitReached("the system has more than 2^30 equations");
  size_ += count;
  budget_of_.resize(size_, no_index);
  return size_ - count;
}

void System::check_term_count() const {
  if (pending_.size() + term_count() > max_items) throw LimitReached("the system has more than 2^30 terms");
}

void System::add_term(Variable variable, const Term& term) {
  ensure(variable >= terms_.size() && std::max({variable, term.left, term.right}) < size_,
         "a term joins an open equation");
  check_term_count();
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

Index System::add_budget(Variable first_part, Variable end, Variable cap) {
  for (Variable part = first_part; part < end; ++part) {
    if (cap != no_index && budget_of_[part] == no_index) budget_of_[part] = parts_.size();
    parts_.push(part);
  }
  return add_budget({}, cap);
}

const Quotient* System::quotient(Variable variable) const {
  const auto found = quotients_.find(variable);
  return found == quotients_.end() ? nullptr : &found->second;
}

// A variable is positive if some term has only positive factors. Two sweeps settle most systems.
std::vector<bool> System::positive_among_new(const Rows<Term>& stage) const {
  const Variable first = terms_.size();
  std::vector<bool> positive(size_);
  if (stage.items().size() < first / 8) {
    for (const Term& term : stage.items()) {
      for (const Variable factor : {term.left, term.right}) positive[factor] = factor < first && !is_zero(factor);
    }
  } else {
    for (Variable old = 0; old < first; ++old) positive[old] = !is_zero(old);
  }
  for (const auto& [variable, parts] : quotients_) positive[variable] = true;

  const auto becomes_positive = [&](Variable variable) {
    const auto counts = [&](const Term& term) { return positive[term.left] && positive[term.right]; };
    return !positive[variable] && (positive[variable] = std::ranges::any_of(stage[variable - first], counts));
  };
  for (Variable variable = size_; variable-- > first;) becomes_positive(variable);
  for (Variable variable = first; variable < size_; ++variable) becomes_positive(variable);

  // Each variable that is left waits for the factors of its terms.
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
    const Variable factor = take_last(found);
    for (const auto& [user, term] : waiting[factor - first]) {
      if (positive[user] || !positive[term.left] || !positive[term.right]) continue;
      positive[user] = true;
      found.push_back(user);
    }
  }
  return positive;
}

void System::add_pending_terms() {
  const Variable first = terms_.size();
  const auto stage = Rows<Term>::gather(size_ - first, [&](const auto& emit) {
    for (const PendingTerm& pending : pending_) emit(pending.variable - first, pending.term);
  });

  pending_ = {};
  const std::vector<bool> positive = positive_among_new(stage);
  set_terms(stage.size(), [&](Index row, const auto& emit) {
    for (const Term& term : stage[row]) {
      if (positive[term.left] && positive[term.right]) emit(first + row, term);
    }
  });
}

void System::seal() {
  const Phase phase("components");
  if (terms_.size() < size_) add_pending_terms();
  const auto first = static_cast<Variable>(components_.of.size());
  Graph graph;
  graph.gather_in_parallel(size_ - first, size_ - first, [&](Index row, const auto& emit) {
    for_each_input(first + row, [&](Variable input) {
      if (input >= first) emit(row, input - first);
    });
  });
  add_strong_components(graph, components_);
}

void System::seal_twins(std::span<const Variable> twin_of, const std::vector<bool>& is_positive_component) {
  Rows<Variable>& members = components_.members;
  components_.of.resize(size_, no_index);
  for (Index original = 0, end = members.size(); original < end; ++original) {
    const Index last = members.start(original + 1) - 1;
    for (Index at = members.start(original); at <= last; ++at) {
      const Variable twin = twin_of[members.items()[at]];
      if (twin == no_index) break;
      components_.of[twin] = members.size();
      members.push(twin);
      if (at == last || !is_positive_component[original]) members.close_row();
    }
  }
  ensure(members.items().size() == size_, "every new variable is a twin");
}

bool System::is_recursive(Index component) const {
  const auto members = components()[component];
  const auto loops = [&](const Term& term) { return term.left == members[0] || term.right == members[0]; };
  return members.size() > 1 || std::ranges::any_of(terms(members[0]), loops);
}

bool System::is_linear(Index component) const {
  const auto is_quadratic = [&](const Term& term) {
    return component_of(term.left) == component && component_of(term.right) == component;
  };
  return std::ranges::none_of(components()[component],
                              [&](Variable member) { return std::ranges::any_of(terms(member), is_quadratic); });
}

}  // namespace surely
