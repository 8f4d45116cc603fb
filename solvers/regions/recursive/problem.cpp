#include "solvers/regions/recursive/problem.hpp"

#include <algorithm>

#include "models/forms/equations/merge.hpp"
#include "models/forms/parameters.hpp"
#include "solvers/regions/cells.hpp"
#include "solvers/regions/recursive/bounds.hpp"
#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely::regions {
namespace {

using cad::Formula;
using Support = std::vector<bool>;  // which symbols vanish

Polynomial with_sign_of(const RationalFunction& function) { return function.numerator() * function.denominator(); }

// A chain has a variable for every step, and few of them matter here.
Equations compact(Equations equations) { return equations.chain ? merged(equations) : std::move(equations); }

Formula domain_of(const Parameters& parameters) {
  std::vector<Formula> parts{regions::domain_of(parameters.ranges)};
  for (const Polynomial& divisor : parameters.divisors()) parts.emplace_back(divisor, cad::not_zero);
  for (const RationalFunction& function : parameters.functions())
    parts.emplace_back(with_sign_of(function), cad::at_least_zero);
  return Formula::all_of(parts);
}

// Each vanishing function that is solved for a parameter takes that parameter out of the stratum.
Stratum stratum_of(const Parameters& parameters, const Support& vanishes) {
  Stratum stratum{parameters.ranges.size(), domain_of(parameters), parameters.functions()};
  for (std::size_t i = 0; i < vanishes.size(); ++i) {
    stratum.formula =
        stratum.formula && Formula(stratum.symbols[i].numerator(), vanishes[i] ? cad::zero : cad::not_zero);
  }

  for (std::size_t i = 0; i < vanishes.size(); ++i) {
    const Polynomial equation = vanishes[i] ? stratum.symbols[i].numerator() : 0;
    for (const Variable parameter : equation.variables()) {
      const std::optional<Rational> slope = equation.coefficient(parameter, 1).constant();
      if (equation.degree(parameter) != 1 || !slope) continue;
      const Polynomial value = equation.coefficient(parameter, 0) * (-1 / *slope);
      for (RationalFunction& symbol : stratum.symbols) symbol = symbol.substitute(parameter, value).value();
      stratum.formula =
          stratum.formula.with_polynomials([&](const Polynomial& old) { return old.substitute(parameter, value); });
      break;
    }
  }
  return stratum;
}

Label answer_of(Verdict verdict) {
  return verdict == Verdict::yes ? answer::yes : verdict == Verdict::no ? answer::no : answer::undecided;
}

class Strata {
 public:
  Strata(std::shared_ptr<const ParametricModel> model, Property property)
      : model_(std::move(model)), parameters_(model_->parameters()), property_(std::move(property)) {}

  std::vector<Polynomial> polynomials(const cad::Settings& settings) {
    std::vector<Polynomial> result = parameters_.divisors();
    for (const RationalFunction& function : parameters_.functions()) result.push_back(function.numerator());
    const cad::Decomposition cells(result, {parameters_.ranges.size(), domain_of(parameters_), settings});
    for (std::size_t cell = 0; cell < cells.cells().size(); ++cell) {
      const Sample sample{cells, cell};
      const Support support = support_at(sample);
      if (formulas_.contains(support) || (cells.cells()[cell].dimension == 0 && sample.rational())) continue;
      formulas_.emplace(support, where_holds(model_->equations_without(support), property_,
                                             stratum_of(parameters_, support), settings));
    }

    record_size("strata", formulas_.size());
    for (const auto& [support, formula] : formulas_)
      std::ranges::copy(formula.polynomials(), std::back_inserter(result));
    return result;
  }

  Label answer_at(const Sample& sample) const {
    const auto vanishes = [&](const Polynomial& divisor) { return sample.sign(divisor) == 0; };
    if (std::ranges::any_of(parameters_.divisors(), vanishes)) return answer::invalid;
    if (const auto found = formulas_.find(support_at(sample)); found != formulas_.end()) {
      return sample.cells.holds_at_sample(sample.cell, found->second) ? answer::yes : answer::no;
    }

    if (!sample.rational()) return answer::undecided;
    TerminationQuestion question;
    if (property_.kind == Property::threshold) question.threshold = property_.bound;
    const TerminationAnswer found = model_->solve_at(*sample.rational(), question);
    return answer_of(question.threshold                ? found.probability.threshold
                     : property_.kind == Property::ast ? found.ast
                                                       : found.past);
  }

  std::optional<Label> answer_on(const Box& box) const {
    for (const Polynomial& divisor : parameters_.divisors()) {
      const auto range = range_on(divisor, box);
      if (!range || range->lower.sign() * range->upper.sign() <= 0) return {};
    }

    std::vector<Interval> symbols;
    for (const RationalFunction& function : parameters_.functions()) {
      const auto range = range_on(function, box);
      if (!range) return {};
      symbols.push_back({std::max<Rational>(range->lower, 0), range->upper});
    }
    const std::optional<bool> holds = holds_throughout(model_->equations(), property_, symbols);
    if (!holds) return {};
    return *holds ? answer::yes : answer::no;
  }

 private:
  Support support_at(const Sample& sample) const {
    const auto vanishes = [&](const RationalFunction& function) { return sample.sign(function.numerator()) == 0; };
    return mapped(parameters_.functions(), vanishes);
  }

  std::shared_ptr<const ParametricModel> model_;
  const Parameters& parameters_;
  Property property_;
  std::map<Support, Formula> formulas_;
};

}  // namespace

ParametricModel::ParametricModel(Translation translate, std::map<std::string, Rational> fixed,
                                 std::vector<ParameterRange> ranges)
    : translate_(std::move(translate)), settings_{std::move(fixed), std::make_shared<Parameters>()} {
  settings_.free->ranges = std::move(ranges);
  equations_ = compact(translate_(settings_));
}

Equations ParametricModel::equations_without(const std::vector<bool>& vanishing) const {
  const Settings settings{settings_.values, std::make_shared<Parameters>(parameters())};
  settings.free->vanishes = vanishing;
  return compact(translate_(settings));
}

TerminationAnswer ParametricModel::solve_at(const Point& point, const TerminationQuestion& question) const {
  Settings settings{settings_.values};
  for (std::size_t i = 0; i < point.size(); ++i) settings.values[parameters().ranges[i].name] = point[i];
  Equations equations = translate_(settings);
  return analyse_termination(equations, question);
}

Problem problem_of(std::shared_ptr<const ParametricModel> model, const Property& property) {
  Problem problem{model->parameters().ranges};
  problem.non_negative = mapped(model->parameters().functions(), with_sign_of);
  const auto strata = std::make_shared<Strata>(std::move(model), property);
  problem.polynomials = [strata](const cad::Settings& settings) { return strata->polynomials(settings); };
  problem.answers_at = [strata](const Sample& sample) { return std::vector{strata->answer_at(sample)}; };
  problem.answer_on = [strata](const Box& box) { return strata->answer_on(box); };
  return problem;
}

}  // namespace surely::regions
