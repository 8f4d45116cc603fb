#include "models/languages/ppd/dependence.hpp"

#include <algorithm>

#include "models/languages/ppd/evaluator.hpp"

namespace surely::delays {
namespace {

using Kind = Instruction::Kind;
using Op = Expression::Op;

// The value is `linear` plus some function of the `others` and of the draws.
struct Dependence {
  AffineForm linear;
  std::vector<AffineForm> others;

  bool has_other(Index variable) const {
    return std::ranges::any_of(others, [&](const AffineForm& form) { return !form.coefficient(variable).is_zero(); });
  }
};

Dependence dependence_of(const Expression& expression) {
  struct Part {
    AffineForm linear = {};
    bool is_all = false;  // there is no further function
  };

  Dependence result;
  result.linear =
      expression
          .fold<Part>([&](const Expression::Step& step, std::span<Part> operands) -> Part {
            if (operands.empty())
              return {step.op == Op::literal ? AffineForm{step.value} : AffineForm::variable(step.operand), true};
            const Part &a = operands.front(), &b = operands.back();
            const bool is_all = a.is_all && b.is_all;
            const auto is_number = [](const Part& part) { return part.is_all && part.linear.is_constant(); };
            if (step.op == Op::add) return {a.linear + b.linear, is_all};
            if (step.op == Op::subtract) return {a.linear - b.linear, is_all};
            if (step.op == Op::negate) return {a.linear * -1, is_all};
            if (step.op == Op::multiply && is_number(a)) return {b.linear * a.linear.constant, is_all};
            if (step.op == Op::multiply && is_number(b)) return {a.linear * b.linear.constant, is_all};
            if (step.op >= Op::less && step.op <= Op::unequal)
              return result.others.push_back(a.linear - b.linear), Part();

            // These give one of their arms, or a number between them. So they move along with the arms.
            std::span<Part> arms;
            if (step.op == Op::uniform || step.op == Op::minimum || step.op == Op::maximum) arms = operands;
            if (step.op == Op::select) arms = operands.subspan(1);
            if (step.op == Op::mix) arms = operands.first(step.operand == no_index ? step.arity / 2 : step.arity);
            for (const Part& part : operands) {
              const bool is_arm = !arms.empty() && &part >= &arms.front() && &part <= &arms.back();
              result.others.push_back(is_arm ? part.linear - arms[0].linear : part.linear);
            }
            return arms.empty() ? Part() : Part{arms[0].linear};
          })
          .linear;
  return result;
}

}  // namespace

Symmetry::Symmetry(const Program& program, const Relevance& relevance, const Interest& interest,
                   std::vector<bool> is_wide)
    : is_wide_(std::move(is_wide)), bases_(program.code.size()) {
  for (bool changed = true; std::exchange(changed, false);) {
    for (auto position = static_cast<Index>(program.code.size()); position-- > 0;) {
      const Instruction& instruction = program.code[position];
      Basis& basis = bases_[position];
      for (const Expression& atom : interest.everywhere) changed |= include(basis, atom);
      if (instruction.kind == Kind::stop) {
        if (interest.at_end) changed |= include(basis, *interest.at_end);
        continue;
      }

      Basis later = instruction.kind == Kind::jump ? Basis() : bases_[position + 1];
      if (instruction.has_target()) std::ranges::copy(bases_[instruction.target], std::back_inserter(later));

      // A form after an assignment to a wide variable is another before it. Any other value is read as it is.
      if (instruction.kind == Kind::assign && is_wide_[instruction.operand]) {
        const Dependence value = dependence_of(instruction.expression);
        const AffineForm change = value.linear - AffineForm::variable(instruction.operand);
        for (AffineForm& form : later) form.add(change, form.coefficient(instruction.operand));
        if (relevance.needs_value(position)) std::ranges::copy(value.others, std::back_inserter(later));
      } else if (relevance.needs_value(position)) {
        changed |= include(basis, instruction.expression);
      }
      for (const AffineForm& form : later) changed |= include(basis, form);
    }
  }
}

bool Symmetry::include(Basis& basis, const Expression& expression) const {
  const Dependence dependence = dependence_of(expression);
  bool changed = include(basis, dependence.linear);
  for (const AffineForm& form : dependence.others) changed |= include(basis, form);
  return changed;
}

bool Symmetry::include(Basis& basis, AffineForm form) const {
  form.constant = 0;
  std::erase_if(form.terms, [&](const auto& term) { return !is_wide_[term.first]; });
  for (const AffineForm& known : basis) form.add(known, -form.coefficient(known.terms[0].first));
  if (form.is_constant()) return false;

  form = form * (1 / form.terms[0].second);
  for (AffineForm& known : basis) known.add(form, -known.coefficient(form.terms[0].first));
  basis.push_back(std::move(form));
  return true;
}

// A variable that starts no form moves in the least strides that leave the first variable of each form whole.
void Symmetry::reduce(Index instruction, Values& values) const {
  const Basis& basis = bases_[instruction];
  for (Index variable = 0; variable < values.size(); ++variable) {
    if (!is_wide_[variable] || values[variable] == 0 || !form_of(instruction, variable).is_constant()) continue;
    Rational stride = 1;
    for (const AffineForm& form : basis) stride *= (form.coefficient(variable) * stride).denominator();

    const Rational moved = (values[variable] / stride).floor() * stride;
    values[variable] = values[variable] - moved.numerator();
    for (const AffineForm& form : basis) {
      Integer& first = values[form.terms[0].first];
      first = first + (form.coefficient(variable) * moved).numerator();
    }
  }
}

void Symmetry::reduce_direction(Index instruction, Values& direction) const {
  reduce(instruction, direction);
  for (Index variable = 0; variable < direction.size(); ++variable) {
    if (direction[variable] == 0 || !is_wide_[variable] || !form_of(instruction, variable).is_constant()) continue;
    for (const AffineForm& form : bases_[instruction]) {
      const Integer period = (form.coefficient(variable) * direction[variable]).denominator();
      if (period != 1) throw Irregular{0, period};
    }
  }
}

AffineForm Symmetry::form_of(Index instruction, Index variable) const {
  if (!is_wide_[variable]) return AffineForm::variable(variable);
  for (const AffineForm& form : bases_[instruction]) {
    if (form.terms[0].first == variable) return form;
  }
  return {};
}

AffineForm accumulators_of(const Program& program, const Expression& query, const std::vector<bool>& is_wide) {
  const auto only_accumulates = [&](Index variable) {
    return std::ranges::all_of(program.code, [&](const Instruction& instruction) {
      if (!instruction.expression.reads(variable)) return true;
      if (instruction.kind != Kind::assign || instruction.operand != variable) return false;
      const Dependence value = dependence_of(instruction.expression);
      return value.linear.coefficient(variable).is_one() && !value.has_other(variable);
    });
  };

  const Dependence asked = dependence_of(query);
  AffineForm result{0, asked.linear.terms};
  std::erase_if(result.terms, [&](const auto& term) {
    return !is_wide[term.first] || term.second < 0 || asked.has_other(term.first) || !only_accumulates(term.first);
  });
  return result;
}

}  // namespace surely::delays
