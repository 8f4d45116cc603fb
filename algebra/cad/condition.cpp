// The readable condition of a cell: each variable at a root, or between two, of polynomials in those before it.
#include <algorithm>

#include "algebra/cad/tree.hpp"

namespace surely::cad {
namespace {

// The larger or the smaller root of a x^2 + b x + c, where a is a constant.
Expr quadratic_root(const std::vector<Polynomial>& c, bool larger, const Expr::Parts& names) {
  const Rational a = c[2].unit();
  const Polynomial centre = c[1] * (-1 / (a * 2));
  const Expr radical = Expr::call("sqrt", {(centre * centre - c[0] * (1 / a)).expr(names)});
  return Expr::sum({centre.expr(names), Expr::product({Rational(larger ? 1 : -1), radical})});
}

// The degree of a residue is the same all over the cell below, so its sample tells which leading terms vanish.
Expr section_of(const Tree::Node& base, std::size_t position, const Expr::Parts& names) {
  const Stack& stack = *base.stack;
  const Variable level = base.sample.size();
  const Point sample = stack.sample(position);
  const std::size_t cause = std::ranges::min(stack.causes(position), {}, [&](std::size_t i) {
    return std::pair(stack.residue(i).degree(level), stack.residue(i).size());
  });
  const Polynomial polynomial = base.sample.trimmed(stack.residue(cause), level);

  if (base.dimension() == 0 || polynomial.variables().size() == 1) {
    const Number value = sample.number(level, 1);
    const auto* exact = std::get_if<Exact>(&value);
    if (exact && (exact->rational || !exact->minimal_polynomial.empty()) && exact->closed_form) {
      return exact->closed_form;
    }
  }

  const std::vector<Polynomial> coefficients = polynomial.coefficients(level);
  if (coefficients.size() == 2) return quotient_expr(-coefficients[0], coefficients[1], names);
  std::size_t rank = 0;
  for (std::size_t i = 1; i <= position; i += 2) rank += std::ranges::count(stack.causes(i), cause) > 0;
  if (coefficients.size() == 3 && coefficients[2].constant()) return quadratic_root(coefficients, rank == 2, names);
  return Expr::call("root", {polynomial.expr(names), Rational(static_cast<slong>(rank))});
}

}  // namespace

Expr cylindrical_condition(const Tree::Node& cell, const Expr::Parts& names) {
  Expr::Parts bounds;
  for (const Tree::Node* step : cell.path()) {
    const std::size_t position = step->position;
    const std::size_t last = step->parent->stack->size() - 1;
    if (last == 0) continue;
    const auto bound = [&](std::size_t section) { return section_of(*step->parent, section, names); };
    const Expr& name = names.at(step->sample.size() - 1);
    bounds.push_back(position % 2 == 1 ? Expr::relation(name, "=", bound(position))
                     : position == 0   ? Expr::relation(name, "<", bound(1))
                     : position == last
                         ? Expr::relation(name, ">", bound(last - 1))
                         : Expr::relation(Expr::relation(bound(position - 1), "<", name), "<", bound(position + 1)));
  }
  return Expr::all_of(bounds);
}

}  // namespace surely::cad
