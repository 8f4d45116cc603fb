#include "models/languages/ppd/expression_parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "models/languages/ppd/ranges.hpp"
#include "support/idioms.hpp"

namespace surely::delays {
namespace {

using Op = Expression::Op;

constexpr std::array<std::string_view, 8> continuous{"unif_c", "normal", "gaussian", "exponential",
                                                     "beta",   "gamma",  "laplace",  "cauchy"};

}  // namespace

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
    in_branch_ += use.operands == 1;
    use.note = use.operands == 1 ? emit(Op::jump_if_zero, use.offset) : begin_second_branch(use.note, use.offset);
  }

  Emitted apply(const Use& use, Operands operands) override {
    if (use.op != Op::select) {
      if (use.op != Op::literal) emit(use.op, use.offset, operands.size());
      return {};
    }

    --in_branch_;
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
      // It is drawn before the statement, so no condition could keep a bad probability from it.
      if (in_branch_ > 0)
        in_.fail(offset, "within a branch of an expression, a geometric cannot read variables; use 'if'");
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
    ++in_branch_;
    value();
    --in_branch_;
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
  int in_branch_ = 0;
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

Expression parse_query(const Program& program, const SharedSource& source, Offset begin, Offset end) {
  Scanner in(*source, program_lexicon(), begin, end);
  Program names = program;
  Expression result = ExpressionParser(in, names, source).query();
  if (!in.at_end()) in.expected("the end of the expression");
  return result;
}

}  // namespace surely::delays
