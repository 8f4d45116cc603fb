// The nodes of a program's chain, numbered as they are found, and what each is in the words of the source.
#pragma once

#include "models/forms/chains/chain.hpp"
#include "models/languages/ppd/dependence.hpp"

namespace surely::delays {

// A state. With a direction it is a ray of states, values + n * direction, where n is the height of the stack.
struct Ray {
  Index instruction = 0;
  Values values;
  Values direction = {};
  Index side = 0;          // of a ray: 2 * variable + 1 if it falls, as the last loop head found it
  Node caller = no_index;  // where calls are unfolded: the state at the call

  bool is_point() const { return direction.empty(); }
  void move(const Integer& levels);
};

class States {
 public:
  enum class Tag : Index {
    state,
    pop,     // an exit: the counter falls by `number`, and the run goes on in `state`
    escape,  // an exit through every frame, to `node`. Each unit of the counter pays the coefficient `flags`
    toll,    // pays that for one unit, on the way to the exit `node`
    push,    // a call: the counter rises by `number`, and the run goes on in `node`. With `flags`, by halves
    enter,   // the call at the bottom of a counter, which starts at `number`
    end,     // with the value `number`
    done     // the one exit of a posterior
  };
  enum Ending : Index { rejected = 1, open = 2 };  // the flags of an end

  struct Meaning {
    Tag tag;
    Integer number = 0;
    Node node = no_index;
    Index flags = 0;
    Ray state = {};
  };

  States(std::shared_ptr<const Program> of, std::shared_ptr<const Relevance> relevant,
         std::optional<Symmetry> symmetric);

  const std::shared_ptr<const Program> program;
  const std::shared_ptr<const Relevance> relevance;
  const std::optional<Symmetry> symmetry;

  Node number(const Meaning& meaning);  // it keeps only the variables that matter
  Meaning meaning(Node node) const;
  Index size() const { return keys_.size(); }
  std::size_t long_words() const { return long_words_; }  // what the large integers take

  Expr name_of(Index instruction, Index variable) const;  // the form that it stands for
  std::string describe(Node node) const;
  std::string describe_values(Ray state) const;  // they tell it from every other state at its place in the text

 private:
  std::string describe_frame(const Ray& state, bool only_locals) const;
  std::string call_at(Offset offset, const std::string& before) const;
  Index word_of(const Integer& value);
  Integer value_of(Index word) const;

  KeyTable keys_;
  std::vector<Index> key_;
  std::map<Integer, Index> long_numbers_;
  std::vector<const Integer*> longs_;
  std::size_t long_words_ = 0;
  std::vector<bool> is_assigned_;
};

}  // namespace surely::delays
