// The controls of a machine that are met, numbered, with their transitions ready for use.
#pragma once

#include "models/languages/common/machines/machine.hpp"

namespace surely::machines {

class Controls {
 public:
  struct Step {
    Index coefficient;
    Operation operation;
    Index next = no_index;  // the control after a stay
  };

  Controls(Machine& machine, Coefficients& coefficients) : machine_(machine), coefficients_(coefficients) {}

  Index index_of(Control control) {
    const auto [first, is_new] = table_.insert({control.state, control.memory, control.symbol});
    if (!is_new) return first;
    for (Index index = first; index < size(); ++index) {
      for (const auto& [coefficient, operation] : machine_.transitions((*this)[index])) {
        Step step{coefficients_.intern(coefficient), operation};
        if (operation.kind == Operation::Kind::stay) {
          step.next = table_.insert({operation.state, control.memory, control.symbol}).index;
        }
        steps_.push(step);
      }
      steps_.close_row();
    }
    find_escapes(first);
    return first;
  }

  Index size() const { return table_.size(); }
  Control operator[](Index index) const { return {table_[index][0], table_[index][1], table_[index][2]}; }

  // The steps of a control have consecutive numbers.
  Index first_step(Index index) const { return steps_.start(index); }
  Step step(Index number) const { return steps_.items()[number]; }

  // From here the machine only ever stays in its node.
  bool is_trapped(Index index) const { return !escapes_[index]; }

 private:
  // Every stay from the controls from `first` on leads to one of them or to an earlier one.
  void find_escapes(Index first) {
    escapes_.resize(size());
    std::vector<Index> found;
    const auto mark = [&](Index index) {
      if (!escapes_[index]) found.push_back(index);
      escapes_[index] = true;
    };

    // A control escapes if it leaves the node, or can stay to one that escapes.
    const Graph sources = Graph::gather(size() - first, [&](const auto& emit) {
      for (Index index = first; index < size(); ++index) {
        for (const Step& step : steps_[index]) {
          if (step.next == no_index || (step.next < first && escapes_[step.next])) {
            mark(index);
          } else if (step.next >= first) {
            emit(step.next - first, index);
          }
        }
      }
    });

    while (!found.empty()) {
      for (const Index source : sources[take_last(found) - first]) mark(source);
    }
  }

  Machine& machine_;
  Coefficients& coefficients_;
  KeyTable table_;
  Rows<Step> steps_;
  std::vector<bool> escapes_;
};

}  // namespace surely::machines
