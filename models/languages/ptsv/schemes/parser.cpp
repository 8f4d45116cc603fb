#include <fmt/core.h>

#include "models/languages/ptsv/schemes/checker.hpp"
#include "models/text/expressions.hpp"

namespace surely::ptsv {
namespace {

enum class TypeOp { function, product };

const std::vector<Notation<TypeOp>> type_operators{{{"->", "-o"}, Fixity::right, 1, TypeOp::function},
                                                   {{"&"}, Fixity::flat, 2, TypeOp::product}};

const std::vector<Notation<Scheme::Form>> term_operators{{{"["}, Fixity::right, 1, Scheme::Form::choice},
                                                         {{"\\pi"}, Fixity::prefix, 2, Scheme::Form::projection},
                                                         {{""}, Fixity::flat, 3, Scheme::Form::application}};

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

struct TermReader : ExpressionReader<Scheme::Form, Index> {
  TermReader(Reader& in, RuleChecker& rule) : ExpressionReader(in, term_operators), reader(in), checker(rule) {}

  bool is_operator(const Use& use) override {
    return !use.spelling.empty() || in_.at_name() || reader.at_command() || in_.at("(") || in_.at("<");
  }

  // Reads the w of "t [w] u", and the n of "\pi(n) t".
  void before_operand(Use& use) override {
    if (use.op == Scheme::Form::application) {
      if (in_.at("\\pi")) in_.fail("a projection needs brackets as an argument");
      return;
    }
    const bool is_choice = use.op == Scheme::Form::choice;
    if (!is_choice) in_.expect("(");
    use.note = numbers.size();
    numbers.push_back(is_choice ? reader.expression() : Arithmetic::constant(in_.number(), use.offset));
    in_.expect(is_choice ? "]" : ")");
  }

  Index apply(const Use& use, Operands terms) override {
    if (use.op == Scheme::Form::application) return checker.application({terms.begin(), terms.end()});
    const Arithmetic& number = numbers[use.note];
    if (use.op == Scheme::Form::projection) return checker.projection(number.postfix[0].number, terms[0], use.offset);
    const Alternatives<Index> both{{number, number.complement()}, {terms[0], terms[1]}};
    return checker.choice(terms[0], terms[1], both.weigh(reader.weights, "this choice"));
  }

  Index operand() override {
    const Offset place = in_.offset();
    if (reader.accept_top()) return checker.constant(Scheme::Form::top, place);
    if (reader.accept_omega()) return checker.constant(Scheme::Form::omega, place);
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
