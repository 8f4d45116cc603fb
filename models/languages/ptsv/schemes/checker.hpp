// Builds the terms of one rule from the leaves up, and refuses those that are ill-typed or not affine (Figure 3 of Li,
// Murawski and Ong, 2022). A parameter may be shared between the components of a tuple and the branches of a choice,
// and one of type o between the arguments of an order-1 non-terminal, since at most one of them is ever evaluated.
#pragma once

#include <map>

#include "models/languages/ptsv/schemes/scheme.hpp"

namespace surely::ptsv {

class RuleChecker {
 public:
  RuleChecker(Scheme& scheme, Index nonterminal);

  void add_parameter(const std::string& name, Offset place);

  Index name(const std::string& name, Offset place);
  Index constant(Scheme::Form form, Offset place) { return add({form, Types::o, place}); }
  Index application(std::vector<Index> head_and_arguments);
  Index tuple(std::vector<Index> components, Offset place);
  Index projection(const Rational& component, Index term, Offset place);
  Index choice(Index left, Index right, Choice<Index> weighed);

  Scheme::Rule finish(Index body);

 private:
  using Uses = std::map<Index, Offset>;  // a place where each parameter is used

  Index add(Scheme::Subterm term);
  Uses& uses(Index term) { return uses_[term - rule_.first_term]; }
  void check_affine(const std::vector<Index>& head_and_arguments);
  [[noreturn]] void fail_reuse(Index parameter, Offset first, Offset second) const;
  std::string type_of(Index term) const { return scheme_.types.text(scheme_.terms[term].type); }
  [[noreturn]] void fail(Index term, std::string message) const;

  Scheme& scheme_;
  Scheme::Rule rule_;
  Type remaining_;  // of the non-terminal, after the parameters so far
  Names parameters_;
  std::vector<Uses> uses_;  // of each term that has no parent yet
};

// The index of a non-terminal, or an error that suggests one of them or of the parameters.
Index find_nonterminal(const Scheme& scheme, const std::string& name, Offset place, const Names& parameters = {});

}  // namespace surely::ptsv
