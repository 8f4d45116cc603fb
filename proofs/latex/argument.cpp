// Retells the steps of a certificate with short decimals. Rounding may spoil an inequality, so each witness is first
// moved outward until it holds again, in exact fractions.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/equations/divergence.hpp"
#include "proofs/latex/parts.hpp"

namespace surely::proofs::tex {
namespace {

using Vector = std::vector<Rational>;
using Variables = std::vector<Variable>;

struct TooShort {};

Rational rounded(const Rational& value, int digits, bool up) {
  constexpr slong short_bits = 5;
  if (value.bits() <= short_bits) return value;
  const double size = std::log10(std::abs(value.approximate()));
  if (!(std::abs(size) < 100)) throw TooShort();
  const Rational scale = Rational(10).pow(digits - 1 - static_cast<slong>(std::floor(size)));
  return Rational(up ? (value * scale).ceil() : (value * scale).floor()) / scale;
}

Rational fraction_of(const Dyadic& value) {
  if (const auto result = value.rational()) return *result;
  throw TooShort();
}

std::string tuple(const Texts& items) {
  return items.size() == 1 ? items[0] : "(" + joined(items, ",\\allowbreak ") + ")";
}

std::string numbers(const Vector& values) {
  Texts items;
  for (const Rational& value : values) items.push_back(decimal(value));
  return tuple(items);
}

std::string numbers(const std::vector<FieldElement>& values) {
  Texts items;
  for (const FieldElement& value : values) items.push_back(number(value));
  return tuple(items);
}

class Teller {
 public:
  Teller(const Equations& equations, const Names& name, int digits)
      : equations_(equations),
        system_(equations.system),
        name_(name),
        digits_(digits),
        groups_(Divergence(equations).groups()) {
    result_.lower[one] = result_.upper[one] = 1;
    result_.exact[one] = 1;
  }

  Argument tell(const Witnesses& steps) {
    for (const witness::Step& step : steps) std::visit([&](const auto& each) { tell(each); }, step);
    flush();
    return std::move(result_);
  }

 private:
  std::string cite(Lemma lemma) {
    result_.lemmas.insert(lemma);
    return fmt::format("Lemma~@{}", static_cast<int>(lemma));
  }

  // Values that only need substituting are gathered into one sentence.
  void flush() {
    if (!substituted_.empty()) result_.text += "Substituting gives " + listed(substituted_) + ".\n";
    substituted_.clear();
  }

  void say(const std::string& sentences) {
    flush();
    result_.text += "\n" + sentences + "\n";
  }

  std::string names(std::span<const Variable> variables) const {
    Texts items;
    for (const Variable variable : variables) items.push_back(name_(variable));
    return tuple(items);
  }

  const Rational& bound(Variable variable, bool up) {
    if (up && !result_.upper.contains(variable)) throw TooShort();
    return (up ? result_.upper : result_.lower)[variable];
  }

  const Rational& weight(Index coefficient) const { return system_.coefficients[coefficient].weight; }

  Rational value_of(Variable variable, bool up) {
    if (const Quotient* parts = system_.quotient(variable)) {
      if (bound(parts->divisor, !up).is_zero()) throw TooShort();
      const Rational excess = bound(parts->minuend, up) - bound(parts->subtrahend, !up);
      return std::max(excess, Rational(0)) / bound(parts->divisor, !up);
    }
    Rational sum;
    for (const Term& term : system_.terms(variable))
      sum += weight(term.coefficient) * bound(term.left, up) * bound(term.right, up);
    return sum;
  }

  template <class Value>
  std::vector<Value> slope(std::span<const Variable> variables, std::map<Variable, Value>& at,
                           const std::vector<Value>& v) {
    std::map<Variable, Value> direction;
    for (std::size_t i = 0; i < v.size(); ++i) direction[variables[i]] = v[i];
    std::vector<Value> result(v.size());
    for (std::size_t i = 0; i < v.size(); ++i) {
      for (const auto& [coefficient, left, right] : system_.terms(variables[i]))
        result[i] += (direction[left] * at[right] + at[left] * direction[right]) * weight(coefficient);
    }
    return result;
  }

