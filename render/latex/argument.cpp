// Retells the steps of a certificate in words, with the short numbers of short_witnesses.hpp.
#include <fmt/core.h>

#include <algorithm>

#include "models/forms/equations/divergence.hpp"
#include "proofs/certificate/step_reader.hpp"
#include "render/latex/parts.hpp"
#include "render/latex/short_witnesses.hpp"

namespace surely::render::tex {
namespace {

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
        groups_(Divergence(equations).groups()),
        short_(system_, digits) {}

  Derivation tell_all(const Excerpt& steps, Variable end) {
    StepReader(steps).read([&](const auto& step) {
      if (subject(step) < end) tell(step);
    });
    flush();
    result_.lower = std::move(short_.lower);
    result_.upper = std::move(short_.upper);
    return std::move(result_);
  }

 private:
  static Variable subject(const witness::Lower& step) { return step.variables[0]; }
  static Variable subject(const witness::Upper& step) { return step.variables[0]; }
  Variable subject(const witness::Solution& step) const { return system_.components()[step.component][0]; }
  static Variable subject(const auto& /*step*/) { return one; }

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

  // Tells the bound of a variable that needs no lemma. False if it is not of that kind.
  bool substitute(const Variables& variables, bool up) {
    const Variable variable = variables[0];
    const auto exact = short_.exact.find(variable);
    const bool is_exact = exact != short_.exact.end();
    if (variables.size() > 1 || (!is_exact && system_.is_recursive(system_.component_of(variable)))) return false;
    auto& bounds = up ? short_.upper : short_.lower;
    if (is_exact && exact->second.is_rational()) return true;
    const Ball ball = is_exact ? exact->second.ball(precision_for(digits_)) : Ball();
    const Rational value =
        rounded(is_exact ? fraction_of(up ? ball.upper() : ball.lower()) : short_.value_of(variable, up), digits_, up);
    if (bounds.contains(variable) && (up ? bounds[variable] <= value : bounds[variable] >= value)) return true;
    bounds[variable] = value;
    const std::string lower = fmt::format("${} \\ge {}$", name_(variable), decimal(short_.lower[variable]));
    if (up && !substituted_.empty() && substituted_.back() == lower) {
      substituted_.back() =
          value == short_.lower[variable]
              ? fmt::format("${} = {}$", name_(variable), decimal(value))
              : fmt::format("${} \\le {} \\le {}$", decimal(short_.lower[variable]), name_(variable), decimal(value));
    } else {
      substituted_.push_back(up ? fmt::format("${} \\le {}$", name_(variable), decimal(value)) : lower);
    }
    return true;
  }

  void tell(const witness::Lower& step) {
    if (substitute(step.variables, false)) return;
    const auto l = step.direction.empty() ? std::nullopt : short_.settle(step.variables, step.values, false);
    if (!l) return;
    const auto [v, w] = short_.contracted(
        step.direction, [&](const Vector& direction) { return short_.slope(step.variables, short_.lower, direction); });
    say(
        fmt::format("For ${0}$ take $l = {1}$ and $v = {2}$. Then $l \\le f(l)$ and $f'(l)\\,v \\le {3} < v$, so ${0} "
                    "\\ge l$ by {4}.",
                    names(step.variables), numbers(*l), numbers(v), numbers(w), result_.cite(Lemma::lower)));
  }

  void tell(const witness::Upper& step) {
    if (substitute(step.variables, true)) return;
    if (const auto u = short_.settle(step.variables, step.values, true)) {
      say(fmt::format("For ${0}$ take $u = {1}$. Then $f(u) \\le u$, so ${0} \\le u$ by {2}.", names(step.variables),
                      numbers(*u), result_.cite(Lemma::upper)));
    }
  }

  void tell(const witness::Budget& step) {
    const Index budget = system_.budget_of(step.variable);
    Rational room = short_.bound(system_.cap(budget), true);
    for (const Variable part : system_.parts(budget))
      room -= part == step.variable ? Rational(0) : short_.bound(part, false);
    if (short_.upper.contains(step.variable) && short_.upper[step.variable] <= room) return;
    short_.upper[step.variable] = room;
    say(fmt::format("Since $d_{{{}}} \\ge 0$, we have ${} \\le {}$.", budget, name_(step.variable), decimal(room)));
  }

