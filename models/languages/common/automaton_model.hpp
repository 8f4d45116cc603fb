// What the models share whose atoms are names, and whose runs end in `done` or `stuck`: automata and schemes.
#pragma once

#include "models/logic/model.hpp"
#include "models/text/declarations.hpp"

namespace surely {

// Which atoms hold where. An atom holds wherever something of its name is current.
struct Labelling {
  std::vector<std::vector<Valuation>> of_name;  // by sort, and then by number
  Valuation done = 0, stuck = 0;

  Valuation at(Index state, Index symbol) const { return of_name[0][state] | of_name[1][symbol]; }
};

class AutomatonModel : public RecursiveModel {
 public:
  Meanings meanings(const std::string& name) const override;
  Simulator simulator(const std::vector<Atom>& atoms) const override;

 protected:
  Labelling label(const std::vector<Atom>& atoms) const;

  // The names that atoms may have, such as the states and the stack symbols.
  virtual std::vector<const Names*> sorts() const = 0;
  // With a labelling, the run has a trace, without the letter that repeats after its end.
  virtual Run run(const Labelling* labelling, Random& random, std::size_t max_steps) const = 0;
};

}  // namespace surely
