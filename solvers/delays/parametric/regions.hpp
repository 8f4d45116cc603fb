// The regions of a parametric program with delays: where each scheduler is optimal, or where a threshold is met.
// Overlapping boxes cover the ranges, each with its few contenders, and only the polynomials that separate those
// within their box are projected. Near any point of a cell the optimum is then one contender's function, so it is
// analytic on the cell, and a contender that is optimal at the sample is optimal throughout.
#pragma once

#include <memory>
#include <vector>

#include "models/forms/decisions/valuation.hpp"
#include "solvers/delays/parametric/envelope.hpp"
#include "support/idioms.hpp"

namespace surely::delays {

class DelayRegions : Pinned {
 public:
  struct Query {
    Rational bound;
    Adversary adversary = {};
    std::optional<Threshold> threshold = {};  // with one, the answers are yes and no
  };

  // If a run can fail an observation, the graph must count waits, so that some run is accepted at every point.
  DelayRegions(ParametricGraph model, const Query& query);

  const regions::Problem& problem() const { return problem_; }  // it refers to this object

  // Of an answer from regions::answer::first_own on. Two answers never have the same conditional probability.
  const Prospect& outcome(regions::Label answer) const;
  Scheduler scheduler(regions::Label answer) const;
  Conditional value(regions::Label answer, const regions::Point& point) const;

  regions::Label optimal_at(const regions::Point& point);  // which must be valid

 private:
  struct Patch {
    regions::Box core, box;  // the second is a little larger
    std::vector<Contender> contenders;
  };

  regions::Box enlarged(const regions::Box& core) const;
  std::vector<Polynomial> separating_polynomials(double work_limit);
  std::vector<Index> separating_factors(const std::vector<Contender>& contenders, regions::BoxBounds& bounds);
  bool changes_sign_at_corners(Index polynomial, const regions::Box& box);
  const Patch& patch_of(const regions::Sample& sample) const;
  std::vector<regions::Label> answers_at(const regions::Sample& sample);
  std::optional<regions::Label> answer_on(const regions::Box& box);
  regions::Label answer_of(Index strategy);
  Index margin(Index strategy);  // how far it is on the far side of the threshold from what the optimum seeks
  bool meets_threshold(int least_margin) const;

  Query query_;
  ParametricArena arena_;
  regions::Catalogue catalogue_;
  std::unique_ptr<Envelope> envelope_;
  regions::Problem problem_;
  std::vector<Patch> patches_;
  std::map<Index, regions::Label> answers_;
  std::vector<Index> representatives_;  // a strategy for each own answer
  std::map<Index, Index> margins_;
};

}  // namespace surely::delays
