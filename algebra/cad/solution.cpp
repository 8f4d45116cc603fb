// Solution formulas, after Hong and Brown: a disjunction of sign conditions, each widened as far as the cells
// that are out allow.
#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "algebra/cad/tree.hpp"
#include "support/errors.hpp"

namespace surely::cad {
namespace {

using Node = Tree::Node;
using Signature = std::vector<Sign>;   // of all factors, level by level; it ends where the lifting ended
using Implicant = std::vector<Signs>;  // the signs allowed to each factor

Signature signature_of(const Node& leaf) {
  Signature result;
  for (const Node* step : leaf.path()) result.insert(result.end(), step->signs.begin(), step->signs.end());
  return result;
}

// Two cells have the same signs, so where their paths part, the lowest factor with a root between them has a
// derivative that vanishes between them too (Rolle). That derivative has a factor which is new.
Factors separators(Basis& basis, const Node& a, const Node& b) {
  const auto first = a.path();
  const auto second = b.path();
  const auto [left, right] = std::ranges::mismatch(first, second);
  const Stack& stack = *(*left)->parent->stack;
  const Variable level = (*left)->sample.size() - 1;
  const auto [from, to] = std::minmax((*left)->position, (*right)->position);
  const Polynomial* lowest = nullptr;
  for (std::size_t position = from | 1; position <= to; position += 2) {
    for (const std::size_t cause : stack.causes(position)) {
      const Polynomial& residue = stack.residue(cause);
      if (!lowest || residue.degree(level) < lowest->degree(level)) lowest = &residue;
    }
  }
  return basis.add(*lowest * lowest->derivative(level)).factors;
}

// Factors that help to tell apart cells that are in from cells that are out; none if the signs do that already.
Factors missing_factors(Basis& basis, const Tree& tree, const Tree::Sorter& membership) {
  std::map<std::pair<Membership, Signature>, const Node*> seen;
  for (const Node* leaf : tree.leaves()) seen.try_emplace({membership(*leaf), signature_of(*leaf)}, leaf);
  Factors missing;
  for (const auto& [key, leaf] : seen) {
    if (key.first == Membership::either) continue;
    const Membership opposite = key.first == Membership::in ? Membership::out : Membership::in;
    for (const Node* step : leaf->path()) {
      const auto rival = seen.find({opposite, signature_of(*step)});
      if (rival == seen.end()) continue;
      for (const Index factor : separators(basis, *leaf, *rival->second)) missing.push_back(factor);
    }
  }
  make_set(missing);
  return missing;
}

bool excludes(const Implicant& implicant, std::size_t factor, const Signature& cell) {
  return factor < cell.size() && (implicant[factor] & only(cell[factor])) == 0;
}

bool covers(const Implicant& implicant, const Signature& cell) {
  for (std::size_t i = 0; i < implicant.size(); ++i) {
    if (i < cell.size() ? excludes(implicant, i, cell) : implicant[i] != any_sign) return false;
  }
  return true;
}

class Cover {
 public:
  Cover(const Basis& basis, const Tree& tree, std::size_t levels, const Tree::Sorter& membership) : basis_(basis) {
    for (Variable level = 0; level < levels; ++level) {
      factors_.insert(factors_.end(), tree.factors(level).begin(), tree.factors(level).end());
    }
    std::vector<const Node*> leaves = tree.leaves();
    std::ranges::stable_sort(leaves, {}, [](const Node* leaf) { return std::ssize(leaf->path()) - leaf->dimension(); });
    for (const Node* leaf : leaves) {
      if (membership(*leaf) == Membership::either) continue;
      (membership(*leaf) == Membership::in ? in_ : out_).push_back(signature_of(*leaf));
    }

    dearest_first_.resize(factors_.size());
    std::iota(dearest_first_.begin(), dearest_first_.end(), 0);
    std::ranges::stable_sort(dearest_first_, std::greater<>(), [&](std::size_t i) {
      return std::tuple(basis[factors_[i]].total_degree(), basis[factors_[i]].size(), factors_[i]);
    });
  }

  Formula formula(const Levels& levels) const {
    std::vector<Formula> cases;
    for (const Implicant& implicant : implicants()) {
      std::vector<Formula> conditions;
      for (std::size_t i = 0; i < factors_.size(); ++i) {
        if (implicant[i] != any_sign)
          conditions.emplace_back(basis_[factors_[i]].renamed(levels.variables), implicant[i]);
      }
      cases.push_back(Formula::all_of(conditions));
    }
    return Formula::any_of(cases);
  }

