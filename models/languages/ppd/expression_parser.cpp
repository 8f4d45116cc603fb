#include "models/languages/ppd/expression_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "models/languages/ppd/evaluator.hpp"
#include "models/languages/ppd/ranges.hpp"
#include "models/text/expressions.hpp"

namespace surely::delays {
namespace {

using Op = Expression::Op;
using Operators = std::vector<Notation<Op>>;

enum class Usage {
  integer,  // `/` rounds down, except in Probably's files
  query,    // the same, and `=` compares
  exact,    // a probability, a cost or a constant: `/` is exact, and `^` is a power
  weight    // the same, ending before a `+`
};

// The three that may skip an operand are `select`. A leading plus does nothing, and is `literal`.
Operators operators_for(Usage usage, bool is_probably) {
  const bool is_exact = is_probably || usage >= Usage::exact;
  // clang-format off
  Operators table{
      {{"*"}, Fixity::left, 11, Op::multiply}, {{"/"}, Fixity::left, 11, is_exact ? Op::exact_divide : Op::divide},
      {{"%", "mod"}, Fixity::left, 11, Op::remainder},
      {{"-"}, Fixity::prefix, 12, Op::negate}, {{"+"}, Fixity::prefix, 12, Op::literal},
      {{"!"}, Fixity::prefix, 12, Op::logical_not}, {{"~"}, Fixity::prefix, 12, Op::complement},
      {{"**"}, Fixity::right, 13, Op::power},
      is_exact ? Notation<Op>{{"^"}, Fixity::right, 13, Op::power} : Notation<Op>{{"^"}, Fixity::left, 5, Op::bit_xor},
      {{"unif", "unif_d"}, Fixity::call, 0, Op::uniform, 2}, {{"abs"}, Fixity::call, 0, Op::absolute, 1},
      {{"min"}, Fixity::call, 0, Op::minimum, 2}, {{"max"}, Fixity::call, 0, Op::maximum, 2},
      {{"Eq"}, Fixity::call, 0, Op::equal, 2}, {{"Ne"}, Fixity::call, 0, Op::unequal, 2},
      {{"Not"}, Fixity::call, 0, Op::logical_not, 1},
      {{"DIV"}, Fixity::call, 0, Op::divide, 2}, {{"MOD"}, Fixity::call, 0, Op::remainder, 2}};
  if (usage == Usage::weight) return table;

  table.insert(table.end(), {
      {{"||"}, Fixity::left, 1, Op::select}, {{"&&"}, Fixity::left, 2, Op::select},
      {{"=="}, Fixity::left, 7, Op::equal}, {{"!="}, Fixity::left, 7, Op::unequal},
      {{"<="}, Fixity::left, 8, Op::at_most}, {{">="}, Fixity::left, 8, Op::at_least},
      {{"<"}, Fixity::left, 8, Op::less}, {{">"}, Fixity::left, 8, Op::greater},
      {{"+"}, Fixity::left, 10, Op::add}, {{"-"}, Fixity::left, 10, Op::subtract}});
  if (is_probably || usage == Usage::query) table.push_back({{"="}, Fixity::left, 7, Op::equal});
  if (is_probably) {
    table.insert(table.end(), {{{"&"}, Fixity::left, 2, Op::select}, {{"not"}, Fixity::prefix, 3, Op::logical_not}});
    return table;
  }

  table.insert(table.end(), {
      {{"?"}, Fixity::conditional, 0, Op::select},
      {{"|"}, Fixity::left, 4, Op::bit_or}, {{"&"}, Fixity::left, 6, Op::bit_and},
      {{"<<"}, Fixity::left, 9, Op::shift_left}, {{">>"}, Fixity::left, 9, Op::shift_right}});
  // clang-format on
  return table;
}

const Operators& table_for(Usage usage, bool is_probably) {
  static const auto tables = [] {
    std::array<Operators, 8> all;
    for (int i = 0; i < 8; ++i) all[i] = operators_for(static_cast<Usage>(i / 2), i % 2);
    return all;
  }();
  return tables[2 * static_cast<int>(usage) + is_probably];
}

constexpr std::array<std::string_view, 12> keywords{"skip", "halt",  "observe", "if",   "else",      "while",
                                                    "true", "false", "mod",     "unif", "bernoulli", "dist"};
constexpr std::array<std::string_view, 8> continuous{"unif_c", "normal", "gaussian", "exponential",
                                                     "beta",   "gamma",  "laplace",  "cauchy"};

}  // namespace

const Lexicon& program_lexicon() {
  static const Lexicon lexicon{.line_comments = {"//", "#"},
                               .long_symbols = {":=", "<=", ">=", "==", "!=", "&&", "||", "<<", ">>", "**"}};
  return lexicon;
}

bool is_keyword(std::string_view name) { return std::ranges::find(keywords, name) != keywords.end(); }

ExpressionParser::ExpressionParser(Scanner& scanner, Program& program, SharedSource source)
    : in_(scanner), program_(program), source_(std::move(source)) {
  for (Index index = 0; index < program.variables.size(); ++index) {
    if (!program.types[index].is_local && !program.types[index].is_hidden) globals_[program.variables[index]] = {index};
  }
}

bool ExpressionParser::is_declared(const std::string& name, bool as_local) const {
  return parameters_.contains(name) || program_.constants.contains(name) ||
         (as_local ? locals_ : globals_).contains(name);
}

void ExpressionParser::declare_parameter(Parameter parameter) {
  parameters_.emplace(parameter.name, program_.parameters.size());
  program_.parameters.push_back(std::move(parameter));
}

Index ExpressionParser::add_variable(const std::string& name, Type type) {
  program_.variables.push_back(name);
  program_.types.push_back(std::move(type));
  program_.initial.emplace_back(0);
  return static_cast<Index>(program_.variables.size() - 1);
}

Index ExpressionParser::declare_local(const std::string& name, Type type) {
  type.is_local = true;
  return (locals_[name] = {add_variable(name, std::move(type))}).index;
}

ExpressionParser::Variable& ExpressionParser::variable(const std::string& name, Offset offset) {
  if (is_keyword(name)) in_.fail(offset, fmt::format("'{}' is a keyword, not a variable", name));
  if (parameters_.contains(name))
    in_.fail(offset, fmt::format("'{}' is a parameter, so it can stand only in a probability", name));
  if (program_.constants.contains(name)) in_.fail(offset, fmt::format("'{}' is a constant, not a variable", name));
  if (locals_.contains(name)) return locals_[name];
  return memoised(globals_, name, [&] { return Variable{add_variable(name, {}), offset}; });
}

Index ExpressionParser::assigned_variable(const std::string& name, Offset offset) {
  Variable& found = variable(name, offset);
  found.is_assigned = true;
  return found.index;
}

void ExpressionParser::warn_of_unassigned() const {
  constexpr int most_warnings = 10;
  std::vector<std::string> assigned;
  for (const auto& [name, entry] : globals_) {
    if (entry.is_assigned) assigned.push_back(name);
  }
  int count = 0;
  for (const auto& [name, entry] : globals_) {
    if (entry.is_assigned || ++count > most_warnings) continue;
    source_->warn(entry.first_use,
                  fmt::format("'{}' is never assigned, so it is always 0{}", name, suggestion(name, assigned)));
  }
}

// Writes the code of the stack machine as it reads.
class ExpressionParser::Reader : ExpressionReader<Op, Emitted> {
 public:
  Reader(ExpressionParser& names, Usage usage, std::string_view place)
      : ExpressionReader(names.in_, table_for(usage, names.program_.is_probably)),
        names_(names),
        usage_(usage),
        place_(place),
        result_(names.made_of({})) {}

