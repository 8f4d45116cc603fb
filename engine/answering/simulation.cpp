// Estimates from random runs.
#include "engine/answering/inquiry.hpp"

namespace surely::engine {

Answer answer(const Simulation& query, const Inquiry& inquiry) {
  const auto& [runs, seed, max_steps, bound, under, counts_waits] = query;
  if (!inquiry.model->has_delays())
    return inquiry.answer_with(
        SimulationResult{query, estimate_termination(inquiry.model->recursive(), runs, seed, max_steps)});

  if (bound) require_time(*bound, "bound");
  const auto& program = inquiry.model->program();
  return inquiry.answer_with(
      SimulationResult{query, simulate(*program, {runs, seed, max_steps, bound, under, counts_waits}), program});
}

}  // namespace surely::engine
