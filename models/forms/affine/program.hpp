// A probabilistic program over integers, reduced to what linear reasoning can use. A state is a location and the values
// of the wide variables. Runs start at location 0, with any values.
//
// Forms may also read *unknowns*: further integers, numbered after the variables, that stand for whatever is not
// affine. In each round an adversary picks a case of the location, and unknowns that satisfy its guard; then an outcome
// is drawn. This over-approximates a program if each of its rounds, under any scheduler, is a mixture of such picks.
#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "models/forms/affine/form.hpp"

namespace surely {

struct AffineOutcome {
  static constexpr Index end = no_index, error = no_index - 1;

  Rational probability;                 // positive; those of a case sum to 1
  Index target = end;                   // a location, `end` or `error`
  std::vector<AffineForm> update = {};  // on the way to a location: an integral form for each variable
  Index steps = 0;
  AffineForm cost = {};  // the true cost is never negative

  bool goes_on() const { return target < error; }
};

struct AffineCase {
  Index source = 0;
  Inequalities guard;
  std::vector<AffineOutcome> outcomes;
  Index branches = 0;  // has bit 2k if it takes the left of the program's choice k, and the next bit if the right

  bool reaches(Index target) const {
    return std::ranges::find(outcomes, target, &AffineOutcome::target) != outcomes.end();
  }
  // The expected steps, where a round that takes no time counts as one step: such rounds must come to an end too.
  Rational duration() const {
    Rational sum;
    for (const AffineOutcome& outcome : outcomes) sum += outcome.probability * std::max<slong>(outcome.steps, 1);
    return sum;
  }
};

struct AffineProgram {
  static constexpr Index most_choices = 4;  // the branches of further ones are not told apart

  std::vector<std::string> variables;
  Index unknowns = 0;                  // the most that a case has
  std::vector<std::string> locations;  // a description of each
  std::vector<AffineCase> cases;
  // A superset of the values that the query can have at a normal end, if it is concrete there.
  std::optional<std::set<Integer>> outcomes;
};

struct AffineState {
  Index location = 0;
  std::vector<Integer> values;
};

}  // namespace surely
