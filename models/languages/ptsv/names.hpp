// The names of one sort, numbered as they appear, and the atoms of temporal properties that speak of them.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "models/logic/model.hpp"

namespace surely::ptsv {

class Names {
 public:
  Index intern(const std::string& name);
  Index find(const std::string& name) const;  // no_index if it is absent
  const std::string& operator[](Index index) const { return names_[index]; }
  const std::vector<std::string>& all() const { return names_; }
  Index size() const { return static_cast<Index>(names_.size()); }

 private:
  std::vector<std::string> names_;
  std::unordered_map<std::string, Index> indices_;
};

// Which atoms hold where. An atom holds wherever something of its name is current.
struct Labelling {
  std::vector<Valuation> of_state, of_symbol;
  Valuation done = 0, stuck = 0;

  // `sorts` completes "... is not ", for an atom that names nothing.
  Labelling(const std::vector<Atom>& atoms, const Names& states, const Names& symbols, std::string_view sorts);

  // Adds the letter that repeats after the end of a simulated run.
  void close(Run& run) const;
};

}  // namespace surely::ptsv
