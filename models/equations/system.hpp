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

#include "models/equations/coefficients.hpp"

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
  void seal();

  Index size() const { return size_; }
  std::size_t term_count() const { return terms_.items().size(); }

  // The rest speaks of sealed variables.
  std::span<const Term> terms(Variable variable) const { return terms_[variable]; }
  const Quotient* quotient(Variable variable) const;  // null for an ordinary variable
  bool is_zero(Variable variable) const { return variable != one && terms(variable).empty() && !quotient(variable); }

  // Bottom up, stage after stage. The first is the constant.
  const Rows<Variable>& components() const { return components_; }
  Index component_of(Variable variable) const { return component_of_[variable]; }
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
  void add_components(Variable first);

  Index size_ = 1;
  std::vector<PendingTerm> pending_;
  Rows<Term> terms_;
  std::unordered_map<Variable, Quotient> quotients_;
  Rows<Variable> components_;
  std::vector<Index> component_of_;
  Rows<Variable> parts_;
  std::vector<Variable> caps_;
  std::vector<Index> budget_of_{no_index};
};

}  // namespace surely
