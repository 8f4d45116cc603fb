#include "solvers/fixpoint/last_resort.hpp"

#include <map>

#include "algebra/cad/decide.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

constexpr std::size_t most_unknowns = 5, most_equations = 2000, most_terms = 2000;
constexpr slong highest_degree = 400;
constexpr double work_limit = 3e7;

// Expands each variable into its equation. One that is met again during its own expansion stays as an unknown.
class Expander {
 public:
  Expander(const System& system, const ExactValues& exact) : system_(system), exact_(exact) {}

  std::vector<cad::Formula> conditions;

  Polynomial expand(Variable variable) {
    if (const FieldElement* value = exact_.find(variable); value && value->rational()) return *value->rational();
    const auto [entry, is_new] = expansions_.try_emplace(variable);
    std::optional<Polynomial>& expansion = entry->second;
    if (!is_new) {
      if (!expansion) expansion = Polynomial::variable(static_cast<Variable>(unknowns_++));
      require(unknowns_ <= most_unknowns);
      return *expansion;
    }

    require(expansions_.size() <= most_equations && !system_.quotient(variable));
    Polynomial sum;
    for (const auto& [coefficient, left, right] : system_.terms(variable)) {
      const Polynomial first = expand(left);
      sum += first * expand(right) * system_.coefficients[coefficient].weight;
      require(sum.size() <= most_terms && sum.total_degree() <= highest_degree && sum.bits() <= 100'000);
    }

    if (!expansion) return *(expansion = sum);
    conditions.emplace_back(*expansion, Relation::equal, sum);
    conditions.emplace_back(*expansion, cad::at_least_zero);
    return *expansion;
  }

 private:
  static void require(bool is_small) {
    if (!is_small) throw LimitReached("the equations do not reduce to a few");
  }

  const System& system_;
  const ExactValues& exact_;
  std::map<Variable, std::optional<Polynomial>> expansions_;  // empty while it is being expanded
  std::size_t unknowns_ = 0;
};

}  // namespace

std::optional<int> compare_by_decomposition(const System& system, const ExactValues& exact,
                                            std::span<const Variable> sum, const Rational& bound) {
  const Phase phase("decomposition");
  try {
    Expander expander(system, exact);
    Polynomial excess = -bound;
    for (const Variable variable : sum) excess += expander.expand(variable);

    const auto can_be = [&](cad::Signs signs) {
      return cad::is_satisfiable(cad::Formula::all_of(expander.conditions) && cad::Formula(excess, signs),
                                 {{}, work_limit});
    };
    return can_be(cad::negative) ? -1 : can_be(cad::zero) ? 0 : 1;
  } catch (const LimitReached&) {
    return {};
  }
}

}  // namespace surely
