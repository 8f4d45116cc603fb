// What the variables and positions of a tree stack's equations stand for, in words.
#include <fmt/core.h>

#include "models/languages/ptsv/treestack/histories.hpp"

namespace surely::ptsv {

std::string Histories::describe_history(Index history) const {
  constexpr int most_trips = 6;
  const std::string symbol = machine_->symbol_name(histories_[history].symbol);
  std::string trips;
  for (int count = 0; histories_[history].length > 0; ++count) {
    if (count == most_trips) return fmt::format("{} ({} earlier trips, {})", symbol, histories_[history].length, trips);
    const History& last = histories_[history];
    trips =
        fmt::format("{} to {}{}{}", machine_->state_name(positions_[last.position][1]),
                    last.exit == terminated ? "the end" : machine_->state_name(last.exit), count ? ", " : "", trips);
    history = positions_[last.position][0];
  }
  return trips.empty() ? symbol : fmt::format("{} ({})", symbol, trips);
}

std::string Histories::describe_position(Position position) const {
  if (part_.chain && position < part_.chain->size()) return part_.chain->describe(position);
  const Index history = positions_[position][0], state = positions_[position][1];
  if (history != trap) return fmt::format("{} entering {}", machine_->state_name(state), describe_history(history));
  const Control control = controls_[state];
  return fmt::format("{} staying in {}", machine_->state_name(control.state), machine_->symbol_name(control.symbol));
}

std::string Histories::describe_variable(Variable variable) const {
  const auto [sort, index] = meanings_[variable];
  if (sort == Sort::chain) return describe_in_chain_(variable);
  if (sort == Sort::product) return "a product";
  if (sort == Sort::history) return describe_history(index);
  if (sort == Sort::rest) {
    return fmt::format("{} leaving memory {}", describe_history(rests_[index][0]),
                       machine_->memory_name(rests_[index][1]));
  }
  const Control control = controls_[situations_[index][1]];
  return fmt::format("from {} until {} with memory {}", describe_position(situations_[index][0]),
                     machine_->state_name(control.state), machine_->memory_name(control.memory));
}

}  // namespace surely::ptsv
