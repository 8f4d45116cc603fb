// Reads the steps about a recursive model one at a time, into storage that each takes over from the last.
#pragma once

#include "proofs/certificate/words.hpp"

namespace surely::proofs {

// Each variable in turn gets f at the bounds so far for its bounds, rounded outward to that many bits. As m = f(m) and
// f is monotone, that needs no check. It stands for many pairs of a witness::Lower and a witness::Upper.
struct Substitution {
  Index bits = 0;
  std::vector<Variable> variables;
};

class StepReader {
 public:
  explicit StepReader(Excerpt steps) : words_(std::move(steps)) {}

  // Calls `visit` with each further step, until the rest of the text is no longer than `keeping`. Throws Rejected.
  template <class Visit>
  void read(const Visit& visit, std::size_t keeping = 0) {
    while (!words_.peek().empty() && words_.rest_size() > keeping) {
      const Kind kind = next();
      if (kind == Kind::lower || kind == Kind::between) visit(lower_);
      if (kind == Kind::upper || kind == Kind::between) visit(upper_);
      if (kind == Kind::substitution) visit(substitution_);
      if (kind == Kind::other) std::visit(visit, other_);
    }
  }

 private:
  enum class Kind { lower, upper, between, substitution, other, first_field };

  Kind next();
  Kind bound_step(std::string_view keyword);
  witness::Step other_step(std::string_view keyword);
  void parse(Index& item) { item = words_.index(); }
  void parse(Dyadic& item) { words_.read(item); }
  void parse(Rational& item) { item = words_.rational(); }
  void parse(FieldElement& item) { item = words_.element(field_); }
  template <class Item>
  void parse(std::vector<Item>& items);
  template <class Item>
  Item parsed();

  WordReader words_;
  Field field_;
  witness::Lower lower_;
  witness::Upper upper_;
  Substitution substitution_;
  witness::Step other_;
};

std::size_t count_steps(const Excerpt& steps);  // throws Rejected if one is malformed

// How much of the text follows the keyword of the last step about a group of positions.
std::size_t size_after_groups(const Excerpt& steps);

}  // namespace surely::proofs
