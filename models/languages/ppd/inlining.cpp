#include "models/languages/ppd/inlining.hpp"

#include <algorithm>

namespace surely::delays {
namespace {

using Kind = Instruction::Kind;

// Whether nothing follows the call but handing its result on.
bool is_tail_call(const Program& program, const Procedure& procedure, Index call) {
  Index holder = procedure.result;
  for (Index position = call + 1;; ++position) {
    while (program.code[position].kind == Kind::jump) position = program.code[position].target;
    const Instruction& next = program.code[position];
    if (next.kind == Kind::leave) return holder == procedure.result;
    if (next.kind == Kind::wait) continue;

    const bool hands_on =
        next.kind == Kind::assign && next.is_free && next.expression.code.size() == 1 && next.expression.reads(holder);
    if (!hands_on || (!program.types[next.operand].is_local && next.operand != procedure.result)) return false;
    holder = next.operand;
  }
}

class Inliner {
 public:
  Inliner(const Program& program, const std::vector<Procedure>& procedures)
      : old_(program.code), procedures_(procedures), is_inlined_(procedures.size()) {
    Graph calls;
    for (const Procedure& procedure : procedures) {
      for (Index position = procedure.begin; position < procedure.end; ++position) {
        if (old_[position].kind == Kind::call) calls.push(old_[position].operand);
      }
      calls.close_row();
    }

    // Bottom up, so that the length of each callee is known.
    std::vector<std::size_t> lengths(procedures.size());
    const Components components = strong_components(calls);
    for (const Index index : components.members.items()) {
      constexpr std::size_t longest = 2000;
      lengths[index] = procedures[index].end - procedures[index].begin;
      for (const Index callee : calls[index]) lengths[index] += is_inlined_[callee] ? lengths[callee] : 0;
      is_inlined_[index] = components.members[components.of[index]].size() == 1 &&
                           std::ranges::count(calls[index], index) == 0 && lengths[index] <= longest;
    }
  }

  void rewrite(Program& program, Index main) {
    copy(main, static_cast<Index>(old_.size()), no_index);
    program.first_procedure = here();

    // The code grows as it is read, by the procedures that it calls.
    std::vector<Index> entries(procedures_.size(), no_index);
    for (Index position = 0; position < here(); ++position) {
      if (code_[position].kind != Kind::call) continue;
      const Index callee = code_[position].operand;
      if (entries[callee] == no_index) {
        entries[callee] = here();
        copy(procedures_[callee].begin, procedures_[callee].end, no_index);
      }
      code_[position].target = entries[callee];
    }
    program.code = std::move(code_);
    program.sites = std::move(sites_);
  }

 private:
  Index here() const { return static_cast<Index>(code_.size()); }

  void copy(Index begin, Index end, Index site) {
    constexpr Index most_instructions = 1'000'000;
    std::vector<Index> moved_to, jumps;
    for (Index position = begin; position < end; ++position) {
      Instruction instruction = old_[position];
      moved_to.push_back(here());
      if (instruction.kind == Kind::call && is_inlined_[instruction.operand] && here() < most_instructions) {
        sites_.push_back({instruction.offset, site});
        copy(procedures_[instruction.operand].begin, procedures_[instruction.operand].end - 1, sites_.size() - 1);
        continue;
      }
      instruction.site = site;
      if (instruction.has_target()) jumps.push_back(here());
      code_.push_back(std::move(instruction));
    }

    moved_to.push_back(here());
    for (const Index jump : jumps) code_[jump].target = moved_to[code_[jump].target - begin];
  }

  const std::vector<Instruction>& old_;
  const std::vector<Procedure>& procedures_;
  std::vector<bool> is_inlined_;
  std::vector<Instruction> code_;
  std::vector<CallSite> sites_;
};

}  // namespace

void inline_procedures(Program& program, const std::vector<Procedure>& procedures, Index main) {
  std::vector<Index> tail_calls;
  for (Index index = 0; index < procedures.size(); ++index) {
    for (Index position = procedures[index].begin; position < procedures[index].end; ++position) {
      const Instruction& call = program.code[position];
      if (call.kind == Kind::call && call.operand == index && is_tail_call(program, procedures[index], position))
        tail_calls.push_back(position);
    }
  }
  for (const Index position : tail_calls) {
    Instruction& call = program.code[position];
    call = {Kind::jump, call.offset, 0, procedures[call.operand].begin};
  }
  Inliner(program, procedures).rewrite(program, main);
}

}  // namespace surely::delays
