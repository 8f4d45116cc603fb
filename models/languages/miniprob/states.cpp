#include "models/languages/miniprob/states.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::miniprob {

States::States(std::shared_ptr<const Program> program, const std::vector<Atom>& atoms, const std::vector<Index>& answer)
    : program_(std::move(program)),
      labels_(*program_, atoms),
      liveness_(*program_, labels_, answer),
      layouts_(2 * program_->code.size() + 2) {}

std::vector<Index> States::held(const State& state) const {
  switch (state.kind) {
    case State::running:
      return liveness_.before(state.instruction).members();
    case State::calling:
      return liveness_.across(state.instruction).members();
    case State::returned:
      return liveness_.results(liveness_.function_of(state.instruction)).members();
    case State::failed:
      return labels_.variables(no_index);
    default:
      return {};
  }
}

const States::Layout& States::make_layout(const State& state, std::atomic<const Layout*>& place) const {
  const std::lock_guard lock(mutex_);
  Layout& fields = made_.emplace_back();
  const Scope scope(*program_, liveness_.function_of(state.instruction));
  for (const Index variable : held(state)) {
    const Declaration& declared = scope[variable];
    for (Index i = 0; i < declared.cells(); ++i)
      fields.push_back({declared.cell + i, declared.type, declared.is_global});
  }
  place = &fields;
  return fields;
}

const States::Layout& States::layout(const State& state) const {
  const bool by_instruction =
      state.kind == State::running || state.kind == State::calling || state.kind == State::returned;
  auto& place = layouts_[by_instruction ? 2 + 2 * state.instruction + (state.kind != State::running)
                                        : state.kind == State::failed];
  const Layout* known = place;
  return known ? *known : make_layout(state, place);
}

void States::pack(const State& state, const Memory& memory, Buffer<Index>& key) const {
  key.clear();
  state.write(key.extend(state.head_size()));
  std::uint64_t pending = 0;
  unsigned filled = 0;
  const auto put = [&](Cell value, unsigned bits) {
    pending |= (value & ((Cell{1} << bits) - 1)) << filled;
    if ((filled += bits) < 32) return;
    key.push_back(static_cast<Index>(pending));
    pending >>= 32;
    filled -= 32;
  };

  for (const Field& field : layout(state)) {
    const Cell value = (field.is_global ? memory.globals : memory.locals)[field.cell];
    put(value, std::min(field.type.bits, 32U));
    if (field.type.bits > 32) put(value >> 32, field.type.bits - 32);
  }
  if (filled > 0) key.push_back(static_cast<Index>(pending));
}

void States::restore(KeyTable::Key key, const Memory& memory) const {
  const State head = State::read(key);
  const Index* next = key.data() + head.head_size();
  std::uint64_t pending = 0;
  unsigned filled = 0;
  const auto take = [&](unsigned bits) {
    if (filled < bits) {
      pending |= std::uint64_t{*next++} << filled;
      filled += 32;
    }
    const Cell value = pending & ((Cell{1} << bits) - 1);
    pending >>= bits;
    filled -= bits;
    return value;
  };

  for (const Field& field : layout(head)) {
    Cell value = take(std::min(field.type.bits, 32U));
    if (field.type.bits > 32) value |= take(field.type.bits - 32) << 32;
    (field.is_global ? memory.globals : memory.locals)[field.cell] = field.type.wrap(value);
  }
}

std::string States::describe(KeyTable::Key key) const {
  const State head = State::read(key);
  const Index function = liveness_.function_of(head.instruction);
  const std::string& name = program_->functions[function].name;
  const std::size_t line = program_->source->place(program_->code[head.instruction].offset).line;

  Frame frame(*program_);
  const Memory memory = frame.cleared(function);
  restore(key, memory);
  const std::string values = memory.describe(held(head));
  const std::string with = values.empty() ? "" : " with " + values;

  switch (head.kind) {
    case State::running:
      return fmt::format("line {} in {}{}", line, name, with);
    case State::calling:
      return fmt::format("the call on line {} in {}{}", line, name, with);
    case State::attempt:
      return fmt::format("an attempt at the query on line {}", line);
    case State::retry:
      return fmt::format("a failed attempt at the query on line {}", line);
    case State::returned:
      return fmt::format("the return from {}{}", name, with);
    case State::failed:
      return "a failed observation";
    case State::spinning:
      return head.link == no_index ? fmt::format("the endless loop on line {}", line) : "the end";
    case State::root:
      return "the start";
    case State::rejected:
      return "a failed observation outside every query";
    default:
      return head.link == no_index ? "the end by a failed observation" : "the end";
  }
}

Memory Frame::cleared(Index function) {
  std::ranges::fill(globals_, 0);
  locals_.assign(program_.functions[function].locals.cells, 0);
  return {Scope(program_, function), globals_.data(), locals_.data()};
}

Memory Frame::copy_of(const Memory& memory) {
  std::copy_n(memory.globals, globals_.size(), globals_.begin());
  locals_.assign(memory.locals, memory.locals + memory.scope.locals->cells);
  return {memory.scope, globals_.data(), locals_.data()};
}

}  // namespace surely::miniprob
