// Copies an arena so that nodes with the same future become one, and drops those from which no run can end in time.
// Most ties between two branches become an equality of nodes, which no arithmetic then has to prove.
#pragma once

#include <optional>

#include "models/forms/decisions/arena.hpp"
#include "support/key_table.hpp"

namespace surely::delays {

// The copies share one arena, which has the endings and the weights of the original. Its draws lose their edges to
// Arena::late, so it must not be merged again.
class Merger {
 public:
  using Image = std::vector<Index>;  // the copy of each node of the original

  // With a bound, endings that cannot meet it count as late.
  Merger(const Arena& original, const std::optional<Rational>& bound);

  Arena arena;

  // For words, a choice between like branches stays unless no choice follows, because it uses up a letter.
  Image add_with_choices(bool for_words);
  Image add_under(const Decisions& decisions);

 private:
  template <class Copy>
  Image add(const Copy& copy);
  Index merged(Index node, const Image& image, bool for_words);

  const Arena& original_;
  Image leaves_;
  KeyTable rows_;
  std::vector<Edge> row_;
  std::vector<Index> key_;
};

}  // namespace surely::delays
