// The readable condition of a cell: each variable at a root, or between two, of polynomials in those before it.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/cad/tree.hpp"

namespace surely::cad {
namespace {

using Names = std::vector<std::string>;

// The larger or the smaller root of a x^2 + b x + c, where a is a constant.
std::string quadratic_text(const std::vector<Polynomial>& c, bool larger, const Names& names) {
  const Rational a = c[2].unit();
  const Polynomial centre = c[1] * (-1 / (a * 2));
  std::string text = centre.is_zero() ? "" : centre.str(names);
  append_term(text, larger ? 1 : -1, "sqrt(" + (centre * centre - c[0] * (1 / a)).str(names) + ")");
  return text;
}

// The degree of a residue is the same all over the cell below, so its sample tells which leading terms vanish.
std::string section_text(const Tree::Node& base, std::size_t position, const Names& names) {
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
    if (exact && (exact->rational || !exact->minimal_polynomial.empty()) && !exact->closed_form.empty()) {
      return exact->closed_form;
    }
  }
  const std::vector<Polynomial> coefficients = polynomial.coefficients(level);
  if (coefficients.size() == 2) return quotient_text(-coefficients[0], coefficients[1], names);
  std::size_t rank = 0;
  for (std::size_t i = 1; i <= position; i += 2) rank += std::ranges::count(stack.causes(i), cause) > 0;
  if (coefficients.size() == 3 && coefficients[2].constant()) return quadratic_text(coefficients, rank == 2, names);
  return fmt::format("root({}, {})", polynomial.str(names), rank);
}

}  // namespace

std::string cylindrical_condition(const Tree::Node& cell, const Names& names) {
  std::string text;
  for (const Tree::Node* step : cell.path()) {
    const std::size_t position = step->position;
    const std::size_t last = step->parent->stack->size() - 1;
    if (last == 0) continue;
    const auto bound = [&](std::size_t section) { return section_text(*step->parent, section, names); };
    const std::string& name = names.at(step->sample.size() - 1);
    if (!text.empty()) text += " and ";
    text += position % 2 == 1  ? name + " = " + bound(position)
            : position == 0    ? name + " < " + bound(1)
            : position == last ? name + " > " + bound(last - 1)
                               : bound(position - 1) + " < " + name + " < " + bound(position + 1);
  }
  return text.empty() ? "true" : text;
}

}  // namespace surely::cad
