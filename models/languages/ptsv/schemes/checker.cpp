#include "models/languages/ptsv/schemes/checker.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely::ptsv {

using Form = Scheme::Form;

Index find_nonterminal(const Scheme& scheme, const std::string& name, Offset place, const Names& parameters) {
  const Index found = scheme.nonterminals.find(name);
  if (found != no_index) return found;
  std::vector<std::string> known = parameters.all();
  known.insert(known.end(), scheme.nonterminals.all().begin(), scheme.nonterminals.all().end());
  known.insert(known.end(), {"\\top", "\\Omega"});
  scheme.source->fail(place, fmt::format("'{}' is not declared in the type section{}", name, suggestion(name, known)));
}

RuleChecker::RuleChecker(Scheme& scheme, Index nonterminal)
    : scheme_(scheme),
      rule_{nonterminal, {}, static_cast<Index>(scheme.terms.size())},
      remaining_(scheme.declared[nonterminal]) {}

void RuleChecker::fail(Index term, std::string message) const {
  scheme_.source->fail(scheme_.terms[term].place, std::move(message));
}

void RuleChecker::add_parameter(const std::string& name, Offset place) {
  if (parameters_.find(name) != no_index)
    scheme_.source->fail(place, fmt::format("two parameters are named '{}'", name));
  if (!scheme_.types.is_function(remaining_)) {
    scheme_.source->fail(
        place, fmt::format("'{}' is one parameter too many for {} : {}", name, scheme_.nonterminals[rule_.nonterminal],
                           scheme_.types.text(scheme_.declared[rule_.nonterminal])));
  }
  parameters_.intern(name);
  rule_.parameters.push_back(scheme_.types.argument(remaining_));
  remaining_ = scheme_.types.result(remaining_);
}

Index RuleChecker::add(Scheme::Subterm term) {
  const auto index = static_cast<Index>(scheme_.terms.size());
  Uses all;
  if (term.form == Form::parameter) all[term.index] = term.place;
  for (const Index part : term.parts) {
    scheme_.terms[part].parent = index;
    if (uses(part).size() > all.size()) all.swap(uses(part));
    all.merge(uses(part));
    uses(part).clear();
  }
  uses_.push_back(std::move(all));
  scheme_.terms.push_back(std::move(term));
  return index;
}

Index RuleChecker::name(const std::string& name, Offset place) {
  const Index parameter = parameters_.find(name);
  if (parameter != no_index) return add({Form::parameter, rule_.parameters[parameter], place, parameter});
  const Index nonterminal = find_nonterminal(scheme_, name, place, parameters_);
  return add({Form::nonterminal, scheme_.declared[nonterminal], place, nonterminal});
}

void RuleChecker::fail_reuse(Index parameter, Offset first, Offset second) const {
  const Place earlier = scheme_.source->place(first), later = scheme_.source->place(second);
  scheme_.source->fail(
      second,
      fmt::format("'{}' is used twice, at {}:{} and at {}:{}, so the scheme is not affine", parameters_[parameter],
                  earlier.line, earlier.column, later.line, later.column),
      {"a parameter may be shared only between the components of a tuple or the branches of a choice, and, if it "
       "has type o, between the arguments of an order-1 non-terminal"});
}

void RuleChecker::check_affine(const std::vector<Index>& head_and_arguments) {
  const Scheme::Subterm* head = &scheme_.terms[head_and_arguments[0]];
  while (head->form == Form::application) head = &scheme_.terms[head->parts[0]];
  const bool is_order_one = head->form == Form::nonterminal && scheme_.types.order(head->type) == 1;
  Uses before;
  for (const Index part : head_and_arguments) {
    for (const auto& [parameter, place] : uses(part)) {
      const auto [first, is_new] = before.emplace(parameter, place);
      if (!is_new && !(is_order_one && rule_.parameters[parameter] == Types::o))
        fail_reuse(parameter, first->second, place);
    }
  }
}

Index RuleChecker::application(std::vector<Index> head_and_arguments) {
  const Index head = head_and_arguments[0];
  if (head_and_arguments.size() == 1) return head;
  const Types& types = scheme_.types;
  Type type = scheme_.terms[head].type;
  for (const Index argument : std::span(head_and_arguments).subspan(1)) {
    if (!types.is_function(type))
      fail(argument, fmt::format("this is one argument too many for a term of type {}", type_of(head)));
    if (scheme_.terms[argument].type != types.argument(type)) {
      fail(argument, fmt::format("this argument has type {}, but {} is expected", type_of(argument),
                                 types.text(types.argument(type))));
    }
    type = types.result(type);
  }
  check_affine(head_and_arguments);
  return add({Form::application, type, scheme_.terms[head].place, 0, std::move(head_and_arguments)});
}

Index RuleChecker::tuple(std::vector<Index> components, Offset place) {
  if (components.size() == 1) return components[0];
  std::vector<Type> types;
  for (const Index component : components) types.push_back(scheme_.terms[component].type);
  return add({Form::tuple, scheme_.types.product(types), place, 0, std::move(components)});
}

Index RuleChecker::projection(const Rational& component, Index term, Offset place) {
  const Type type = scheme_.terms[term].type;
  if (!scheme_.types.is_product(type)) {
    fail(term, fmt::format("only a product can be projected, but this has type {}", type_of(term)));
  }
  const auto components = scheme_.types.components(type);
  if (!component.is_integer() || component < 1 || component > static_cast<slong>(components.size())) {
    scheme_.source->fail(
        place, fmt::format("the components of {} are numbered from 1 to {}", type_of(term), components.size()));
  }
  const auto index = static_cast<Index>(*component.floor().small() - 1);
  return add({Form::projection, components[index], place, index, {term}});
}

Index RuleChecker::choice(Index left, Index right, Choice<Index> weighed) {
  const Scheme::Subterm& first = scheme_.terms[left];
  if (first.type != scheme_.terms[right].type) {
    fail(right,
         fmt::format("this branch has type {}, but the one before it has type {}", type_of(right), type_of(left)));
  }
  scheme_.choices.push_back(std::move(weighed));
  return add({Form::choice, first.type, first.place, static_cast<Index>(scheme_.choices.size() - 1), {left, right}});
}

Scheme::Rule RuleChecker::finish(Index body) {
  if (scheme_.terms[body].type != remaining_) {
    fail(body, fmt::format("this body has type {}, but {} is expected", type_of(body), scheme_.types.text(remaining_)));
  }
  rule_.body = body;
  return std::move(rule_);
}

}  // namespace surely::ptsv
