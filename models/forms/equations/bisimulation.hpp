// Numbers equations so that those of one shape get one number.
//
// Equations are given one strongly connected component at a time, bottom up. Two get the same number only if they are
// bisimilar: their terms agree, up to unknowns of the same number. Then each iterate from zero agrees on them, and so
// does the least solution.
#pragma once

#include <span>
#include <vector>

#include "models/forms/equations/system.hpp"
#include "support/key_table.hpp"

namespace surely {

// What stays of the time when terms are added up. For the distribution, only terms of equal time are.
enum class TimeKept { mean, distribution };

class Bisimulation {
 public:
  static constexpr Index inner = Index{1} << 31;  // `inner + i` names equation i of the component being added
  static constexpr slong max_bits = 256;          // coefficients are combined only while they stay this small

  struct Row {
    Index label = 0;  // rows with different labels differ
    std::vector<Term> terms;
  };

  // With `commutes`, both factors of a term are numbers of this table, and number 0 is `one`. Otherwise only the right.
  Bisimulation(Coefficients& coefficients, bool commutes, TimeKept kept);

  void normalise(std::vector<Term>& terms);  // sorts them, and adds up those that differ only in weight and time
  std::span<const Index> add(std::span<const Row> component);  // of normalised rows; valid until the next call
  void keep(const Row& row);  // as it is, under the next number, which no other row gets

  const Rows<Term>& terms() const { return terms_; }
  Index label(Index number) const { return labels_[number]; }

 private:
  Index sum(Index first, Index second);
  Row renamed(const Row& row, const std::vector<Index>& names);
  std::vector<Index> classes_of(std::span<const Row> component);
  KeyTable::Entry look_up(std::span<const Row> component);
  void append(std::span<const Row> component);

  Coefficients& coefficients_;
  const bool commutes_;
  const TimeKept kept_;
  KeyTable components_;
  Rows<Index> numbers_;  // of the equations of each component seen
  Rows<Term> terms_;
  std::vector<Index> labels_, key_;
  KeyTable summands_;
  std::vector<Index> sums_;
};

}  // namespace surely
