// Schedulers that see only how many choices came before.
#pragma once

#include <vector>

#include "models/forms/decisions/scheduler.hpp"
#include "solvers/delays/policy.hpp"

namespace surely::delays {

struct WordOutcome {
  Word word;
  Mass mass;  // on the endings
};

// The word that makes the objective least, by branch and bound: no word does better from a frontier than the best
// scheduler of the class `history`. The problem is NP-hard, so the search can be exponential.
WordOutcome optimal_word(const Arena& arena, Objective& objective);

// A fully acted word with the columns of Xu and Deng's Tables 3 and 4.
struct WordRow {
  struct Paths {
    Integer count;
    Rational probability;  // waiting times aside
  };
  Word word;
  Paths ending, violating;
  Conditional value;
};

constexpr std::size_t max_listed_words = 20'000;

// Every fully acted word, in alphabetical order. The arena must not be reduced.
std::vector<WordRow> word_table(const EndingValues& valuation);

// An arena with the same endings whose `history` schedulers are the words of the given one: it has a choice for each
// frontier that a word can reach. The weights of its draws need not sum to 1, so it must not be reduced.
Arena unfold_words(const Arena& arena);
Word word_of(const Arena& unfolded, const Decisions& decisions);

}  // namespace surely::delays
