// A deterministic automaton that pushes and pops with the frames of a chain, and its product with that chain.
#pragma once

#include "models/forms/chains/explorer.hpp"
#include "models/logic/model.hpp"

namespace surely {

// Its stack is the chain's own: a call remembers the state in which it was made.
class FrameMonitor {
 public:
  virtual ~FrameMonitor() = default;

  virtual Index initial() = 0;
  // After a letter that closes or unwinds a frame, the state is only what that frame hands to `resume`.
  virtual Monitor::Step read(Index state, Letter letter) = 0;
  // The state after a whole frame, which was opened in the state `before` by a letter with these atoms.
  virtual Index resume(Index before, Valuation opening, Index handed) = 0;

  virtual bool accepts(const Marks& recurring) const = 0;
  virtual bool steps_only() const = 0;  // marks within a frame that ends do not count
};

// One that pays no heed to frames.
std::unique_ptr<FrameMonitor> ignoring_frames(std::unique_ptr<Monitor> monitor);

struct ProductChain {
  Chain chain;                // the same runs, with the monitor's marks on the nodes
  std::vector<Node> origins;  // the node of the given chain that each node refines
};

ProductChain product_chain(std::shared_ptr<const Chain> chain, FrameMonitor& monitor, Allowance allowance = {});

}  // namespace surely
