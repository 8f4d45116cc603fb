#include "tests/kit/formulas.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::testing {
namespace {

struct Point {
  Letter letter;
  Index caller = no_index, closer = no_index;
  Index parent = no_index;  // the position whose child it is
  bool unwinds = false;     // it closes a frame without being its `ret`
};

std::vector<Point> points_of(const std::vector<Letter>& trace) {
  std::vector<Point> points;
  std::vector<Index> open;
  bool unwinding = false;
  const auto innermost = [&] { return open.empty() ? no_index : open.back(); };
  for (const Letter letter : trace) {
    const auto here = static_cast<Index>(points.size());
    const Index parent = innermost();
    if (letter.role == Role::closes || letter.role == Role::unwinds) {
      points[parent].closer = here;
      open.pop_back();
    }
    if (letter.role != Role::unwinds) points.push_back({letter, innermost(), no_index, parent, unwinding});
    if (letter.role == Role::opens) open.push_back(here);
    unwinding = letter.role == Role::unwinds;
  }
  return points;
}

class Evaluator {
 public:
  using Truths = std::vector<char>;  // as far as they are trusted

  Evaluator(const std::vector<Letter>& trace, std::size_t margin)
      : points_(points_of(trace)), children_(points_.size()), margin_(margin) {
    for (Index i = 0; i < points_.size(); ++i) {
      if (points_[i].parent != no_index) children_[points_[i].parent].push_back(i);
    }
  }

  Truths truths(const Tree& formula) const {
    const std::string& op = formula.symbol;
    if (formula.operands.empty()) {
      Truths result;
      for (const Point& point : points_) result.push_back(op == "T" || (point.letter.atoms >> formula.atom & 1));
      return result;
    }
    const Truths a = truths(formula.operands[0]);
    if (op == "~") return negated(a);
    if (op[0] == 'F') return until(op.substr(1), Truths(a.size(), 1), a);
    if (op[0] == 'G') return negated(until(op.substr(1), Truths(a.size(), 1), negated(a)));
    if (formula.operands.size() == 1) {
      Truths result(a.size() - margin_);
      for (Index i = 0; i < result.size(); ++i) result[i] = next(op, a, i);
      return result;
    }
    const Truths b = truths(formula.operands[1]);
    if (op[0] == 'U') return until(op.substr(1), a, b);
    const int table = op == "And" ? 8 : op == "Or" ? 14 : op == "Xor" ? 6 : op == "Iff" ? 9 : 11;
    Truths result(std::min(a.size(), b.size()));
    for (Index i = 0; i < result.size(); ++i) result[i] = static_cast<char>(table >> (2 * a[i] + b[i]) & 1);
    return result;
  }

 private:
  static Truths negated(Truths truths) {
    for (char& truth : truths) truth = !truth;
    return truths;
  }

  bool next(std::string_view op, const Truths& a, Index i) const {
    const auto at = [&](Index j) { return j < a.size() && a[j]; };
    const Point& point = points_[i];
    const bool opens = point.letter.role == Role::opens;
    if (op == "N") return at(i + 1);
    if (op == "Nc") return at(point.caller);
    if (op == "PNd") return at(i + 1) && points_[i + 1].parent == i;
    if (op == "PNu") return at(i + 1) && (!opens || point.closer == i + 1);
    if (op == "XNd") return std::ranges::any_of(children_[i], [&](Index child) { return child > i + 1 && at(child); });
    if (op == "XNu") return point.closer > i + 1 && at(point.closer);
    if (opens) return at(point.closer) && !points_[point.closer].unwinds;
    return at(i + 1) && points_[i + 1].letter.role != Role::closes && !points_[i + 1].unwinds;
  }

  Truths until(const std::string& kind, const Truths& a, const Truths& b) const {
    const bool is_summary = kind == "d" || kind == "u";
    const std::string near = (is_summary ? "PN" : "N") + kind, far = "XN" + kind;
    Truths result(std::min(a.size(), b.size()));
    for (Index count = 0; count < result.size(); ++count) {
      const auto i = static_cast<Index>(kind == "c" ? count : result.size() - 1 - count);
      result[i] = b[i] || (a[i] && (next(near, result, i) || (is_summary && next(far, result, i))));
    }
    result.resize(result.size() - margin_);
    return result;
  }

  std::vector<Point> points_;
  std::vector<std::vector<Index>> children_;
  std::size_t margin_;
};

}  // namespace

std::string Tree::text() const {
  if (operands.empty()) return symbol;
  if (operands.size() == 1) return fmt::format("{} {}", symbol, operands[0].text());
  return fmt::format("({} {} {})", operands[0].text(), symbol, operands[1].text());
}

std::size_t Tree::depth() const {
  std::size_t deepest = 0;
  for (const Tree& operand : operands) deepest = std::max(deepest, operand.depth() + 1);
  return deepest;
}

Index below(Random& random, std::size_t bound) { return static_cast<Index>(random() % bound); }

Tree random_formula(Random& random, Logic logic, const std::vector<std::string>& atoms, int size) {
  if (size == 0) {
    const Index atom = below(random, atoms.size());
    return below(random, 12) == 0 ? Tree{"T"} : Tree{atoms[atom], {}, atom};
  }
  std::vector<std::string> prefix{"~", "~", "N", "F", "G"},
      infix{"And", "And", "Or", "Xor", "Implies", "Iff", "U", "U"};
  if (logic == Logic::potl || logic == Logic::mixed) {
    prefix.insert(prefix.end(), {"PNd", "PNu", "XNd", "XNu", "XNd", "XNu"});
    infix.insert(infix.end(), {"Ud", "Uu", "Ud", "Uu"});
  }
  if (logic == Logic::caret || logic == Logic::mixed) {
    prefix.insert(prefix.end(), {"Na", "Fa", "Ga", "Nc", "Nc", "Fc", "Gc"});
    infix.insert(infix.end(), {"Ua", "Uc", "Ua", "Uc"});
  }
  if (below(random, 5) < 3) return {one_of(random, prefix), {random_formula(random, logic, atoms, size - 1)}};
  const int left = static_cast<int>(below(random, size));
  return {one_of(random, infix),
          {random_formula(random, logic, atoms, left), random_formula(random, logic, atoms, size - 1 - left)}};
}

bool holds(const Tree& formula, const std::vector<Letter>& trace, std::size_t margin) {
  return Evaluator(trace, margin).truths(formula).at(0);
}

}  // namespace surely::testing