 private:
  // Drops conditions in the given order, and then weakens those that are left.
  Implicant widened(const Signature& cell, const std::vector<std::size_t>& order) const {
    basis_.origin().workspace().spend(static_cast<double>((in_.size() + out_.size()) * factors_.size()) / 50);
    Implicant implicant(factors_.size(), any_sign);
    std::ranges::transform(cell, implicant.begin(), only);
    std::vector<std::size_t> reasons(out_.size());  // how many conditions exclude each cell
    for (std::size_t k = 0; k < out_.size(); ++k) {
      for (std::size_t i = 0; i < cell.size(); ++i) reasons[k] += excludes(implicant, i, out_[k]);
      ensure(reasons[k] > 0, "signs tell the cells apart");
    }

    const auto allow = [&](std::size_t i, Signs more) {
      const auto admitted = [&](std::size_t k) { return excludes(implicant, i, out_[k]) && (more & only(out_[k][i])); };
      for (std::size_t k = 0; k < out_.size(); ++k) {
        if (reasons[k] == 1 && admitted(k)) return;
      }
      for (std::size_t k = 0; k < out_.size(); ++k) reasons[k] -= admitted(k);
      implicant[i] = Signs(implicant[i] | more);
    };

    for (const std::size_t i : order) allow(i, any_sign);
    for (const Signs more : {zero, positive, negative}) {
      for (const std::size_t i : order) {
        if (implicant[i] != any_sign) allow(i, more);
      }
    }
    return implicant;
  }

  // Each factor gets a turn at being dropped last; of many factors, only the earliest do.
  Implicant best_around(const Signature& cell) const {
    constexpr std::size_t max_turns = 16;
    const auto merit = [&](const Implicant& implicant) {
      return std::pair(std::ranges::count_if(in_, [&](const Signature& other) { return covers(implicant, other); }),
                       std::ranges::count(implicant, any_sign));
    };

    Implicant best = widened(cell, dearest_first_);
    for (std::size_t i = 0; i < cell.size(); ++i) {
      if (factors_.size() > max_turns && factors_[i] >= max_turns) continue;
      std::vector<std::size_t> order = dearest_first_;
      std::erase(order, i);
      order.push_back(i);
      Implicant candidate = widened(cell, order);
      if (merit(candidate) > merit(best)) best = std::move(candidate);
    }
    return best;
  }

  std::vector<Implicant> implicants() const {
    std::vector<Implicant> chosen;
    std::vector<std::size_t> times_covered(in_.size());
    for (std::size_t k = 0; k < in_.size(); ++k) {
      if (times_covered[k] > 0) continue;
      chosen.push_back(best_around(in_[k]));
      for (std::size_t j = 0; j < in_.size(); ++j) times_covered[j] += covers(chosen.back(), in_[j]);
    }

    // Later implicants may cover all the cells of an earlier one, which then goes.
    std::vector<Implicant> needed;
    for (const Implicant& implicant : chosen) {
      bool alone = false;
      for (std::size_t k = 0; k < in_.size(); ++k)
        alone = alone || (times_covered[k] == 1 && covers(implicant, in_[k]));
      if (alone) needed.push_back(implicant);
      for (std::size_t k = 0; k < in_.size() && !alone; ++k) times_covered[k] -= covers(implicant, in_[k]);
    }
    return needed;
  }

  const Basis& basis_;
  Factors factors_;
  std::vector<std::size_t> dearest_first_;
  std::vector<Signature> in_, out_;
};

}  // namespace

std::optional<Formula> formula_by_signs(Basis& basis, const Tree& tree, const Levels& levels,
                                        const Tree::Sorter& membership) {
  if (!missing_factors(basis, tree, membership).empty()) return {};
  return Cover(basis, tree, levels.variables.size(), membership).formula(levels);
}

Formula solution_formula(Basis& basis, Factors factors, const Levels& levels, const Tree::Judge& judge) {
  while (true) {
    const Tree tree(basis, factors, levels.variables.size(), judge);
    const auto membership = [](const Node& leaf) { return *leaf.membership; };
    const Factors missing = missing_factors(basis, tree, membership);
    if (missing.empty()) return Cover(basis, tree, levels.variables.size(), membership).formula(levels);
    const std::size_t before = factors.size();
    factors.insert(factors.end(), missing.begin(), missing.end());
    make_set(factors);
    ensure(factors.size() > before, "cells with the same signs give a new factor");
  }
}

}  // namespace surely::cad
