#include "models/languages/ptsv/treestack/controls.hpp"

namespace surely::ptsv {

Index Controls::index_of(Control control) {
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

// Every stay from the controls from `first` on leads to one of them or to an earlier one.
void Controls::find_escapes(Index first) {
  escapes_.resize(size());
  std::vector<Index> found;
  const auto mark = [&](Index index) {
    if (!escapes_[index]) found.push_back(index);
    escapes_[index] = true;
  };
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
    const Index index = found.back();
    found.pop_back();
    for (const Index source : sources[index - first]) mark(source);
  }
}

}  // namespace surely::ptsv
