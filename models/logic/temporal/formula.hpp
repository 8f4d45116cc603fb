// Temporal formulas: LTL, the future fragment of POTL without hierarchy, and CaRet. docs/temporal.md gives the syntax
// and the meaning. Derived operators (F, G, Implies, Iff, Fa, Gc, ...) are rewritten to the ones below.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "models/logic/model.hpp"
#include "models/text/scanner.hpp"

namespace surely {

enum class Operator {
  truth,
  atom,
  negation,
  conjunction,
  disjunction,
  exclusive_or,
  next,
  until,
  precedence_next_down,
  precedence_next_up,
  chain_next_down,
  chain_next_up,
  until_down,
  until_up,
  abstract_next,
  abstract_until,
  caller_next,
  caller_until
};

struct Subformula {
  Operator op = Operator::truth;
  Index left = no_index, right = no_index;  // parts; a prefix operator has only `left`, and an atom's indexes atoms
  Offset offset = 0;                        // where the operator is first written
};

inline bool is_boolean(Operator op) { return op <= Operator::exclusive_or; }

// The truth of a Boolean part other than an atom, given that of the parts before it.
template <class Truths>
bool truth_of(const Subformula& part, const Truths& holds) {
  if (part.op == Operator::negation) return !holds[part.left];
  if (part.op == Operator::conjunction) return holds[part.left] && holds[part.right];
  if (part.op == Operator::disjunction) return holds[part.left] || holds[part.right];
  return part.op == Operator::truth || holds[part.left] != holds[part.right];
}

struct Formula {
  SharedSource source;
  std::string text;               // as written, on one line
  std::vector<Atom> atoms;        // distinct; at most max_atoms
  std::vector<Subformula> parts;  // distinct, each after its operands, and all used by the root
  Index root = 0;
  Offset start = 0, end = 0;           // the end is that of the source, or the place of the ";"
  std::optional<Threshold> threshold;  // on its probability, as in P>=0.5 [ ... ]
};

// Adds parts to a formula, each once, for the parser and for rewriting.
class FormulaBuilder {
 protected:
  Index make(Operator op, Offset offset, Index left = no_index, Index right = no_index);
  Index negate(Index part, Offset offset);
  void drop_unused();  // last of all: sharing and double negations can leave parts that the root does not use

  Formula formula_;

 private:
  KeyTable known_;
};

// Reads from `start` to a ';', or else to the end of the source. The grammar is the same for every model. What a name
// means is not: a model may have its own `true` or `done`. Given the model, that is settled, with a warning at each
// clash.
Formula parse_formula(const SharedSource& source, Offset start, bool ends_at_semicolon,
                      const RecursiveModel* model = nullptr);
Formula with_names_of(const RecursiveModel& model, const Formula& formula);  // for one that was read without it

// Such as >= 0.5, < 1/3 or = 1:2. If there is none, a relation may still have been taken.
std::optional<Threshold> accept_threshold(Scanner& in);

Atom quoted_atom(const SharedSource& source, Quotation quotation, const RecursiveModel* model);

// Rewrites `F a Or F b` to `F (a Or b)` and `G a And G b` to `G (a And b)`, for every kind of until. Read backwards, a
// list of n invariants then costs one bit and not n. From version 3 on, other operands may stand between them.
Formula with_merged_untils(const Formula& formula, Version version = latest_version);

std::string text_of(const Formula& formula, Index part);

// Refuses the first operator that speaks of frames, for a model of this language, which has none.
void require_ltl(const Formula& formula, std::string_view language);

// The number of an atom among `atoms`, to which it is added if it is new. Refuses more than max_atoms.
Index intern_atom(std::vector<Atom>& atoms, Atom atom);

}  // namespace surely
