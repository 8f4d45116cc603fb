// The truth of a formula at a sample point, by partial cylindrical decomposition (Collins and Hong).
// A quantifier at depth k lifts to level k, and stops at the first cell that settles it. Only the atoms that still
// matter over the point are projected and lifted, and quantifiers side by side never mix their polynomials.
// Where the formula implies an equation in the lifted variable, its roots are tried and nothing more is projected.
#pragma once

#include <memory>
#include <vector>

#include "algebra/cad/formula.hpp"
#include "algebra/cad/projection.hpp"

namespace surely::cad {

// Which variable each coordinate of a point stands for. The power of e, if there is one, comes first.
struct Levels {
  Levels(const std::optional<PowerOfE>& constant, const std::vector<Variable>& order);

  std::vector<Variable> variables;  // by level
  std::vector<Variable> levels;     // by variable
};

class Evaluator {
 public:
  static constexpr Sign unknown = 2;

  // The levels must cover the free variables.
  Evaluator(Basis& basis, const Formula& formula, const Levels& levels);

  Evaluator in(Workspace& workspace) const;  // a copy, for the points of that workspace

  Factors boundary() { return boundary(*root_); }  // over the free variables: its truth is constant on their cells
  void assume(Index factor, Sign sign);
  std::optional<bool> partial_truth() const { return partial_truth(*root_); }  // from the assumed signs alone
  bool truth(const Point& point) { return truth(*root_, point); }  // given the signs of the whole boundary there
  std::optional<Point> satisfying_point();  // it lacks the last coordinates if any values will do for them

 private:
  struct Node {
    Formula::Kind kind;
    Variable level = 0;  // of a quantifier
    std::vector<Node> parts = {};
    Product product = {};  // of an atom
    Signs signs = any_sign;
  };

  Node compile(const Formula& formula, std::vector<Variable>& levels, Variable depth);
  std::optional<bool> partial_truth(const Node& node) const;
  Factors boundary(const Node& node);
  bool is_open(const Node& node, bool negated) const;
  bool truth(const Node& node, const Point& point);
  bool probe(const Node& quantifier, const Point& point);
  std::vector<Factors> equations(const Node& node, Formula::Kind quantifier);
  void open_factors(const Node& node, Variable level, Factors& found) const;
  std::optional<bool> search_roots(const Node& quantifier, const Point& point);
  bool search(const Node& quantifier, const Point& point);
  bool settles(const Node& quantifier, const Point& sample);

  Basis& basis_;
  Workspace* workspace_;
  Variable free_levels_;
  std::shared_ptr<const Node> root_;
  std::vector<Sign> signs_;  // of the factors that atoms can have
  std::optional<Point> witness_;
};

}  // namespace surely::cad