  Expression compile() {
    const Offset offset = in_.offset();
    const std::size_t geometrics = names_.geometrics.size();
    read();

    // Only the colon shows that this was the first arm of "a : p + b : q".
    if (names_.program_.is_probably && place_.empty() && in_.at(":")) {
      in_.seek(offset);
      names_.geometrics.resize(geometrics);
      result_.code.clear();
      allow_draw(":", offset);
      arms(offset, [&](Arms& found) { return probably_arm(found), in_.accept("+"); });
    }
    refuse_assignment();
    return std::move(result_);
  }

  Coin coin() {
    const Offset offset = in_.offset();
    const Expression weight = probability();
    if (const auto first = names_.chance_of(weight))
      return {names_.add_distribution({*first, Chance(1) - *first}, {offset, offset}, offset)};
    emit_literal(1, offset);
    append(weight);
    emit(Op::binomial, offset, 2);
    result_.is_random = true;
    return {no_index, std::move(result_)};
  }

 private:
  struct Arms {
    std::vector<Expression> weights;
    std::vector<Offset> offsets;
    std::vector<Index> starts, exits;
  };

  Index here() const { return static_cast<Index>(result_.code.size()); }
  void land(std::size_t jump) { result_.code[jump].operand = here(); }

  Index emit(Op op, Offset offset, Index arity = 0, Index operand = 0) {
    result_.code.push_back({op, operand, offset, arity});
    return here() - 1;
  }

