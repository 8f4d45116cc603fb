// A model with free parameters, as `regions` needs it from either kind of model.
#pragma once

#include "engine/answering/inquiry.hpp"
#include "solvers/regions/decomposition.hpp"

namespace surely::engine {

struct Parametric {
  regions::Problem problem;
  std::shared_ptr<const delays::Program> program = {};

  // Fills in the probability, and the scheduler if there is one, at a valid point whose answer is known.
  std::function<void(RegionsResult::At& at, regions::Label answer, int digits, bool exact)> evaluate = {};
  std::function<RegionsResult::Optimum(regions::Label)> optimum = {};  // from regions::answer::first_own on
};

Parametric parametric_of(const Regions& query, const Inquiry& inquiry);

}  // namespace surely::engine
