// A proof, in rationals, that a critical group of a chain returns almost surely, however irrational its exit
// probabilities x are. It covers groups with one exit, exits that the caller treats alike, and counters of zero drift.
//
// Give a potential P to each node of the group and to each exit, and a charge A to each call whose entry is in the
// group, so that the sum of the charges on the stack plus the current potential is a martingale:
//
//     step:  P(node) = sum of weight * P(target)
//     call:  P(call) = A(call) + P(entry),  and  A(call) + P(exit) = P(continuation) for each exit.
//
// Nodes outside the group return almost surely. Such a node has the mean potential of its exits, and a call to one has
// the mean potential of its continuations. Where those x are not known to be rational, all the terms of the mean
// must be equal.
//
// Put g(p) = P(p) - sum of x(p, e) P(e). Then g = M g + A d(entry), where d = M d. If d > 0, the left Perron vector of
// M shows that A averages to 0 over a positive flow on the moves of the group. Let h(p) be the least potential of an
// exit of p. If A + h(target) - h(source) is never negative on a move, and somewhere positive, that is impossible.
// So d = 0 and g = M g. Also g is not 0, or every cycle would have charge 0; so the expected time is infinite.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "models/forms/chains/chain.hpp"

namespace surely {

using LinearForm = std::map<Index, Rational>;  // no coefficient is zero
using RationalValues = std::function<std::optional<Rational>(Variable)>;

class MartingaleConditions {
 public:
  // `known` gives the value of a variable outside the group, if that is proved to be rational.
  MartingaleConditions(const Chain& chain, std::span<const Node> group, RationalValues known);

  Index unknown_count() const { return unknowns_.size(); }
  const std::vector<LinearForm>& equations() const { return equations_; }  // each form must vanish
  bool is_martingale(const std::vector<Rational>& potentials) const;

 private:
  enum Role : Index { potential, charge };

  bool is_inside(Node node) const;
  Index unknown(Role role, Node node) { return unknowns_.insert({role, node}).index; }
  LinearForm potential_of(Node node);
  LinearForm mean(Node returning, const std::function<LinearForm(Node exit)>& value);
  void add_conditions(Node node);
  void require_equal(LinearForm a, const LinearForm& b);

  const Chain& chain_;
  std::span<const Node> group_;
  RationalValues known_;
  KeyTable unknowns_;
  std::vector<LinearForm> equations_;
};

}  // namespace surely
