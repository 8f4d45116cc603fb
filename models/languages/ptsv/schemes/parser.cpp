// Reads a scheme, and checks its types and its affinity.
#include <fmt/core.h>

#include <map>

#include "models/languages/ptsv/schemes/scheme.hpp"
#include "models/text/expressions.hpp"

namespace surely::ptsv {
namespace {

using Form = Scheme::Form;

// The index of a non-terminal, or an error that suggests one of them or of the parameters.
Index find_nonterminal(const Scheme& scheme, const std::string& name, Offset place, const Names& parameters = {}) {
  const Index found = scheme.nonterminals.find(name);
  if (found != no_index) return found;
  std::vector<std::string> known = parameters.all();
  known.insert(known.end(), scheme.nonterminals.all().begin(), scheme.nonterminals.all().end());
  known.insert(known.end(), {"\\top", "\\Omega"});
  scheme.source->fail(place, fmt::format("'{}' is not declared in the type section{}", name, suggestion(name, known)));
}

// Builds the terms of one rule from the leaves up, and refuses those that are ill-typed or not affine (Figure 3 of Li,
// Murawski and Ong, 2022). A parameter may be shared between the components of a tuple and the branches of a choice,
// and one of type o between the arguments of an order-1 non-terminal, since at most one of them is ever evaluated.
class RuleChecker {
 public:
  RuleChecker(Scheme& scheme, Index nonterminal)
      : scheme_(scheme),
        rule_{nonterminal, {}, static_cast<Index>(scheme.terms.size())},
        remaining_(scheme.declared[nonterminal]) {}

  void add_parameter(const std::string& name, Offset place) {
    if (parameters_.find(name) != no_index)
      scheme_.source->fail(place, fmt::format("two parameters are named '{}'", name));
    if (!scheme_.types.is_function(remaining_)) {
      scheme_.source->fail(place, fmt::format("'{}' is one parameter too many for {} : {}", name,
                                              scheme_.nonterminals[rule_.nonterminal],
                                              scheme_.types.text(scheme_.declared[rule_.nonterminal])));
    }
    parameters_.intern(name);
    rule_.parameters.push_back(scheme_.types.argument(remaining_));
    remaining_ = scheme_.types.result(remaining_);
  }

  Index name(const std::string& name, Offset place) {
    const Index parameter = parameters_.find(name);
    if (parameter != no_index) return add({Form::parameter, rule_.parameters[parameter], place, parameter});
    const Index nonterminal = find_nonterminal(scheme_, name, place, parameters_);
    return add({Form::nonterminal, scheme_.declared[nonterminal], place, nonterminal});
  }

  Index constant(Scheme::Form form, Offset place) { return add({form, Types::o, place}); }

