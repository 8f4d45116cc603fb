// The method of Xu and Deng as it stands, for comparison: every path of a program with delays, none merged, each
// with its own convolution of waits. Also small random programs to try it on.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "models/forms/decisions/scheduler.hpp"
#include "models/forms/decisions/valuation.hpp"
#include "models/languages/ppd/program.hpp"

namespace surely::testing {

// The distribution function of a sum of exponential waits, by one integration for each.
ExpPolynomial convolution(const std::vector<Rational>& rates);

class PathTree {
 public:
  PathTree(const delays::Program& program, const Rational& running_bound, const Rational& bound);
  PathTree(const delays::Program& program, const Rational& bound) : PathTree(program, bound, bound) {}

  std::size_t size() const { return nodes_.size(); }
  std::map<std::string, delays::Conditional> words() const;  // all that are fully acted
  delays::Conditional optimum(const delays::Adversary& adversary) const;

 private:
  struct Node {
    bool is_choice = false;
    std::vector<std::size_t> children = {};
    delays::Conditional value = {};  // of a leaf, times the probability of its path
  };
  struct Run;

  std::size_t grow(Run run);
  std::vector<delays::Conditional> outcomes(std::size_t node, int direction) const;
  bool follow(std::size_t node, std::string_view word, delays::Conditional& sum) const;

  const delays::Program& program_;
  Rational running_bound_, bound_;
  std::vector<Node> nodes_;
  std::size_t root_ = 0;
  mutable std::map<std::vector<Rational>, ExpPolynomial> laws_;
};

// Given names of parameters in (0, 1), some of its probabilities use them.
std::string random_delay_program(unsigned seed, const std::vector<std::string>& parameters = {});

}  // namespace surely::testing
