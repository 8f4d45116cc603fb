#include "models/logic/estimate.hpp"

#include "support/progress.hpp"

namespace surely {

Estimate estimate_termination(const RecursiveModel& model, std::size_t runs, std::uint64_t seed,
                              std::size_t max_steps) {
  const Phase phase("simulate");
  const Simulator simulator = model.simulator({});
  Random random(seed);
  Estimate result;
  for (; result.runs < runs; ++result.runs) {
    note_progress(result.runs);
    const Run run = simulator(random, max_steps);
    if (run.end == Run::End::stuck || run.end == Run::End::cut_short) {
      ++(run.end == Run::End::stuck ? result.stuck : result.cut_short);
      continue;
    }
    ++result.terminated;
    result.rejected += run.end == Run::End::rejected;
    result.total_time += run.time;
    result.total_squared_time += run.time * run.time;
  }
  return result;
}

}  // namespace surely