  Index application(std::vector<Index> head_and_arguments) {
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

  Index tuple(std::vector<Index> components, Offset place) {
    if (components.size() == 1) return components[0];
    std::vector<Type> types;
    for (const Index component : components) types.push_back(scheme_.terms[component].type);
    return add({Form::tuple, scheme_.types.product(types), place, 0, std::move(components)});
  }

  Index projection(const Rational& component, Index term, Offset place) {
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

  Index choice(Index left, Index right, Choice<Index> weighed) {
    const Scheme::Subterm& first = scheme_.terms[left];
    if (first.type != scheme_.terms[right].type) {
      fail(right,
           fmt::format("this branch has type {}, but the one before it has type {}", type_of(right), type_of(left)));
    }
    scheme_.choices.push_back(std::move(weighed));
    return add({Form::choice, first.type, first.place, static_cast<Index>(scheme_.choices.size() - 1), {left, right}});
  }

  Scheme::Rule finish(Index body) {
    if (scheme_.terms[body].type != remaining_) {
      fail(body,
           fmt::format("this body has type {}, but {} is expected", type_of(body), scheme_.types.text(remaining_)));
    }
    rule_.body = body;
    return std::move(rule_);
  }

 private:
  using Uses = std::map<Index, Offset>;  // a place where each parameter is used

  [[noreturn]] void fail(Index term, std::string message) const {
    scheme_.source->fail(scheme_.terms[term].place, std::move(message));
  }

  Index add(Scheme::Subterm term) {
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

  [[noreturn]] void fail_reuse(Index parameter, Offset first, Offset second) const {
    const Place earlier = scheme_.source->place(first), later = scheme_.source->place(second);
    scheme_.source->fail(
        second,
        fmt::format("'{}' is used twice, at {}:{} and at {}:{}, so the scheme is not affine", parameters_[parameter],
                    earlier.line, earlier.column, later.line, later.column),
        {"a parameter may be shared only between the components of a tuple or the branches of a choice, and, if it "
         "has type o, between the arguments of an order-1 non-terminal"});
  }

  void check_affine(const std::vector<Index>& head_and_arguments) {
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

  Uses& uses(Index term) { return uses_[term - rule_.first_term]; }
  std::string type_of(Index term) const { return scheme_.types.text(scheme_.terms[term].type); }

  Scheme& scheme_;
  Scheme::Rule rule_;
  Type remaining_;  // of the non-terminal, after the parameters so far
  Names parameters_;
  std::vector<Uses> uses_;  // of each term that has no parent yet
};

enum class TypeOp { function, product };

const std::vector<Notation<TypeOp>> type_operators{{{"->", "-o"}, Fixity::right, 1, TypeOp::function},
                                                   {{"&"}, Fixity::flat, 2, TypeOp::product}};

const std::vector<Notation<Form>> term_operators{{{"["}, Fixity::right, 1, Form::choice},
                                                 {{"\\pi"}, Fixity::prefix, 2, Form::projection},
                                                 {{""}, Fixity::flat, 3, Form::application}};

struct TypeReader : ExpressionReader<TypeOp, Type> {
  TypeReader(Scanner& in, Types& known) : ExpressionReader(in, type_operators), types(known) {}

  Type operand() override {
    if (!in_.accept("o")) in_.expected("a type: 'o' or '('");
    return Types::o;
  }

  Type apply(const Use& use, Operands parts) override {
    if (use.op == TypeOp::function) return types.function(parts[0], parts[1]);
    return types.product(std::vector<Type>(parts.begin(), parts.end()));
  }

  Types& types;
};

struct TermReader : ExpressionReader<Form, Index> {
  TermReader(Reader& in, RuleChecker& rule) : ExpressionReader(in, term_operators), reader(in), checker(rule) {}

  bool is_operator(const Use& use) override {
    return !use.spelling.empty() || in_.at_name() || reader.at_command() || in_.at("(") || in_.at("<");
  }

  // Reads the w of "t [w] u", and the n of "\pi(n) t".
  void before_operand(Use& use) override {
    if (use.op == Form::application) {
      if (in_.at("\\pi")) in_.fail("a projection needs brackets as an argument");
      return;
    }
    const bool is_choice = use.op == Form::choice;
    if (!is_choice) in_.expect("(");
    use.note = numbers.size();
    numbers.push_back(is_choice ? reader.expression() : Arithmetic::constant(in_.number(), use.offset));
    in_.expect(is_choice ? "]" : ")");
  }

  Index apply(const Use& use, Operands terms) override {
    if (use.op == Form::application) return checker.application({terms.begin(), terms.end()});
    const Arithmetic& number = numbers[use.note];
    if (use.op == Form::projection) return checker.projection(number.postfix[0].number, terms[0], use.offset);
    const Alternatives<Index> both{{number, number.complement()}, {terms[0], terms[1]}};
    return checker.choice(terms[0], terms[1], both.weigh(reader.weights, "this choice"));
  }

  Index operand() override {
    const Offset place = in_.offset();
    if (reader.accept_top()) return checker.constant(Form::top, place);
    if (reader.accept_omega()) return checker.constant(Form::omega, place);
    if (in_.at("\\")) in_.fail("expected \\top, \\Omega or \\pi");
    if (!in_.accept("<")) return checker.name(reader.identifier("a term"), place);
    std::vector<Index> components{nested()};
    while (in_.accept(",")) components.push_back(nested());
    in_.expect(">");
    return checker.tuple(std::move(components), place);
  }

  Reader& reader;
  RuleChecker& checker;
  std::vector<Arithmetic> numbers;
};

class SchemeParser {
 public:
  explicit SchemeParser(Reader& reader) : in_(reader) {}

  Scheme read() {
    result_.source = in_.shared_source;
    in_.begin("type");
    do declaration();
    while (in_.in_section());
    in_.end("type");

    alternatives_.resize(result_.declared.size());
    in_.begin("grammar");
    while (in_.in_section()) rule();
    in_.end("grammar");
    in_.finish();
    for (Index nonterminal = 0; nonterminal < alternatives_.size(); ++nonterminal) weigh(nonterminal);
    return std::move(result_);
  }

 private:
  void declaration() {
    const Offset place = in_.offset();
    const std::string name = in_.identifier("the declaration of a non-terminal");
    if (result_.nonterminals.intern(name, place) < result_.declared.size())
      in_.fail(place, fmt::format("'{}' is declared twice", name));
    in_.expect(":");
    result_.declared.push_back(TypeReader(in_, result_.types).read());
    if (result_.declared[0] != Types::o) {
      in_.fail(place, fmt::format("'{}' is declared first, so it is the start symbol, and must have type o", name));
    }
    in_.accept_end();
  }

  void rule() {
    const Offset place = in_.offset();
    const Index nonterminal = find_nonterminal(result_, in_.identifier("a rule"), place);
    RuleChecker checker(result_, nonterminal);
    while (in_.at_name()) {
      const Offset parameter = in_.offset();
      checker.add_parameter(in_.identifier("a parameter"), parameter);
    }
    alternatives_[nonterminal].add(in_.bracketed_weight(), static_cast<Index>(result_.rules.size()));
    in_.expect_definition();
    const Index body = TermReader(in_, checker).read();
    in_.expect_end(true);
    result_.rules.push_back(checker.finish(body));
  }

  void weigh(Index nonterminal) {
    const std::string name = fmt::format("'{}'", result_.nonterminals[nonterminal]);
    if (alternatives_[nonterminal].actions.empty()) {
      if (nonterminal == 0)
        in_.fail(result_.nonterminals.offset(0), fmt::format("the start symbol {} has no rule", name));
      in_.shared_source->warn(result_.nonterminals.offset(nonterminal),
                              fmt::format("{} has no rule, so it never terminates", name));
    }
    result_.alternatives.push_back(alternatives_[nonterminal].weigh(in_.weights, name));
  }

  Reader& in_;
  Scheme result_;
  std::vector<Alternatives<Index>> alternatives_;
};

}  // namespace

Scheme read_scheme(Reader& reader) { return SchemeParser(reader).read(); }

}  // namespace surely::ptsv
