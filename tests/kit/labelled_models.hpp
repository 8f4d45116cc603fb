// Random models whose runs have labels and frames. They need not terminate.
#pragma once

#include "tests/kit/formulas.hpp"

namespace surely::testing {

struct LabelledModel {
  std::string text;
  std::vector<std::string> atoms;
};

LabelledModel random_labelled_program(Random& random);  // with queries, failing observations, loops and recursion
LabelledModel random_pvpa(Random& random);
LabelledModel random_popa(Random& random, bool own_matrix);

}  // namespace surely::testing