  // Tells the bound of a variable that needs no lemma. False if it is not of that kind.
  bool substitute(const Variables& variables, bool up) {
    const Variable variable = variables[0];
    const auto exact = result_.exact.find(variable);
    const bool is_exact = exact != result_.exact.end();
    if (variables.size() > 1 || (!is_exact && system_.is_recursive(system_.component_of(variable)))) return false;
    auto& bounds = up ? result_.upper : result_.lower;
    if (is_exact && exact->second.is_rational()) return true;
    const Ball ball = is_exact ? exact->second.ball(precision_for(digits_)) : Ball();
    const Rational value =
        rounded(is_exact ? fraction_of(up ? ball.upper() : ball.lower()) : value_of(variable, up), digits_, up);
    if (bounds.contains(variable) && (up ? bounds[variable] <= value : bounds[variable] >= value)) return true;
    bounds[variable] = value;
    const std::string lower = fmt::format("${} \\ge {}$", name_(variable), decimal(result_.lower[variable]));
    if (up && !substituted_.empty() && substituted_.back() == lower) {
      substituted_.back() =
          value == result_.lower[variable]
              ? fmt::format("${} = {}$", name_(variable), decimal(value))
              : fmt::format("${} \\le {} \\le {}$", decimal(result_.lower[variable]), name_(variable), decimal(value));
    } else {
      substituted_.push_back(up ? fmt::format("${} \\le {}$", name_(variable), decimal(value)) : lower);
    }
    return true;
  }

  // Nothing if the witness repeats what is known.
  std::optional<Vector> settle(const Variables& variables, const std::vector<Dyadic>& values, bool up) {
    constexpr int most_rounds = 300;
    auto& bounds = up ? result_.upper : result_.lower;
    const auto before = bounds;
    for (std::size_t i = 0; i < values.size(); ++i) bounds[variables[i]] = rounded(fraction_of(values[i]), digits_, up);
    for (int round = 0, moves = 1; std::exchange(moves, 0) > 0; ++round) {
      for (const Variable variable : variables) {
        const Rational value = value_of(variable, up);
        if (up ? value <= bounds[variable] : value >= bounds[variable]) continue;
        bounds[variable] = rounded(value, digits_, up);
        ++moves;
      }
      if (round == most_rounds) throw TooShort();
    }
    if (bounds == before) return {};
    Vector result;
    for (const Variable variable : variables) result.push_back(bounds[variable]);
    return result;
  }

  // The shortest rounding of a positive vector that `image` makes strictly smaller, and that image rounded up.
  std::pair<Vector, Vector> contracted(const std::vector<Dyadic>& vector,
                                       const std::function<Vector(const Vector&)>& image) const {
    const Rational least = fraction_of(std::ranges::min(vector));
    for (int digits = 1; digits <= digits_; ++digits) {
      Vector v;
      for (const Dyadic& entry : vector) v.push_back(rounded(fraction_of(entry) / least, digits, true));
      Vector w = image(v);
      for (Rational& entry : w) entry = rounded(entry, digits_, true);
      if (std::ranges::equal(w, v, std::less())) return {v, w};
    }
    throw TooShort();
  }

  void tell(const witness::Lower& step) {
    if (substitute(step.variables, false)) return;
    const auto l = step.direction.empty() ? std::nullopt : settle(step.variables, step.values, false);
    if (!l) return;
    const auto [v, w] = contracted(
        step.direction, [&](const Vector& direction) { return slope(step.variables, result_.lower, direction); });
    say(
        fmt::format("For ${0}$ take $l = {1}$ and $v = {2}$. Then $l \\le f(l)$ and $f'(l)\\,v \\le {3} < v$, so ${0} "
                    "\\ge l$ by {4}.",
                    names(step.variables), numbers(*l), numbers(v), numbers(w), cite(Lemma::lower)));
  }

