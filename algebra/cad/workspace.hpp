// What the steps of one decomposition share: a limit on their work, and subresultants that many cells need again.
// Work is estimated from sizes and never from a clock, so a limit strikes alike on every machine and at
// every thread count.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "algebra/polynomial.hpp"

namespace surely::cad {

// Ten million units of work take very roughly a second.
constexpr double default_work_limit = 2e9;
constexpr double work_worth_threads = 5e4;

class Workspace {
 public:
  explicit Workspace(double work_limit);

  void spend(double work);  // throws LimitReached once it is used up
  void spend_on_resultant(const Polynomial& a, const Polynomial& b, Variable variable);
  void count_cells(std::size_t count);
  double spent() const { return spent_; }
  std::size_t cells() const { return cells_; }

  // The first index below the count whose step gives true, or else the count.
  // The first steps are given this workspace. Once they prove dear it is divided, whatever the thread count: each
  // later step gets a part of its own, may run beside the others, and must change nothing that they use. Parts are
  // charged in order, up to the step that is found, so neither the result nor the work depends on timing.
  using Step = std::function<bool(std::size_t index, Workspace& workspace)>;
  std::size_t find_first(std::size_t count, const Step& step);
  bool is_divided() const { return is_divided_; }

  // `b`, then the subresultants of a and b whose principal coefficient is not zero, by falling degree.
  // The degree of b must be positive and at most a's.
  std::vector<Polynomial> subresultants(const Polynomial& a, const Polynomial& b, Variable variable);

 private:
  class Chains;
  class Division;

  double limit_;
  double spent_ = 0;
  std::size_t cells_ = 0;
  std::shared_ptr<Chains> chains_;      // one for the whole and its parts
  std::map<std::size_t, double> paid_;  // the work charged for chains, by hash
  bool is_divided_ = false;
  const Division* division_ = nullptr;  // of a part, with the index of its step
  std::size_t index_ = 0;
};

Polynomial leading_coefficient(const Polynomial& polynomial, Variable variable);

// lc(b)^(deg a - deg b + 1) * a = quotient * b + remainder
struct PseudoDivision {
  Polynomial quotient, remainder;
};
PseudoDivision pseudo_divide(const Polynomial& a, const Polynomial& b, Variable variable, bool with_quotient);

}  // namespace surely::cad