  void emit_literal(Rational value, Offset offset) {
    result_.code.push_back({Op::literal, 0, offset, 0, std::move(value)});
  }

  void append(const Expression& other) {
    const Index start = here();
    for (Expression::Step step : other.code) {
      if (step.op == Op::parameter)
        in_.fail(step.offset, "a parameter cannot stand beside a variable, or in a binomial");
      if (step.op == Op::jump || step.op == Op::jump_if_zero) step.operand += start;
      result_.code.push_back(std::move(step));
    }
  }

  // Ends the first branch of a choice, and starts the second. Gives the jump that is to land after that.
  Index begin_second_branch(std::size_t to_second, Offset offset) {
    const Index to_end = emit(Op::jump, offset);
    land(to_second);
    return to_end;
  }

  void refuse_assignment() const {
    if (in_.at("=")) in_.fail("'=' is not an operator; compare with '=='");
  }

  void close_bracket(Emitted& /*inner*/) override {
    refuse_assignment();
    in_.expect(")");
  }

  // A semicolon is optional, so "?Ex[" may follow an expression.
  bool is_operator(const Use& use) override {
    return use.spelling != "?" || !in_.looks_ahead([&] { return in_.accept_any({"Ex", "Pr"}) && in_.at("["); });
  }

  // a && b is `a ? !!b : 0`, and a || b is `!a ? !!b : 1`.
  void before_operand(Use& use) override {
    if (use.op == Op::uniform) allow_draw(use.spelling, use.offset);
    if (use.op != Op::select) return;
    if (use.spelling == "||") emit(Op::logical_not, use.offset, 1);
    use.note = use.operands == 1 ? emit(Op::jump_if_zero, use.offset) : begin_second_branch(use.note, use.offset);
  }

  Emitted apply(const Use& use, Operands operands) override {
    if (use.op != Op::select) {
      if (use.op != Op::literal) emit(use.op, use.offset, operands.size());
      return {};
    }

    std::size_t to_end = use.note;
    if (use.spelling != "?") {
      emit_truth(use.offset);
      to_end = begin_second_branch(use.note, use.offset);
      emit_literal(use.spelling == "||", use.offset);
    }
    land(to_end);
    emit(Op::select, use.offset, 3);
    return {};
  }

  void emit_truth(Offset offset) {
    emit(Op::logical_not, offset, 1);
    emit(Op::logical_not, offset, 1);
  }

  Emitted operand() override {
    const Offset offset = in_.offset();
    if (in_.at_number()) {
      number(in_.number(), offset);
    } else if (in_.accept("[")) {
      nested();
      in_.expect("]");
      emit_truth(offset);
    } else {
      const std::string name = in_.name(usage_ >= Usage::exact ? "a number or a parameter" : "an expression");
      if (name == "unif" || name == "bernoulli" || name == "dist" || in_.at("("))
        return sampler(name, offset), Emitted();
      named(name, offset);
    }
    return {};
  }

