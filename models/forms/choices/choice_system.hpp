// A monotone system x = f(x) in which some variables are the least, or all such the greatest, of their options. Its
// least solution is the value of a finite decision process, or of a recursive one whose calls have one exit (Etessami
// and Yannakakis, 2005; Etessami, Wojtczak and Yannakakis, 2008). One policy attains it from every variable.
#pragma once

#include "models/forms/chains/chain.hpp"

namespace surely {

using Policy = std::vector<Index>;  // for each variable that is a choice, the number of an option
using Variables = std::vector<bool>;

struct ChoiceSystem {
  bool is_greatest = false;
  bool is_probability = false;  // f(1) <= 1. Otherwise f is affine, and only the left factor of a term may vary
  Variable goal = one;
  Coefficients coefficients = {};
  Rows<Term> terms = {};  // the options of a choice are the left factors of its terms, and are no choices
  Variables is_choice = {};

  Index size() const { return terms.size(); }
  const Rational& weight(const Term& term) const { return coefficients[term.coefficient].weight; }
  ChoiceSystem under(const Policy& policy) const;  // each choice keeps one option
  Graph graph() const;                             // the inputs of each variable, other than `one`

  // The least set that holds the seeds, and each variable that joins it. Variables join breadth first.
  Variables closure(Variables seeds, const std::function<bool(Variable, const Variables&)>& joins) const;
  // Whether the variable has an input in the set. The policy then takes that option.
  bool leads_to(Variable variable, const Variables& set, Policy* policy = nullptr) const;
  bool leads_only_to(Variable choice, const Variables& set) const;

  // The rest is for choices that take the least option. The policy is set to attain what is found.
  Variables positive(Policy* policy = nullptr) const;
  // Of an affine system: the seeds, which must be infinite, and all that the graph then shows to be so.
  Variables infinite(Variables seeds, Policy* policy = nullptr) const;
};

// Variable 1 + n belongs to the node n. Each call of the chain has at most one exit.
ChoiceSystem termination_system(const Chain& chain, bool is_greatest);
// The expected sum of the steps or of the costs. A call counts with all that follows it, even if it may not return;
// and a run that is lost takes for ever.
ChoiceSystem total_system(const Chain& chain, Rational Coefficient::*reward, bool is_greatest);

}  // namespace surely
