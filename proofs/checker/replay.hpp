// Checks the steps of models/forms/equations/witness.hpp one by one, and keeps what they prove about the least
// solution. Nothing in a step is believed. Bounds are rounded outward, and exact values lie in one real number field.
#pragma once

#include <optional>
#include <unordered_map>

#include "models/forms/equations/divergence.hpp"
#include "proofs/certificate/step_reader.hpp"
#include "proofs/checker/side.hpp"

namespace surely::proofs {

class Replay {
 public:
  Replay(const Equations& equations, Precision precision);

  // Throws Rejected at the first step that does not follow. The system may have grown since the last call.
  // It stops where StepReader::read does.
  void run(StepReader& steps, std::size_t keeping = 0);
  void run(const Excerpt& steps);

  const Divergence& divergence();  // with all that the graph adds to the steps
  const FieldElement* exact(Variable variable) const;
  Enclosure bounds(Variable variable) const;  // the upper one may be infinite
  // These take no_index for a subtrahend of 0. The quantity may have any sign.
  std::optional<FieldElement> exact(const Quotient& quantity) const;
  std::optional<Enclosure> bounds(const Quotient& quantity) const;

  const std::vector<Index>& critical_components() const { return critical_components_; }
  const std::vector<Position>& critical_groups() const { return critical_groups_; }  // a position of each

 private:
  // In bounds.cpp.
  void check(const witness::Lower& step);
  void check(const witness::Upper& step);
  void check(const witness::Budget& step);
  void check(const Substitution& step);
  void enter(const std::vector<Variable>& variables, const std::vector<Dyadic>& values);
  void leave(const std::vector<Variable>& variables);
  std::optional<bool> follows_directly(const std::vector<Variable>& variables, const Dyadic& value, bool up) const;
  bool contracts(Variable variable, const std::vector<Dyadic>& direction) const;
  void keep_better_lower(Variable variable, ShortFloat fresh);
  Dyadic best_lower(Variable variable) const;

  // In exact.cpp.
  void check(const witness::Solution& step);
  void check(const witness::Extension& step);
  void check_least(const witness::Solution& step);
  const FieldElement& known(Variable variable) const;
  void set(Variable variable, const FieldElement& value);

  // In replay.cpp.
  void check(const witness::Deficit& step);
  void check(const witness::Balance& step);
  void check(const witness::Contraction& step);
  void check(const witness::Martingale& step);
  void check(const witness::Counter& step);
  void check(const witness::Remainder& step);
  Index group_of(Position position);
  Index settled_group_of(Position position);
  Variable cap_of(Position position) const;

  const Equations& equations_;
  const System& system_;
  Precision precision_;
  std::size_t checked_ = 0;  // steps
  // A lower bound is checked against the latest bounds of the others: with better ones its direction might fail.
  Side lower_, upper_;
  std::unordered_map<Variable, Dyadic> earlier_lower_;  // where that may be better
  std::vector<Index> place_;                            // within the current step, or no_index
  std::unordered_map<Variable, FieldElement> exact_;
  Field field_;
  std::optional<Divergence> divergence_;
  std::vector<Index> critical_components_;
  std::vector<Position> critical_groups_;
};

}  // namespace surely::proofs
