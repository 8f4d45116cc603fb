// The meaning of a formula's atoms at the positions of a MiniProb run.
#pragma once

#include <array>

#include "models/languages/miniprob/values.hpp"

namespace surely::miniprob {

enum class Event { stm, call, ret, qry, obs };

Meanings meanings(const Program& program, const std::string& name);

class Labels {
 public:
  Labels(const Program& program, const std::vector<Atom>& atoms);

  // `function` is no_index at a position that names none.
  Letter letter(Event event, Index function, const Memory& memory) const;

  // The variables that the atoms read at positions that name this function.
  std::vector<Index> variables(Index function) const;

  void warn_of_wraps() const;  // in the atoms, as they were evaluated so far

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
  void resolve_comparison(Index atom);
  void add_test(Index atom, Index function, Scanner& in);
  View& view_of(Index function) { return function == no_index ? everywhere_ : by_function_[function]; }
  [[noreturn]] void unknown(const Atom& atom) const;
  Valuation valuation(const View& view, const Memory& memory) const;

  const Program& program_;
  std::vector<Atom> atoms_;
  Expressions pool_;
  std::vector<Test> written_;  // the tests that are more than a variable
  std::array<Valuation, 5> by_event_{};
  View everywhere_;
  std::vector<View> by_function_;
};

}  // namespace surely::miniprob
