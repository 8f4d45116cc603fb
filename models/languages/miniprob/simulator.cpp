// Runs a MiniProb program one instruction at a time, with a real stack and every variable.
#include "models/languages/miniprob/labels.hpp"

namespace surely::miniprob {
namespace {

class Runner {
 public:
  Runner(const Program& program, const Labels& labels, bool traced, Random& random)
      : program_(program), labels_(labels), traced_(traced), random_(random), globals_(program.globals.cells) {}

  Run run(std::size_t max_steps) {
    stack_.push_back({0, 0, std::vector<Cell>(program_.functions[0].locals.cells), {}});
    show(Event::call);
    while (result_.end == Run::End::cut_short && result_.time < static_cast<double>(max_steps)) step();
    return std::move(result_);
  }

 private:
  struct Activation {
    Index function, at;
    std::vector<Cell> locals;
    std::vector<Cell> globals_at_call;
  };

  const Instruction& instruction() const { return program_.code[stack_.back().at]; }
  Index function() const { return stack_.empty() ? no_index : stack_.back().function; }
  Memory memory() {
    return {Scope(program_, function()), globals_.data(), stack_.empty() ? nullptr : stack_.back().locals.data()};
  }
  Cell value(Index expression) { return memory().evaluate(program_.expressions, expression); }

  void show(Event event) {
    result_.time += 1;
    silent_steps_ = 0;
    if (traced_) result_.trace.push_back(labels_.letter(event, function(), memory()));
  }

  void end(Run::End how) {
    result_.end = how;
    if (traced_) result_.trace.push_back(labels_.letter(Event::stm, function(), memory()));
  }

  void step() {
    const Instruction& now = instruction();
    Index& at = stack_.back().at;
    if (++silent_steps_ > program_.code.size() + 1) return end(Run::End::stuck);
    switch (now.kind) {
      case Instruction::branch:
        at = value(now.operands[0]) ? at + 1 : now.otherwise;
        break;
      case Instruction::jump:
        at = now.otherwise;
        break;
      case Instruction::observe:
        if (!value(now.operands[0])) return reject();
        ++at;
        break;
      case Instruction::tick:
        cost_of(program_, now, memory());
        ++at;
        break;
      case Instruction::query:
        show(Event::qry);
        [[fallthrough]];
      case Instruction::call:
        return enter();
      case Instruction::finish:
        return leave();
      default: {
        show(Event::stm);
        const Cell drawn = draw(now);
        memory().place(program_.expressions, now.target) = program_.expressions[now.target].type.wrap(drawn);
        ++at;
      }
    }
  }

  Cell draw(const Instruction& assignment) {
    if (assignment.kind == Instruction::uniform) {
      const Range range = range_of(program_, assignment, memory());
      return range.first + std::uniform_int_distribution<Cell>(0, range.steps)(random_);
    }
    if (!assignment.is_random()) return assigned_value(program_, assignment, 0, memory());
    const std::vector<Rational> shares = probabilities(program_, assignment, memory());
    double rest = std::uniform_real_distribution<double>()(random_);
    std::size_t chosen = 0;
    for (std::size_t i = 0; i < shares.size() && rest >= 0; ++i) {
      if (!shares[i].is_zero()) chosen = i;
      rest -= shares[i].approximate();
    }
    return assigned_value(program_, assignment, chosen, memory());
  }

  void enter() {
    const Instruction& call = instruction();
    const Function& callee = program_.functions[call.callee];
    Activation activation{call.callee, callee.entry, std::vector<Cell>(callee.locals.cells), {}};
    pass_arguments(program_, call, memory(), activation.locals.data());
    if (call.kind == Instruction::query || stack_.size() == 1) stack_.back().globals_at_call = globals_;
    stack_.push_back(std::move(activation));
    show(Event::call);
  }

  void leave() {
    show(Event::ret);
    if (stack_.size() > 1 && program_.code[stack_[stack_.size() - 2].at].kind == Instruction::query) show(Event::ret);
    const std::vector<Cell> locals = take_last(stack_).locals;
    if (stack_.empty()) return end(Run::End::terminated);
    copy_back(program_, instruction(), memory(), locals.data());
    ++stack_.back().at;
  }

  void reject() {
    for (;;) {
      stack_.pop_back();
      if (traced_) result_.trace.push_back({Role::unwinds, 0});
      if (stack_.empty()) {
        show(Event::obs);
        return end(Run::End::rejected);
      }
      const bool in_query = instruction().kind == Instruction::query;
      if (in_query || stack_.size() == 1) globals_ = stack_.back().globals_at_call;
      if (in_query) {
        show(Event::obs);
        return enter();
      }
    }
  }

  const Program& program_;
  const Labels& labels_;
  bool traced_;
  Random& random_;
  std::vector<Cell> globals_;
  std::vector<Activation> stack_;
  std::size_t silent_steps_ = 0;
  Run result_;
};

}  // namespace

Simulator make_simulator(const Program& program, const std::vector<Atom>& atoms) {
  // Values that wrapped are reported once, when the simulator is let go.
  const std::shared_ptr<const Program> reporter(&program, [](const Program* ran) { warn_of_wraps(*ran, nullptr); });
  return [&program, reporter, labels = Labels(program, atoms), traced = !atoms.empty()](Random& random,
                                                                                        std::size_t max_steps) {
    try {
      return Runner(program, labels, traced, random).run(max_steps);
    } catch (const Fault& fault) {
      program.source->fail(fault.offset, fault.message);
    }
  };
}

}  // namespace surely::miniprob
