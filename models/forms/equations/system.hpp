// A monotone polynomial system x = f(x) in quadratic form. Each variable stands for its value in the least solution.
//
// It grows in stages: add variables and terms, then seal. A stage may use earlier variables, so expected times and
// temporal probabilities are further stages of the system that they depend on. Sealing drops every term that is
// zero in the least solution. The proofs rest on that: a variable is then zero only if it has no terms, and each
// component is strongly connected through terms that count.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "models/forms/equations/coefficients.hpp"

namespace surely {

using Variable = Index;
constexpr Variable one = 0;  // the constant, as a variable with no equation

struct Term {  // coefficient * left * right
  Index coefficient = Coefficients::unit;
  Variable left = one, right = one;
};

struct Quotient {  // (minuend - subtrahend) / divisor, which whoever adds it knows to be positive
  Variable minuend, subtrahend, divisor;
};

class System {
 public:
  System();

  Coefficients coefficients;

  Variable add_variables(Index count = 1);  // gives the first
  void add_term(Variable variable, const Term& term);
  Variable add_quotient(const Quotient& quotient);  // of sealed variables
  // Records that the parts sum to at most the cap. With no_index for a cap, it only groups them.
  Index add_budget(std::span<const Variable> parts, Variable cap);
  Index add_budget(Variable first_part, Variable end, Variable cap);
  void seal();

  // In place of add_term, for a large stage whose maker knows that none of its terms is zero. `visit(i, emit)` calls
  // emit(variable, term), and runs as in Rows::gather_in_parallel.
  template <class Visit>
  void set_terms(Index count, const Visit& visit) {
    const Variable first = terms_.size();
    ensure(pending_.empty(), "a stage gets its terms in one way");
    terms_.gather_in_parallel(size_ - first, count, [&](Index i, const auto& emit) {
      visit(i, [&](Variable variable, const Term& term) { emit(variable - first, term); });
    });
    check_term_count();
  }

  // In place of seal, for a stage of twins of earlier variables; twin_of is no_index where there is none. A twin that
  // is positive must mention the twin of each variable of its original's component that the original mentions, and
  // otherwise only twins of earlier components. It may run beside set_terms.
  void seal_twins(std::span<const Variable> twin_of, const std::vector<bool>& is_positive_component);

  Index size() const { return size_; }
  std::size_t term_count() const { return terms_.items().size(); }

  // The rest speaks of sealed variables.
  std::span<const Term> terms(Variable variable) const { return terms_[variable]; }
  const Quotient* quotient(Variable variable) const;  // null for an ordinary variable
  bool is_zero(Variable variable) const { return variable != one && terms(variable).empty() && !quotient(variable); }

  // Bottom up, stage after stage. The first is the constant.
  const Rows<Variable>& components() const { return components_.members; }
  Index component_of(Variable variable) const { return components_.of[variable]; }
  bool is_recursive(Index component) const;  // its equations mention its own variables
  bool is_linear(Index component) const;     // no term has two of its own variables

  // Calls visit with each variable that the equation of this one mentions.
  template <class Visit>
  void for_each_input(Variable variable, const Visit& visit) const {
    for (const Term& term : terms(variable)) {
      if (term.left != one) visit(term.left);
      if (term.right != one) visit(term.right);
    }
    if (const Quotient* parts = terms(variable).empty() ? quotient(variable) : nullptr) {
      for (const Variable part : {parts->minuend, parts->subtrahend, parts->divisor}) visit(part);
    }
  }

  // The same for the members of a component, leaving out the members themselves.
  template <class Visit>
  void for_each_outer_input(Index component, const Visit& visit) const {
    for (const Variable member : components()[component]) {
      for_each_input(member, [&](Variable input) {
        if (component_of(input) != component) visit(input);
      });
    }
  }

  Index budget_count() const { return parts_.size(); }
  std::span<const Variable> parts(Index budget) const { return parts_[budget]; }
  Variable cap(Index budget) const { return caps_[budget]; }
  Index budget_of(Variable variable) const { return budget_of_[variable]; }  // its first with a cap, or no_index

 private:
  struct PendingTerm {
    Variable variable;
    Term term;
  };

  std::vector<bool> positive_among_new(const Rows<Term>& stage) const;
  void check_term_count() const;
  void add_pending_terms();

  Index size_ = 1;
  Buffer<PendingTerm> pending_;
  Rows<Term> terms_;
  std::unordered_map<Variable, Quotient> quotients_;
  Components components_;
  Rows<Variable> parts_;
  Buffer<Variable> caps_;
  Buffer<Index> budget_of_{1, no_index};
};

}  // namespace surely
