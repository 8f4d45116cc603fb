// The controls of a machine that are met, numbered, with their transitions ready for use.
#pragma once

#include "models/languages/ptsv/treestack/machine.hpp"

namespace surely::ptsv {

class Controls {
 public:
  struct Step {
    Index coefficient;
    Operation operation;
    Index next = no_index;  // the control after a stay
  };

  Controls(Machine& machine, Coefficients& coefficients) : machine_(machine), coefficients_(coefficients) {}

  Index index_of(Control control);
  Index size() const { return table_.size(); }
  Control operator[](Index index) const { return {table_[index][0], table_[index][1], table_[index][2]}; }

  // The steps of a control have consecutive numbers.
  Index first_step(Index index) const { return steps_.start(index); }
  Step step(Index number) const { return steps_.items()[number]; }

  // From here the machine only ever stays in its node.
  bool is_trapped(Index index) const { return !escapes_[index]; }

 private:
  void find_escapes(Index first);

  Machine& machine_;
  Coefficients& coefficients_;
  KeyTable table_;
  Rows<Step> steps_;
  std::vector<bool> escapes_;
};

}  // namespace surely::ptsv