  void number(const Rational& value, Offset offset) {
    if (!value.is_integer() && usage_ < Usage::exact && !names_.program_.is_probably)
      in_.fail(offset, fmt::format("variables hold integers, and {} is none", value.str()));
    emit_literal(value, offset);
  }

  void named(const std::string& name, Offset offset) {
    const auto& constants = names_.program_.constants;
    if (name == "true" || name == "false") return emit_literal(name == "true", offset);
    if (constants.contains(name)) return number(constants.at(name), offset);
    if (usage_ >= Usage::exact && names_.parameters_.contains(name))
      return void(emit(Op::parameter, offset, 0, names_.parameters_[name]));

    // Elsewhere a new name is a new variable.
    if (usage_ != Usage::integer && !names_.globals_.contains(name) && !names_.locals_.contains(name)) {
      if (usage_ == Usage::query)
        in_.fail(offset,
                 fmt::format("there is no global variable '{}'{}", name, suggestion(name, keys_of(names_.globals_))));
      in_.fail(
          offset, fmt::format("there is no parameter '{}'{}", name, suggestion(name, keys_of(names_.parameters_))),
          {fmt::format("declare one at the top, as in: param {0} in (0, 1); or a variable, as in: int {0};", name)});
    }
    emit(Op::variable, offset, 0, names_.variable(name, offset).index);
  }

  void allow_draw(std::string_view name, Offset offset) {
    if (!place_.empty())
      in_.fail(offset, fmt::format("{} cannot sample; only an assignment can use '{}'", place_, name));
    if (name != "geometric") result_.is_random = true;
  }

  void sampler(const std::string& name, Offset offset) {
    const std::vector<std::string> known{"unif", "bernoulli", "dist", "binomial", "geometric"};
    if (std::ranges::count(continuous, name) > 0)
      in_.fail(offset, fmt::format("'{}' is a continuous distribution, and only discrete ones are offered", name));
    if (std::ranges::count(known, name) == 0) {
      const std::string hint = name == "uniform" ? "; did you mean 'unif'?" : suggestion(name, known);
      in_.fail(offset, fmt::format("there is no function '{}'{}", name, hint),
               {fmt::format("a procedure is called by a statement of its own, as in: x := {}(1, 2)", name)});
    }

    allow_draw(name, offset);
    in_.expect("(");
    if (name == "dist") {
      arms(offset, [&](Arms& found) { return dist_arm(found), in_.accept(",") && !in_.at(")"); });
      if (!in_.at(")")) in_.expected("',' or ')'");
    } else if (name == "binomial") {
      nested();
      in_.expect(",");
      append(probability());
      emit(Op::binomial, offset, 2);
    } else {
      const Scanner::Nesting nesting(in_);
      Coin coin = names_.coin();
      name == "bernoulli" ? toss(coin, offset) : geometric(std::move(coin), offset);
    }
    in_.expect(")");
  }

  Expression probability(Usage usage = Usage::exact) {
    const Scanner::Nesting nesting(in_);
    return Reader(names_, usage, "a probability").compile();
  }

  void toss(const Coin& coin, Offset offset) {
    if (coin.distribution == no_index) return append(coin.toss);
    const Index to_draw = emit(Op::jump, offset);
    Arms found;
    for (const int value : {1, 0}) arm(found, [&] { emit_literal(value, offset); });
    land(to_draw);
    draw(found, coin.distribution, offset);
  }

