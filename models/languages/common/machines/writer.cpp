// Writes the part of a machine that its runs meet as an rPTSA. Each direction becomes a stack symbol, and every time
// becomes a score.
#include <fmt/core.h>

#include <cctype>
#include <map>
#include <set>

#include "models/languages/common/machines/machine.hpp"
#include "support/text.hpp"

namespace surely::machines {
namespace {

// Gives each thing of one sort a name that the format allows and no other thing has.
class Identifiers {
 public:
  const std::string& of(Index thing, const std::string& description) {
    const auto [entry, is_new] = names_.try_emplace(thing);
    if (!is_new) return entry->second;

    std::string stem;
    for (const char c : description) {
      const bool is_allowed = std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '\'';
      if (is_allowed || !stem.ends_with('_')) stem += is_allowed ? c : '_';
    }
    if (stem.empty() || is_digit(stem[0])) stem.insert(0, "q");
    entry->second = stem;
    while (!taken_.insert(entry->second).second) entry->second = fmt::format("{}_{}", stem, ++repeats_[stem] + 1);
    return entry->second;
  }

 private:
  std::map<Index, std::string> names_;
  std::map<std::string, Index> repeats_;
  std::set<std::string> taken_{"let", "constraint", "Top", "restriction", "Restriction", "RESTRICTION"};
};

class AutomatonWriter {
 public:
  explicit AutomatonWriter(const SharedMachine& machine) : machine_(*machine), met_(survey(machine)) {}

  std::string write() {
    const Control start = machine_.start();
    std::string text = fmt::format(
        "%BEGIN rPTSA config\nrestriction := {}\nq0 := {}\nm0 := {}\ngamma0 := {}\n%END rPTSA config\n%BEGIN rPTSA "
        "rules\n",
        met_.restriction, state(start.state), memory(0), symbols_.of(root, "root"));

    // A symbol of the machine is written once for each direction that leads to it.
    std::map<Index, std::set<Index>> directions{{start.symbol, {root}}};
    for (const Control& control : met_.controls) {
      for (const auto& [coefficient, operation] : machine_.transitions(control)) {
        if (operation.kind == Operation::Kind::up)
          directions[machine_.symbol_of(operation.direction)].insert(operation.direction);
      }
    }
    for (const auto& [symbol, copies] : directions) {
      for (const Index direction : copies)
        copies_[symbol].push_back(direction == root ? "root" : this->symbol(direction));
    }

    for (const Control& control : met_.controls) text += rules(control);
    return text + "%END rPTSA rules\n";
  }

 private:
  static constexpr Index root = no_index;

  std::string state(Index index) { return states_.of(index, machine_.state_name(index)); }
  std::string memory(Index index) { return memories_.of(index, machine_.memory_name(index)); }
  std::string symbol(Index direction) {
    return symbols_.of(direction, machine_.symbol_name(machine_.symbol_of(direction)));
  }

  std::string text_of(const Operation& operation) {
    if (operation.kind == Operation::Kind::terminate) return "\\top";
    if (operation.kind == Operation::Kind::lose) return "\\Omega";
    if (operation.kind == Operation::Kind::stay) return state(operation.state);
    return fmt::format("({}, {}, {})", state(operation.state), memory(operation.memory),
                       operation.kind == Operation::Kind::up ? "up " + symbol(operation.direction) : "down");
  }

  std::string rules(const Control& control) {
    std::string text;
    const std::vector<Transition> transitions = machine_.transitions(control);
    for (const std::string& copy : copies_[control.symbol]) {
      for (const auto& [coefficient, operation] : transitions) {
        const Rational& steps = coefficient.steps;
        const std::string score = steps.is_zero()  ? ""
                                  : steps.is_one() ? " (*)"
                                                   : fmt::format(" (* {} *)", steps.str());
        text += fmt::format("({}, {}, {}, {}, {}){}\n", state(control.state), memory(control.memory), copy,
                            coefficient.weight.str(), text_of(operation), score);
      }
    }
    return text;
  }

  Machine& machine_;
  const Survey met_;
  Identifiers states_, memories_, symbols_;
  std::map<Index, std::vector<std::string>> copies_;  // the names that each symbol of the machine has in the file
};

}  // namespace

std::string automaton_text(const SharedMachine& machine) { return AutomatonWriter(machine).write(); }

}  // namespace surely::machines
