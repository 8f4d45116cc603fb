// The product of a machine with a monitor, which is again a machine: the monitor's state joins the machine's.
#include <fmt/core.h>

#include "models/languages/common/machines/machine.hpp"

namespace surely::machines {
namespace {

class MonitoredMachine : public Machine {
 public:
  MonitoredMachine(SharedMachine machine, Letters letters, Valuation done, Valuation stuck, Monitor& monitor)
      : machine_(std::move(machine)), letters_(std::move(letters)), done_(done), stuck_(stuck), monitor_(monitor) {}

  Control start() override {
    Control control = machine_->start();
    control.state = states_.insert({control.state, monitor_.initial()}).index;
    return control;
  }

  std::vector<Transition> transitions(Control control) override {
    Monitor::Step seen{states_[control.state][1], {}};
    control.state = states_[control.state][0];
    const bool has_ended = control.state >= stuck_state;
    const std::optional<Valuation> letter = !has_ended                    ? letters_(control)
                                            : control.state == done_state ? done_
                                                                          : stuck_;
    if (letter) seen = monitor_.step(seen.state, *letter);

    // A run that has ended stays where it is, for ever.
    std::vector<Transition> result{{{}, {Kind::stay, control.state}}};
    if (!has_ended) result = machine_->transitions(control);
    for (auto& [coefficient, operation] : result) {
      if (operation.kind == Kind::terminate) operation = {Kind::stay, done_state};
      if (operation.kind == Kind::lose) operation = {Kind::stay, stuck_state};
      operation.state = states_.insert({operation.state, seen.state}).index;
      coefficient.marks = seen.marks;
      coefficient.steps = 0;  // no property speaks of time, and more equations are alike without it
    }
    return result;
  }

  Index symbol_of(Index direction) const override { return machine_->symbol_of(direction); }
  bool may_go_up(Index symbol, Index memory, Index direction) override {
    return machine_->may_go_up(symbol, memory, direction);
  }
  void check_entry(const Operation& up, Index count) const override { machine_->check_entry(up, count); }

  std::string state_name(Index state) const override {
    const Index own = states_[state][0];
    const std::string name = own < stuck_state ? machine_->state_name(own) : own == done_state ? "done" : "stuck";
    return fmt::format("{}/{}", name, states_[state][1]);
  }
  std::string memory_name(Index memory) const override { return machine_->memory_name(memory); }
  std::string symbol_name(Index symbol) const override { return machine_->symbol_name(symbol); }

 private:
  using Kind = Operation::Kind;
  static constexpr Index done_state = no_index - 1, stuck_state = no_index - 2;

  SharedMachine machine_;
  Letters letters_;
  Valuation done_, stuck_;
  Monitor& monitor_;
  KeyTable states_;  // of the machine and of the monitor
};

}  // namespace

SharedMachine monitored(SharedMachine machine, Letters letters, Valuation done, Valuation stuck, Monitor& monitor) {
  return std::make_shared<MonitoredMachine>(std::move(machine), std::move(letters), done, stuck, monitor);
}

}  // namespace surely::machines