  void geometric(Coin success, Offset offset) {
    const Program& program = names_.program_;
    if (success.distribution == no_index) {
      auto& code = success.toss.code;
      code.insert(code.end() - 1, {Op::success, no_index, offset, 1});
    } else if (const Rational* value = program.chances[program.distributions.back().chances[0]].constant()) {
      if (value->is_zero()) in_.fail(offset, "geometric(0) has no value");
    }
    const std::string name = fmt::format("failures of geometric at line {}", in_.source().place(offset).line);
    const Index failures = names_.add_variable(name, {0, {}, true, true});
    names_.geometrics.push_back({failures, std::move(success), offset});
    emit(Op::variable, offset, 0, failures);
  }

  void arm(Arms& found, const std::function<void()>& value) {
    found.starts.push_back(here());
    value();
    found.exits.push_back(emit(Op::jump, in_.offset()));
  }

  void dist_arm(Arms& found) {
    found.offsets.push_back(in_.offset());
    found.weights.push_back(probability());
    in_.expect(":");
    arm(found, [&] { nested(); });
  }

  void probably_arm(Arms& found) {
    arm(found, [&] { nested(); });
    in_.expect(":");
    found.offsets.push_back(in_.offset());
    found.weights.push_back(probability(Usage::weight));
  }

  // The arms come first, and after them the draw with its table of jumps back to them.
  void arms(Offset offset, const std::function<bool(Arms&)>& read_arm) {
    const Index to_draw = emit(Op::jump, offset);
    Arms found;
    for (bool goes_on = true; goes_on;) goes_on = read_arm(found);
    land(to_draw);

    std::vector<Chance> chances;
    for (const Expression& weight : found.weights) {
      if (auto chance = names_.chance_of(weight)) chances.push_back(std::move(*chance));
    }
    if (chances.size() == found.weights.size())
      return draw(found, names_.add_distribution(std::move(chances), found.offsets, offset), offset);
    for (const Expression& weight : found.weights) append(weight);
    draw(found, no_index, offset);
  }

  void draw(const Arms& found, Index distribution, Offset offset) {
    const auto count = static_cast<Index>(found.starts.size());
    emit(Op::pick, offset, count, distribution);
    for (const Index start : found.starts) emit(Op::jump, offset, 0, start);
    for (const Index exit : found.exits) land(exit);
    emit(Op::mix, offset, distribution == no_index ? 2 * count : count, distribution);
  }