  void introduce(const Field& field) {
    if (!field || field == std::exchange(field_, field)) return;
    const Expr closed_form = field->generator().closed_form();
    say(fmt::format("From here on let $\\theta {}$ be the root of ${}$ near ${}$.",
                    !closed_form ? "" : "= " + formula(closed_form), formula(field->modulus().expr(Expr::name("z"))),
                    about(field->ball(64))));
  }

  void tell(const witness::Solution& step) {
    const auto members = system_.components()[step.component];
    const bool is_recursive = system_.is_recursive(step.component);
    for (std::size_t i = 0; i < members.size(); ++i) {
      introduce(step.values[i].field());
      short_.set(members[i], step.values[i]);
    }
    if (!is_recursive) return substituted_.push_back(fmt::format("${} = {}$", names(members), numbers(step.values)));
    const std::vector<FieldElement> v = short_.short_direction(step), w = short_.slope(members, short_.exact, v);
    say(fmt::format(
        "For ${0}$ take $y = {1}$ and $v = {2}$. Then $y = f(y)$ and $f'(y)\\,v = {3}$, so ${0} = y$ by {4}.",
        names(members), numbers(step.values), numbers(v), v == w ? "v" : numbers(w) + " \\le v",
        result_.cite(Lemma::solution)));
  }

  void tell(const witness::Extension& step) {
    if (!field_) return;
    introduce(step.old_generator.field());
    result_.text += fmt::format("The former $\\theta$ is now ${}$.\n", number(step.old_generator));
    for (auto& [variable, value] : short_.exact) value = embed(value, step.old_generator);
  }

  void tell(const witness::Deficit& step) {
    Rational rest = short_.bound(system_.cap(step.position), false);
    for (const Variable part : system_.parts(step.position)) rest -= short_.bound(part, true);
    if (rest.sign() <= 0) throw TooShort();
    flush();
    result_.text += fmt::format("These bounds leave $d_{{{}}} \\ge {} > 0$.\n", step.position,
                                decimal(rounded(rest, digits_, false)));
  }

  void tell(const witness::Balance& step) {
    FieldElement rest = short_.exact[system_.cap(step.position)];
    for (const Variable part : system_.parts(step.position)) rest -= short_.exact[part];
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
    const auto [r, w] = short_.contracted(step.ranks, [&](const Vector& ranks) {
      Vector image(members.size());
      for (std::size_t i = 0; i < members.size(); ++i) {
        for (const Move& move : equations_.moves[members[i]]) {
          const auto target = std::ranges::find(members, move.target);
          if (target != members.end())
            image[i] +=
                short_.weight(move.coefficient) * short_.bound(move.factor, true) * ranks[target - members.begin()];
        }
      }
      return image;
    });
    say(fmt::format("For the group ${}$ take $r = {}$. Then $M r \\le {} < r$, so $d = 0$ on it by {}.",
                    group_names(step.position), numbers(r), numbers(w), result_.cite(Lemma::contraction)));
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
        group_names(step.position), listed(potentials), result_.cite(Lemma::martingale)));
  }

  // These have nothing to show.
  static void tell(const witness::Counter& /*step*/) { throw TooShort(); }
  static void tell(const Substitution& /*step*/) { throw TooShort(); }

  void tell(const witness::Remainder& step) {
    FieldElement rest = short_.exact[system_.cap(step.position)];
    for (const Variable part : system_.parts(step.position)) rest -= part == step.variable ? 0 : short_.exact[part];
    short_.set(step.variable, rest);
    substituted_.push_back(
        fmt::format("${} = {}$ (as $d_{{{}}} = 0$)", name_(step.variable), number(rest), step.position));
  }

  const Equations& equations_;
  const System& system_;
  const Names& name_;
  int digits_;
  Components groups_;
  ShortWitnesses short_;
  Field field_;
  Texts substituted_;
  Derivation result_;
};

}  // namespace

std::optional<Derivation> argue(const Equations& equations, const Excerpt& steps, const Names& name, int digits,
                                Variable end) {
  try {
    return Teller(equations, name, digits).tell_all(steps, end);
  } catch (const TooShort&) {
    return {};
  }
}

}  // namespace surely::render::tex
