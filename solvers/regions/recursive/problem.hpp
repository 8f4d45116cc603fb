// The regions of a recursive model, as a problem for the decomposition.
//
// The signs of the weights split the parameters into strata. On each the model has one graph, and is loaded and solved
// on its own: by the ordinary solver if the stratum is a few rational points, and otherwise symbolically.
#pragma once

#include "models/logic/model.hpp"
#include "solvers/regions/decomposition.hpp"
#include "solvers/regions/recursive/symbolic.hpp"
#include "solvers/termination/termination.hpp"

namespace surely::regions {

class ParametricModel {
 public:
  using Translation = std::function<Equations(const Settings&)>;  // reads the model, and gives its equations

  // The ranges free these names. Parameters that the file declares without a value follow them.
  ParametricModel(Translation translate, std::map<std::string, Rational> fixed, std::vector<ParameterRange> ranges);

  const Parameters& parameters() const { return *settings_.free; }
  const Equations& equations() const { return equations_; }  // with every symbol present
  Equations equations_without(const std::vector<bool>& vanishing) const;

  TerminationAnswer solve_at(const Point& point, const TerminationQuestion& question) const;  // a valid point

 private:
  Translation translate_;
  Settings settings_;
  Equations equations_;
};

Problem problem_of(std::shared_ptr<const ParametricModel> model, const Property& property);

}  // namespace surely::regions
