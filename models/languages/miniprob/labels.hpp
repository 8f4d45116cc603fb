// The meaning of a formula's atoms at the positions of a MiniProb run.
#pragma once

#include <array>

#include "models/languages/miniprob/values.hpp"

namespace surely::miniprob {

enum class Event { stm, call, ret, qry, obs };

class Labels {
 public:
  Labels(const Program& program, const std::vector<Atom>& atoms);

  // `function` is no_index at a position that names none.
  Letter letter(Event event, Index function, const Memory& memory) const;

  // The variables that the atoms read at positions that name this function.
  std::vector<Index> variables(Index function) const;

 private:
  struct Test {
    Index atom, expression;
  };
  struct View {
    Valuation always = 0;
    std::vector<Test> tests;
  };

  bool resolve_name(Index atom);
  void resolve_test(Index atom);
  [[noreturn]] void unknown(const Atom& atom) const;
  Valuation valuation(const View& view, const Memory& memory) const;

  const Program& program_;
  std::vector<Atom> atoms_;
  Expressions pool_;
  std::array<Valuation, 5> by_event_{};
  View everywhere_;
  std::vector<View> by_function_;
};

}  // namespace surely::miniprob
