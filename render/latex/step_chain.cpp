// The step chain of a small temporal proof, state by state.
#include <fmt/core.h>

#include <set>

#include "render/latex/parts.hpp"

namespace surely::render::tex {
namespace {

constexpr const char* typed_introduction =
    "The positions that a run never returns from form a finite Markov chain. The type of a position lists the true "
    "subformulas that earlier positions can ask about, and follows from its label and the types after it. The states "
    "below pair each such position with the types that it has with positive probability. Almost every run ends among "
    "the recurrent states, where each until that holds is also fulfilled; the other states follow by going backwards.";

constexpr const char* product_introduction =
    "In the product with the automaton, the positions that a run never returns from form the finite Markov chain "
    "below. "
    "Almost every run ends in a bottom component and takes each of its moves infinitely often, which decides "
    "acceptance.";

std::string row_of(const Account& account, Index index, const Equations& measured) {
  const Account::State& state = account.states[index];
  Texts successors;
  for (const Index next : std::set<Index>(state.successors.begin(), state.successors.end()))
    successors.push_back(fmt::format("s_{{{}}}", next));
  std::string remark = account.is_typed ? fmt::format("position {}, of type [{}]", state.position, state.truth)
                                        : measured.describe_position(state.position);
  if (state.is_start) remark += "; at the start";
  if (state.is_recurrent)
    remark += account.is_typed ? "; recurrent" : state.holds ? "; bottom, accepting" : "; bottom, rejecting";
  return fmt::format("\\par\\noindent\\hangindent=5em\\quad State $s_{{{}}}$ ({}) moves to ${}$.\\par\n", index,
                     text(remark), joined(successors, ",\\allowbreak "));
}

}  // namespace

std::string step_chain_part(const Account& account, const Equations& measured) {
  std::string rows;
  Texts holding;
  Texts failing;
  for (Index index = 0; index < account.states.size(); ++index) {
    const Account::State& state = account.states[index];
    rows += row_of(account, index, measured);
    if (account.is_typed ? state.is_start : state.is_recurrent)
      (state.holds ? holding : failing).push_back(fmt::format("$s_{{{}}}$", index));
  }
  const auto where = [](const Texts& states) { return states.empty() ? "nowhere" : "in " + listed(states); };
  return fmt::format(
      "{}\\par\\smallskip\n{}\\smallskip\\noindent {} the property holds {} and fails {}. So $P {} 0$ and $P {} 1$.",
      account.is_typed ? typed_introduction : product_introduction, rows,
      account.is_typed ? "At the start" : "In the bottom components", where(holding), where(failing),
      holding.empty() ? "=" : ">", failing.empty() ? "=" : "<");
}

}  // namespace surely::render::tex