  void tell(const witness::Upper& step) {
    if (substitute(step.variables, true)) return;
    if (const auto u = settle(step.variables, step.values, true)) {
      say(fmt::format("For ${0}$ take $u = {1}$. Then $f(u) \\le u$, so ${0} \\le u$ by {2}.", names(step.variables),
                      numbers(*u), cite(Lemma::upper)));
    }
  }

  void tell(const witness::Budget& step) {
    const Index budget = system_.budget_of(step.variable);
    Rational room = bound(system_.cap(budget), true);
    for (const Variable part : system_.parts(budget)) room -= part == step.variable ? Rational(0) : bound(part, false);
    if (result_.upper.contains(step.variable) && result_.upper[step.variable] <= room) return;
    result_.upper[step.variable] = room;
    say(fmt::format("Since $d_{{{}}} \\ge 0$, we have ${} \\le {}$.", budget, name_(step.variable), decimal(room)));
  }

  void introduce(const Field& field) {
    if (!field || field == std::exchange(field_, field)) return;
    const std::string closed_form = field->generator().closed_form();
    say(fmt::format("From here on let $\\theta {}$ be the root of ${}$ near ${}$.",
                    closed_form.empty() ? "" : "= " + formula(closed_form),
                    polynomial(field->modulus().coefficients(), "z"), about(field->ball(64))));
  }

  void set(Variable variable, const FieldElement& value) {
    constexpr slong readable_bits = 80;
    if (value.bits() > readable_bits) throw TooShort();
    result_.exact[variable] = value;
    if (value.is_rational()) result_.lower[variable] = result_.upper[variable] = *value.rational();
  }

  // The direction 1, ..., 1 or its rounding often serves as well as the solver's.
  std::vector<FieldElement> short_direction(const witness::Solution& step) {
    const auto members = system_.components()[step.component];
    const FieldElement least =
        *std::ranges::min_element(step.direction, [](const auto& a, const auto& b) { return (a - b).sign() < 0; });
    for (int digits = 1;; ++digits) {
      std::vector<FieldElement> v;
      for (const FieldElement& entry : step.direction) {
        v.push_back(entry / least);
        if (digits <= digits_) v.back() = rounded(fraction_of(v.back().ball(64).lower()), digits, true);
      }
      const std::vector<FieldElement> w = slope(members, result_.exact, v);
      const bool holds = std::ranges::equal(w, v, [](const auto& a, const auto& b) { return (a - b).sign() <= 0; });
      if (digits > digits_ || holds) return v;
    }
  }

  void tell(const witness::Solution& step) {
    const auto members = system_.components()[step.component];
    const bool is_recursive = system_.is_recursive(step.component);
    for (std::size_t i = 0; i < members.size(); ++i) {
      introduce(step.values[i].field());
      set(members[i], step.values[i]);
    }
    if (!is_recursive) return substituted_.push_back(fmt::format("${} = {}$", names(members), numbers(step.values)));
    const std::vector<FieldElement> v = short_direction(step), w = slope(members, result_.exact, v);
    say(fmt::format(
        "For ${0}$ take $y = {1}$ and $v = {2}$. Then $y = f(y)$ and $f'(y)\\,v = {3}$, so ${0} = y$ by {4}.",
        names(members), numbers(step.values), numbers(v), v == w ? "v" : numbers(w) + " \\le v",
        cite(Lemma::solution)));
  }

  void tell(const witness::Extension& step) {
    if (!field_) return;
    introduce(step.old_generator.field());
    result_.text += fmt::format("The former $\\theta$ is now ${}$.\n", number(step.old_generator));
    for (auto& [variable, value] : result_.exact) value = embed(value, step.old_generator);
  }

