// Every word's probability as a polynomial. On a box, a word is dropped if another is at least as good throughout.
#include <algorithm>
#include <set>

#include "solvers/delays/parametric/envelope.hpp"
#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

using regions::Box;
using regions::BoxBounds;

class WordEnvelope : public Envelope {
 public:
  WordEnvelope(const ParametricArena& source, regions::Catalogue& catalogue)
      : source_(source), arena_(source.arena()), catalogue_(catalogue) {
    enumerate();
    record_size("distinct words", words_.size());
  }

  std::optional<std::vector<Contender>> contenders(const Box& box, std::size_t most) override {
    BoxBounds bounds(catalogue_, box);
    std::vector<Index> kept;
    for (const Index word : best_first(bounds)) {
      const auto beats = [&](Index a, Index b) { return (bounds.signs(gap(a, b)) & cad::positive) == 0; };
      if (std::ranges::any_of(kept, [&](Index other) { return beats(other, word); })) continue;
      std::erase_if(kept, [&](Index other) { return beats(word, other); });
      kept.push_back(word);
      if (kept.size() > most) return {};
    }

    std::vector<Contender> result;
    for (const Index word : kept) {
      result.push_back({word, {}});
      for (const Index other : kept) {
        if (other != word)
          result.back().conditions.push_back(
              {gap(std::min(word, other), std::max(word, other)), word < other ? -1 : 1});
      }
    }
    return result;
  }

  const Prospect& outcome(Index strategy) const override { return words_[strategy].outcome; }
  Scheduler scheduler(Index strategy) const override { return fully_acted(source_.graph.arena, words_[strategy].word); }

 private:
  struct Prefix {
    Word word;
    Prospect outcome;
    std::map<Index, Polynomial> choosing;
  };
  struct Entry {
    Word word;
    Prospect outcome;
    Index ended, accepted;  // in the catalogue
  };

  // Moves the mass on to the endings and to the next choices.
  void settle(Prefix& prefix, std::map<Index, Polynomial> moving) {
    prefix.choosing.clear();
    while (!moving.empty()) {
      auto entry = moving.extract(std::prev(moving.end()));
      const Index node = entry.key();
      if (node < arena_.first_inner()) {
        prefix.outcome.add(entry.mapped(), source_.leaves[node]);
      } else if (arena_.is_choice[node]) {
        prefix.choosing.insert(std::move(entry));
      } else {
        for (const Edge& edge : arena_.edges[node])
          moving[edge.target] += entry.mapped() * source_.weights[edge.weight];
      }
    }
    budget_.spend(prefix.outcome, catalogue_);
  }

  void enumerate() {
    const Phase phase("listing words");
    std::set<std::pair<Index, Index>> seen;
    std::vector<Prefix> stack(1);
    settle(stack.back(), {{arena_.start, 1}});
    while (!stack.empty()) {
      const Prefix prefix = take_last(stack);
      if (prefix.choosing.empty()) {
        const Index ended = catalogue_.add(prefix.outcome.ended), accepted = catalogue_.add(prefix.outcome.accepted());
        if (seen.emplace(ended, accepted).second) words_.push_back({prefix.word, prefix.outcome, ended, accepted});
        continue;
      }
      const auto is_idle = [&](const auto& entry) {
        return arena_.branch(entry.first, false) == arena_.branch(entry.first, true);
      };
      for (const char letter : std::string_view(std::ranges::all_of(prefix.choosing, is_idle) ? "L" : "RL")) {
        std::map<Index, Polynomial> moving;
        for (const auto& [node, mass] : prefix.choosing) moving[arena_.branch(node, letter == 'R')] += mass;
        settle(stack.emplace_back(Prefix{prefix.word + letter, prefix.outcome, {}}), std::move(moving));
      }
    }
  }

  // By their rough values at the centre, so that most words meet one that beats them at once.
  std::vector<Index> best_first(BoxBounds& bounds) const {
    std::vector<std::pair<double, Index>> ranked;
    for (Index word = 0; word < words_.size(); ++word) {
      const Ball value = bounds.at_centre(words_[word].ended) / bounds.at_centre(words_[word].accepted);
      ranked.emplace_back(arb_is_finite(value.get()) ? value.approximate() * source_.adversary.direction() : 0, word);
    }
    std::ranges::sort(ranked);
    return mapped(ranked, &std::pair<double, Index>::second);
  }

  // Positive where the second is better.
  Index gap(Index first, Index second) {
    const auto compare = [&] { return excess(outcome(first), outcome(second)) * source_.adversary.direction(); };
    return memoised(gaps_, {first, second}, [&] { return catalogue_.add(compare()); });
  }

  const ParametricArena& source_;
  const Arena& arena_;
  regions::Catalogue& catalogue_;
  std::vector<Entry> words_;
  TermBudget budget_;
  std::map<std::pair<Index, Index>, Index> gaps_;
};

}  // namespace

std::unique_ptr<Envelope> word_envelope(const ParametricArena& arena, regions::Catalogue& catalogue) {
  return std::make_unique<WordEnvelope>(arena, catalogue);
}

}  // namespace surely::delays