  ExpressionParser& names_;
  Usage usage_;
  std::string_view place_;
  Expression result_;
};

Expression ExpressionParser::integer(std::string_view place) { return Reader(*this, Usage::integer, place).compile(); }

Coin ExpressionParser::coin() { return Reader(*this, Usage::exact, "a probability").coin(); }

Expression ExpressionParser::query() {
  const Offset offset = in_.offset();
  return stored_in(no_index, Reader(*this, Usage::query, "a question").compile(), offset);
}

Expression ExpressionParser::cost() {
  const Offset offset = in_.offset();
  Expression result = Reader(*this, Usage::exact, "a cost").compile();
  for (const Expression::Step& step : result.code) {
    if (step.op == Op::parameter) in_.fail(step.offset, "a cost cannot depend on a parameter");
  }
  if (const auto least = range_of(result, program_).least; !least || least->sign() < 0)
    result.code.push_back({Op::cost, no_index, offset, 1});
  return result;
}

Rational ExpressionParser::constant(std::string_view what) {
  const Offset offset = in_.offset();
  const std::optional<Chance> value = chance_of(Reader(*this, Usage::exact, what).compile());
  if (!value || !value->constant())
    in_.fail(offset, fmt::format("{} cannot depend on a {}", what, value ? "parameter" : "variable"));
  return *value->constant();
}

Expression ExpressionParser::stored_in(Index variable, Expression value, Offset offset) const {
  const Type type = variable == no_index ? Type() : program_.types[variable];
  const Range range = range_of(value, program_);
  if (!range.is_whole) value.code.push_back({Op::whole, variable, offset, 1});
  if (type.least && !(range.least && *range.least >= *type.least))
    value.code.push_back({Op::not_below, variable, offset, 1, *type.least});
  if (type.greatest && !(range.greatest && *range.greatest <= *type.greatest))
    value.code.push_back({Op::not_above, variable, offset, 1, *type.greatest});
  return value;
}

std::optional<Chance> ExpressionParser::chance_of(const Expression& weight) const {
  const auto has = [&](Op op) { return std::ranges::count(weight.code, op, &Expression::Step::op) > 0; };
  if (has(Op::variable)) return {};

  const auto limited = [&](Chance value, Offset offset) {
    constexpr std::size_t max_length = 1'000'000;
    constexpr slong max_bits = slong{1} << 22;
    if (value.degree() > max_degree)
      in_.fail(offset, fmt::format("this polynomial's degree is beyond the limit of {}", max_degree));
    if (value.length() > max_length)
      in_.fail(offset, fmt::format("this polynomial is longer than the limit of {} operations", max_length));
    if (value.constant() && value.constant()->bits() > max_bits)
      in_.fail(offset, fmt::format("this number is larger than the limit of {} bits", max_bits));
    return value;
  };
  const auto is_polynomial = [](const Expression::Step& step) {
    constexpr std::array ring{Op::literal,  Op::parameter, Op::negate,       Op::add,
                              Op::subtract, Op::multiply,  Op::exact_divide, Op::power};
    return std::ranges::count(ring, step.op) > 0;
  };
  if (const auto other = std::ranges::find_if_not(weight.code, is_polynomial); other != weight.code.end()) {
    if (has(Op::parameter)) in_.fail(other->offset, "a probability is a polynomial in the parameters");
    return Evaluator(program_).along(weight, {}, {}).base;
  }

  return weight.fold<Chance>([&](const Expression::Step& step, std::span<Chance> operands) -> Chance {
    const Offset at = step.offset;
    if (operands.empty()) return step.op == Op::literal ? step.value : Chance::parameter(step.operand);
    Chance &a = operands.front(), &b = operands.back();
    if (step.op == Op::negate) return limited(std::move(a) * Chance(-1), at);
    if (step.op == Op::add) return limited(std::move(a) + b, at);
    if (step.op == Op::subtract) return limited(std::move(a) - b, at);
    if (step.op == Op::multiply) return limited(std::move(a) * b, at);

    const Rational* right = b.constant();
    if (step.op == Op::exact_divide) {
      if (!right) in_.fail(at, "a probability is a polynomial: it cannot divide by a parameter");
      if (right->is_zero()) in_.fail(at, "division by zero");
      return limited(std::move(a) * Chance(1 / *right), at);
    }
    if (!right || !right->is_integer() || *right < 0 || *right > static_cast<slong>(max_degree))
      in_.fail(at, fmt::format("an exponent must be a whole number from 0 to {}", max_degree));
    Chance result(1);
    for (slong i = 0; *right > i; ++i) result = limited(std::move(result) * a, at);
    return result;
  });
}

Index ExpressionParser::add_distribution(std::vector<Chance> weights, const std::vector<Offset>& offsets,
                                         Offset offset) {
  Distribution distribution{{}, offset};
  Chance sum;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const Rational* value = weights[i].constant();
    if (value && (*value < 0 || *value > 1))
      in_.fail(offsets[i], fmt::format("this probability is {}, which is not between 0 and 1", value->str()));
    sum = std::move(sum) + weights[i];
    distribution.chances.push_back(static_cast<Index>(program_.chances.size()));
    program_.chances.push_back(std::move(weights[i]));
  }
  if (sum.constant() && !sum.constant()->is_one())
    in_.fail(offset, fmt::format("these weights sum to {}, not to 1", sum.constant()->str()));
  program_.distributions.push_back(std::move(distribution));
  return static_cast<Index>(program_.distributions.size() - 1);
}

Expression parse_query(const Program& program, const SharedSource& source, Offset begin, Offset end) {
  Scanner in(*source, program_lexicon(), begin, end);
  Program names = program;
  Expression result = ExpressionParser(in, names, source).query();
  if (!in.at_end()) in.expected("the end of the expression");
  return result;
}

}  // namespace surely::delays
