#include "models/languages/ppd/states.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::delays {

void Ray::move(const Integer& levels) {
  for (std::size_t i = 0; i < values.size(); ++i) fmpz_addmul(values[i].get(), direction[i].get(), levels.get());
}

States::States(std::shared_ptr<const Program> of, std::shared_ptr<const Relevance> relevant,
               std::optional<Symmetry> symmetric)
    : program(std::move(of)),
      relevance(std::move(relevant)),
      symmetry(std::move(symmetric)),
      is_assigned_(program->variables.size()) {
  for (const Instruction& instruction : program->code) {
    if (instruction.kind == Instruction::Kind::assign) is_assigned_[instruction.operand] = true;
  }
}

// An even word is a small integer, and an odd one the number of a large one.
Index States::word_of(const Integer& value) {
  if (value.bits() <= 30) return static_cast<Index>(*value.small() * 2);
  const auto [entry, is_new] = long_numbers_.try_emplace(value, longs_.size());
  if (is_new) longs_.push_back(&entry->first);
  if (is_new) long_words_ += value.bits() / 64;
  return 2 * entry->second + 1;
}

Integer States::value_of(Index word) const {
  return word % 2 ? *longs_[word / 2] : static_cast<std::int32_t>(word) / 2;
}

Node States::number(const Meaning& meaning) {
  const Ray& state = meaning.state;
  key_ = {static_cast<Index>(meaning.tag), word_of(meaning.number), meaning.node, meaning.flags};
  if (meaning.tag > Tag::pop) return keys_.insert(key_).index;

  key_ = {key_[0], key_[1], state.caller, state.is_point() ? no_index : state.side, state.instruction};
  for (Index variable = 0; variable < state.values.size(); ++variable) {
    if (!is_assigned_[variable] || !relevance->matters(state.instruction, variable)) continue;
    key_.push_back(word_of(state.values[variable]));
    if (!state.is_point()) key_.push_back(word_of(state.direction[variable]));
  }
  return keys_.insert(key_).index;
}

States::Meaning States::meaning(Node node) const {
  const KeyTable::Key key = keys_[node];
  Meaning result{static_cast<Tag>(key[0]), value_of(key[1]), key[2], key[3]};
  if (result.tag > Tag::pop) return result;

  const std::size_t count = program->variables.size();
  Ray& state = result.state = {key[4], Values(count), Values(key[3] == no_index ? 0 : count), key[3], key[2]};
  for (Index variable = 0, next = 5; variable < count; ++variable) {
    if (!relevance->matters(state.instruction, variable)) continue;
    state.values[variable] = is_assigned_[variable] ? value_of(key[next++]) : program->initial[variable];
    if (is_assigned_[variable] && !state.is_point()) state.direction[variable] = value_of(key[next++]);
  }
  return result;
}

Expr States::name_of(Index instruction, Index variable) const {
  Expr::Parts terms;
  for (const auto& [index, factor] :
       (symmetry ? symmetry->form_of(instruction, variable) : AffineForm::variable(variable)).terms)
    terms.push_back(Expr::product({factor, Expr::name(program->variables[index])}));
  std::stable_partition(terms.begin(), terms.end(), [](const Expr& term) { return !term.str().starts_with('-'); });
  return Expr::sum(terms);
}

std::string States::describe_frame(const Ray& state, bool only_locals) const {
  std::string text;
  for (Index variable = 0; variable < state.values.size(); ++variable) {
    if (!is_assigned_[variable] || !relevance->matters(state.instruction, variable)) continue;
    const AffineForm form = symmetry ? symmetry->form_of(state.instruction, variable) : AffineForm::variable(variable);
    if (form.is_constant() || (only_locals && !program->types[variable].is_local)) continue;

    const std::string name =
        form.terms.size() == 1 ? program->variables[variable] : name_of(state.instruction, variable).str();
    const Rational value = form.at(state.values), step = state.is_point() ? 0 : form.at(state.direction);
    text += fmt::format("{}{} {} {}", text.empty() ? "" : ", ", name,
                        step == 1    ? ">="
                        : step == -1 ? "<="
                                     : "=",
                        value.str());
    if (step.abs() != 1 && step != 0) text += fmt::format(" or {} or ...", (value + step).str());
  }

  for (Index site = program->code[state.instruction].site; site != no_index; site = program->sites[site].outer)
    text += call_at(program->sites[site].offset, text);
  return text;
}

std::string States::call_at(Offset offset, const std::string& before) const {
  const Place place = program->source->place(offset);
  return fmt::format("{}called from {}:{}", before.empty() ? "" : ", ", place.line, place.column);
}

std::string States::describe_values(Ray state) const {
  std::string text = describe_frame(state, false);
  while (state.caller != no_index) {
    state = meaning(state.caller).state;
    const std::string locals = describe_frame(state, true);
    text += call_at(program->code[state.instruction].offset, text) + (locals.empty() ? "" : " with " + locals);
  }
  return text;
}

std::string States::describe(Node node) const {
  const auto [tag, number, other, flags, state] = meaning(node);
  if (tag == Tag::done) return "the end";
  if (tag == Tag::end) return flags & rejected ? "a failed observation" : "the end";
  if (tag == Tag::escape || tag == Tag::toll) return "the way out to " + describe(other);
  if (tag != Tag::state && tag != Tag::pop) return fmt::format("{} further on from {}", number.str(), describe(other));

  const std::string values = describe_values(state);
  return fmt::format("{}line {}{}{}", tag == Tag::pop ? number.str() + " short of " : "",
                     program->source->place(program->code[state.instruction].offset).line,
                     values.empty() ? "" : " with ", values);
}

}  // namespace surely::delays
