#include <fmt/core.h>

#include "models/languages/ptsv/schemes/checker.hpp"

namespace surely::ptsv {
namespace {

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
    if (result_.nonterminals.intern(name) < places_.size())
      in_.source().fail(place, fmt::format("'{}' is declared twice", name));
    in_.expect(":");
    places_.push_back(place);
    result_.declared.push_back(type());
    if (result_.declared[0] != Types::o) {
      in_.source().fail(place,
                        fmt::format("'{}' is declared first, so it is the start symbol, and must have type o", name));
    }
    in_.accept_end();
  }

  Type type() {
    const Scanner::Nesting nesting(in_);
    std::vector<Type> chain{product_type()};
    while (in_.accept_arrow()) chain.push_back(product_type());
    Type result = chain.back();
    for (std::size_t i = chain.size() - 1; i-- > 0;) result = result_.types.function(chain[i], result);
    return result;
  }

  Type product_type() {
    std::vector<Type> components;
    do {
      if (in_.accept("(")) {
        components.push_back(type());
        in_.expect(")");
      } else {
        if (!in_.accept("o")) in_.expected("a type: 'o' or '('");
        components.push_back(Types::o);
      }
    } while (in_.accept("&"));
    return components.size() == 1 ? components[0] : result_.types.product(components);
  }

  void rule() {
    const Offset place = in_.offset();
    const Index nonterminal = find_nonterminal(result_, in_.identifier("a rule"), place);
    RuleChecker checker(result_, nonterminal);
    while (!in_.peek_name().empty()) {
      const Offset parameter = in_.offset();
      checker.add_parameter(in_.identifier("a parameter"), parameter);
    }
    alternatives_[nonterminal].add(in_.bracketed_weight(), static_cast<Index>(result_.rules.size()));
    in_.expect_definition();
    const Index body = term(checker);
    in_.expect_end(true);
    result_.rules.push_back(checker.finish(body));
  }

  // Choices associate to the right.
  Index term(RuleChecker& checker) {
    std::vector<Index> branches{projection(checker)};
    std::vector<Arithmetic> weights;
    while (in_.accept("[")) {
      weights.push_back(in_.expression());
      in_.expect("]");
      branches.push_back(projection(checker));
    }
    Index result = branches.back();
    for (std::size_t i = weights.size(); i-- > 0;) {
      const Alternatives<Index> both{{weights[i], weights[i].complement()}, {branches[i], result}};
      result = checker.choice(branches[i], result, both.weigh(in_.weights, "this choice"));
    }
    return result;
  }

  Index projection(RuleChecker& checker) {
    const Scanner::Nesting nesting(in_);
    const Offset place = in_.offset();
    if (!in_.accept("\\pi")) return application(checker);
    in_.expect("(");
    const Rational component = in_.number();
    in_.expect(")");
    return checker.projection(component, projection(checker), place);
  }

  Index application(RuleChecker& checker) {
    std::vector<Index> parts{atom(checker)};
    while (!in_.peek_name().empty() || in_.at_command() || in_.at("(") || in_.at("<")) parts.push_back(atom(checker));
    return checker.application(std::move(parts));
  }

  Index atom(RuleChecker& checker) {
    const Offset place = in_.offset();
    if (in_.accept_top()) return checker.constant(Scheme::Form::top, place);
    if (in_.accept_omega()) return checker.constant(Scheme::Form::omega, place);
    if (in_.at("\\pi")) in_.fail("a projection needs brackets as an argument");
    if (in_.at("\\")) in_.fail("expected \\top, \\Omega or \\pi");
    if (in_.accept("(")) {
      const Index inner = term(checker);
      in_.expect(")");
      return inner;
    }
    if (!in_.accept("<")) return checker.name(in_.identifier("a term"), place);
    std::vector<Index> components{term(checker)};
    while (in_.accept(",")) components.push_back(term(checker));
    in_.expect(">");
    return checker.tuple(std::move(components), place);
  }

  void weigh(Index nonterminal) {
    const std::string name = fmt::format("'{}'", result_.nonterminals[nonterminal]);
    if (alternatives_[nonterminal].actions.empty()) {
      if (nonterminal == 0) in_.source().fail(places_[0], fmt::format("the start symbol {} has no rule", name));
      in_.shared_source->warn(places_[nonterminal], fmt::format("{} has no rule, so it never terminates", name));
    }
    result_.alternatives.push_back(alternatives_[nonterminal].weigh(in_.weights, name));
  }

  Reader& in_;
  Scheme result_;
  std::vector<Offset> places_;  // of the declarations
  std::vector<Alternatives<Index>> alternatives_;
};

}  // namespace

Scheme read_scheme(Reader& reader) { return SchemeParser(reader).read(); }

}  // namespace surely::ptsv