  void tell(const witness::Deficit& step) {
    Rational rest = bound(system_.cap(step.position), false);
    for (const Variable part : system_.parts(step.position)) rest -= bound(part, true);
    if (rest.sign() <= 0) throw TooShort();
    flush();
    result_.text += fmt::format("These bounds leave $d_{{{}}} \\ge {} > 0$.\n", step.position,
                                decimal(rounded(rest, digits_, false)));
  }

  void tell(const witness::Balance& step) {
    FieldElement rest = result_.exact[system_.cap(step.position)];
    for (const Variable part : system_.parts(step.position)) rest -= result_.exact[part];
    flush();
    result_.text +=
        fmt::format("Hence $d_{{{}}} = {}{}$.\n", step.position, number(rest), rest.is_zero() ? "" : " > 0");
  }

  std::string group_names(Position position) const {
    Texts items;
    for (const Position member : groups_.members[groups_.of[position]])
      items.push_back(fmt::format("d_{{{}}}", member));
    return tuple(items);
  }

  void tell(const witness::Contraction& step) {
    const auto members = groups_.members[groups_.of[step.position]];
    const auto [r, w] = contracted(step.ranks, [&](const Vector& ranks) {
      Vector image(members.size());
      for (std::size_t i = 0; i < members.size(); ++i) {
        for (const Move& move : equations_.moves[members[i]]) {
          const auto target = std::ranges::find(members, move.target);
          if (target != members.end())
            image[i] += weight(move.coefficient) * bound(move.factor, true) * ranks[target - members.begin()];
        }
      }
      return image;
    });
    say(fmt::format("For the group ${}$ take $r = {}$. Then $M r \\le {} < r$, so $d = 0$ on it by {}.",
                    group_names(step.position), numbers(r), numbers(w), cite(Lemma::contraction)));
  }

  void tell(const witness::Martingale& step) {
    const Chain& chain = *equations_.chain;
    const auto members = groups_.members[groups_.of[step.position]];
    std::vector<Node> nodes;  // in the order of the potentials, which start with the exits and the members
    for (const Node member : members) {
      for (const Node exit : chain.exits[member]) {
        if (std::ranges::find(nodes, exit) == nodes.end()) nodes.push_back(exit);
      }
    }
    for (const Node member : members) {
      if (std::ranges::find(nodes, member) == nodes.end()) nodes.push_back(member);
    }
    // A shift or a positive factor changes nothing, and makes the numbers shorter.
    Rational unit;
    for (std::size_t i = 0; i < nodes.size(); ++i)
      fmpq_gcd(unit.get(), unit.get(), (step.potentials[i] - step.potentials[0]).get());
    Texts potentials;
    for (std::size_t i = 0; i < nodes.size(); ++i)
      potentials.push_back(
          fmt::format("$\\phi_{{{}}} = {}$", nodes[i],
                      number((step.potentials[i] - step.potentials[0]) / (unit.is_zero() ? 1 : unit))));
    say(fmt::format(
        "For the group ${}$ take the potentials {}. By {}, $d = 0$ on it, and its expected time is infinite.",
        group_names(step.position), listed(potentials), cite(Lemma::martingale)));
  }

  static void tell(const witness::Counter& /*step*/) { throw TooShort(); }  // it has nothing to show

  void tell(const witness::Remainder& step) {
    FieldElement rest = result_.exact[system_.cap(step.position)];
    for (const Variable part : system_.parts(step.position)) rest -= part == step.variable ? 0 : result_.exact[part];
    set(step.variable, rest);
    substituted_.push_back(
        fmt::format("${} = {}$ (as $d_{{{}}} = 0$)", name_(step.variable), number(rest), step.position));
  }

  const Equations& equations_;
  const System& system_;
  const Names& name_;
  int digits_;
  Components groups_;
  Field field_;
  Texts substituted_;
  Argument result_;
};

}  // namespace

std::optional<Argument> argue(const Equations& equations, const Witnesses& steps, const Names& name, int digits) {
  try {
    return Teller(equations, name, digits).tell(steps);
  } catch (const TooShort&) {
    return {};
  }
}

}  // namespace surely::proofs::tex
