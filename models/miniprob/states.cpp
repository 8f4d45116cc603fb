#include "models/miniprob/states.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::miniprob {
namespace {

constexpr unsigned kind_bits = 4;

// The words of a key before the variables. Most nodes are running, and need only the first.
std::size_t head_size(State::Kind kind) { return kind == State::running ? 1 : kind == State::attempt ? 4 : 3; }

}  // namespace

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

const std::vector<States::Field>& States::layout(const State& state) {
  const bool by_instruction =
      state.kind == State::running || state.kind == State::calling || state.kind == State::returned;
  auto& fields = layouts_[by_instruction ? 2 + 2 * state.instruction + (state.kind != State::running)
                                         : state.kind == State::failed];
  if (fields) return *fields;
  fields.emplace();
  const Scope scope(*program_, liveness_.function_of(state.instruction));
  for (const Index variable : held(state)) {
    const Declaration& declared = scope[variable];
    for (Index i = 0; i < declared.cells(); ++i)
      fields->push_back({declared.cell + i, declared.type, declared.is_global});
  }
  return *fields;
}

Node States::intern(const State& state, const Memory& memory) {
  key_ = {state.instruction << kind_bits | state.kind, state.word, state.link, state.second};
  key_.resize(head_size(state.kind));
  std::uint64_t pending = 0;
  unsigned filled = 0;
  const auto put = [&](Cell value, unsigned bits) {
    pending |= (value & ((Cell{1} << bits) - 1)) << filled;
    if ((filled += bits) < 32) return;
    key_.push_back(static_cast<Index>(pending));
    pending >>= 32;
    filled -= 32;
  };
  for (const Field& field : layout(state)) {
    const Cell value = (field.is_global ? memory.globals : memory.locals)[field.cell];
    put(value, std::min(field.type.bits, 32U));
    if (field.type.bits > 32) put(value >> 32, field.type.bits - 32);
  }
  if (filled > 0) key_.push_back(static_cast<Index>(pending));
  return table_.insert(key_).index;
}

State States::state(Node node) const {
  const KeyTable::Key key = table_[node];
  State state{static_cast<State::Kind>(key[0] & ((1 << kind_bits) - 1)), key[0] >> kind_bits};
  if (state.kind == State::running) return state;
  return {state.kind, state.instruction, key[1], key[2], state.kind == State::attempt ? key[3] : Words::empty};
}

void States::restore(Node node, const Memory& memory) {
  const State head = state(node);
  const Index* next = table_[node].data() + head_size(head.kind);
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

std::string States::describe(Node node) {
  const State head = state(node);
  const Index function = liveness_.function_of(head.instruction);
  const std::string& name = program_->functions[function].name;
  const std::size_t line = program_->source->place(program_->code[head.instruction].offset).line;
  Frame frame(*program_);
  const Memory memory = frame.cleared(function);
  restore(node, memory);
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
