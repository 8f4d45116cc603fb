// A program over unbounded data, as a chain: all of it, or a finite part whose rim stands for the rest.
#pragma once

#include "algebra/expr.hpp"
#include "models/forms/affine/program.hpp"
#include "models/forms/chains/chain.hpp"

namespace surely {

// Why an answer about infinitely many states holds, in the program's own variables.
struct Argument {
  std::string name;
  std::vector<std::pair<std::string, Expr>> terms = {};  // each with where it applies, if not everywhere
  bool is_partial = false;                               // the numbers come from a finite part
};

// A scheduler without a clock. At a choice, the first rule whose state fits decides. An empty state fits always.
struct Strategy {
  struct Rule {
    Place place;
    std::string state;
    bool takes_right;
  };
  bool is_angelic = false;
  std::vector<Rule> rules = {};
  bool is_partial = false;  // it is for a finite part, and attains one end of each enclosure
};

struct Unfolding {
  // For termination the ends are the exits of the start. For a posterior they are steps in its frame, and no edge
  // takes time: its steps are instead what it adds to the value of an open end.
  struct End {
    Node node;
    bool rejected = false;
    Integer value = 0;
    bool is_open = false;  // it stands for this value and for greater ones
  };
  // A step in the start's frame, without edges.
  struct Rim {
    Node node;
    std::optional<AffineState> state = {};
  };

  std::shared_ptr<const Chain> chain;
  std::vector<End> ends = {};  // with a rim, the first returns and the second is rejected, even if no run comes there
  std::vector<Rim> rim = {};
  std::shared_ptr<const AffineProgram> abstraction = {};  // of the whole program, if it has a rim and no recursion

  Index outcomes = 0;  // of a posterior: how many to list, if there are open ends
  bool has_costs = false, has_choices = false, observes = false;
  bool has_mean = true;    // the steps make up all that an open end leaves out
  Argument argument = {};  // with a rim: why it may stay undecided
  std::function<std::string(Node)> describe_values = {};

  bool has_one_exit_for_each_call() const;
};

// Where a rim node leads: with this coefficient to that end. What is left of its weight never terminates.
struct Closure {
  Coefficient coefficient;
  std::size_t end = 0;
};
Unfolding closed(const Unfolding& unfolding, const std::function<Closure(const Unfolding::Rim&)>& closure);

// Without choices. Of the values below every open end, the least are listed.
Equations equations_of(const Unfolding& unfolding);

// What a language with unbounded data offers. Work is counted, so a checker that asks the same gets the same.
class Unfolder {
 public:
  static constexpr std::size_t max_work = std::size_t{1} << 24, max_reach = std::size_t{1} << 20;
  static constexpr Index max_outcomes = 100'000;

  struct Aim {
    std::shared_ptr<Source> expression = {};  // of a posterior; null for termination
    Index outcomes = 20;
  };

  virtual ~Unfolder() = default;
  // Nothing if it takes more work. With choices, each call has one exit. More work gives the same result,
  // so what was tried in vain can be left out.
  virtual std::optional<Unfolding> whole(const Aim& aim, std::size_t work, std::size_t tried = 0) const = 0;
  // About that many nodes, without calls.
  virtual Unfolding truncated(const Aim& aim, std::size_t reach) const = 0;
};

}  // namespace surely
