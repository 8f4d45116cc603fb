// Reads the header, the declarations and the statements of a MiniProb program.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "models/languages/miniprob/expression_parser.hpp"
#include "models/logic/temporal/formula.hpp"

namespace surely::miniprob {
namespace {

constexpr std::array reserved{"if", "else", "while", "query", "observe", "true", "false", "try", "catch", "throw"};
constexpr Index max_cells = 1 << 20;

void read_query(Scanner& in, Header& header) {
  if (in.accept("approximate")) return;
  if (in.at("qualitative") || in.at("quantitative")) {
    header.query = in.name("a query") == "qualitative" ? Header::Query::qualitative : Header::Query::quantitative;
    return;
  }
  if (const Offset offset = in.offset(); in.accept_all({"unfold", "&", "export"})) {
    in.source().warn(offset, "surely exports no Markov chain, and answers this query as a quantitative one");
    header.query = Header::Query::quantitative;
    return;
  }
  if ((header.threshold = accept_threshold(in))) return;
  in.fail("the query is approximate, qualitative, quantitative, unfold&export, or a comparison such as >= 1:2" +
          suggestion(in.peek_name(), {"approximate", "qualitative", "quantitative"}));
}

// What the file asks, which stands before its program. The formula is only passed over.
Header read_header(Scanner& in) {
  Header header;
  if (in.accept("probabilistic")) {
    in.expect("query");
    in.expect(":");
    read_query(in, header);
    in.expect(";");
  }
  if (in.accept_all({"formula", "="})) {
    header.formula = in.offset();
    while (!in.accept(";")) {
      if (in.at_end() || in.accept_all({"program", ":"}))
        in.fail(*header.formula, "this formula does not end with ';'");
      in.skip_token();
    }
  }
  in.accept_all({"program", ":"});
  return header;
}

void check_argument(const Program& program, const Expression& argument, const Declaration& parameter) {
  const bool is_variable = argument.op == Op::variable;
  const bool fits = (is_variable ? argument.length : 0) == parameter.length &&
                    (!parameter.copied_back || (is_variable && argument.type == parameter.type));
  if (fits) return;
  const std::string type = parameter.type.name() + (parameter.length ? fmt::format("[{}]", parameter.length) : "");
  program.source->fail(argument.offset, fmt::format("the parameter '{}' takes a {} of type {}", parameter.name,
                                                    parameter.copied_back ? "variable" : "value", type));
}

// `tick` is built in only where the program has no function of that name.
void link_tick(const Program& program, Instruction& tick) {
  const auto is_array = [](const Expression& operand) { return operand.op == Op::variable && operand.length > 0; };
  if (tick.operands.size() != 1 || is_array(program.expressions[tick.operands[0]]))
    program.source->fail(tick.offset, "'tick' takes one number, the cost");
  tick.kind = Instruction::tick;
}

// Gives a call its callee, once all functions are known. Refuses an unknown name, and arguments that do not fit.
void link_call(Program& program, Index at, const std::string& name) {
  Instruction& call = program.code[at];
  call.callee = program.function_names.find(name);
  if (call.callee == no_index && name == "tick" && call.kind == Instruction::call) return link_tick(program, call);
  if (call.callee == no_index)
    program.source->fail(
        call.offset, fmt::format("there is no function '{}'{}", name, suggestion(name, program.function_names.all())));

  const Function& callee = program.functions[call.callee];
  if (callee.parameters != call.operands.size()) {
    program.source->fail(call.offset, fmt::format("'{}' takes {} argument{}, not {}", name, callee.parameters,
                                                  callee.parameters == 1 ? "" : "s", call.operands.size()));
  }
  for (Index i = 0; i < callee.parameters; ++i)
    check_argument(program, program.expressions[call.operands[i]], callee.locals.list[i]);
}

class Parser {
 public:
  Parser(const SharedSource& source, const Settings& settings) : in_(*source, lexicon()) {
    program_.source = source;
    program_.parameters = std::make_shared<Weights>(source, settings, "param");
  }

  Program parse() {
    program_.header = read_header(in_);
    while (at_type() || at_parameter()) at_type() ? declarations(program_.globals) : parameter();
    program_.parameters->check_settings();

    if (in_.at_end()) in_.expected("a function");
    while (!in_.at_end()) function();
    for (const auto& [instruction, name] : calls_) link_call(program_, instruction, name);
    warn_of_hidden_functions();
    return std::move(program_);
  }

 private:
  void warn_of_hidden_functions() const {
    for (const Expression& node : program_.expressions) {
      const std::string name = node.op == Op::minimum ? "min" : node.op == Op::maximum ? "max" : "";
      if (!name.empty() && program_.function_names.contains(name))
        in_.source().warn(
            node.offset,
            fmt::format("this is the built-in '{}', not the program's function, which has no value", name));
    }
  }

  // A type is followed by a name, which tells it from a function or a variable called, say, s1.
  bool at_type() {
    return type_named(in_.peek_name()) && in_.looks_ahead([&] {
      in_.skip_token();
      if (!in_.accept("[")) return in_.at_name();
      if (in_.at_number()) in_.number();
      return in_.accept("]") && in_.at_name();
    });
  }

  // The name after it tells it from a function called param.
  bool at_parameter() {
    return in_.looks_ahead([&] { return in_.accept("param") && in_.at_name(); });
  }

  void parameter() {
    in_.expect("param");
    const Offset offset = in_.offset();
    const std::string name = in_.name("a parameter");
    if (program_.parameters->binds(name) || program_.globals.by_name.contains(name)) {
      in_.fail(offset, fmt::format("'{}' is declared twice", name));
    }
    if (in_.accept("in")) {
      program_.parameters->declare(read_range(in_, name), offset);
    } else {
      if (!in_.accept("=")) in_.expected("'=' and a value, or 'in' and a range");
      program_.parameters->bind(name, read_arithmetic(in_));
    }
    in_.expect(";");
  }

  Declaration type() {
    const auto named = type_named(in_.peek_name());
    if (!named) in_.expected("a type such as bool, u8 or s16");
    Declaration result;
    result.type = checked_type(in_, *named);
    in_.name("a type");
    if (!in_.accept("[")) return result;
    result.length = static_cast<Index>(in_.whole_number(1, Declaration::max_length, "the length of an array"));
    in_.expect("]");
    return result;
  }

  std::string new_name(std::string_view what) {
    const std::string_view name = in_.peek_name();
    if (std::ranges::find(reserved, name) != reserved.end() || name == "bool" || name == "var") {
      in_.fail(fmt::format("'{}' is a reserved word, and cannot name {}", name, what));
    }
    return qualified_name(in_, what);
  }

  void declare(Variables& variables, Declaration declared) {
    const Offset offset = in_.offset();
    declared.name = new_name("a variable");
    declared.is_global = &variables == &program_.globals;
    declared.cell = variables.cells;
    variables.cells += declared.cells();
    if (variables.cells > max_cells)
      in_.fail(offset, fmt::format("these variables hold more than the limit of {} values", max_cells));
    if (program_.parameters->binds(declared.name) ||
        !variables.by_name.emplace(declared.name, variables.list.size()).second) {
      in_.fail(offset, fmt::format("'{}' is declared twice", declared.name));
    }
    variables.list.push_back(std::move(declared));
  }

  void declarations(Variables& variables) {
    const Declaration shape = type();
    do {
      declare(variables, shape);
    } while (in_.accept(","));
    if (in_.at("=")) in_.fail("a declaration takes no value; every variable starts at zero");
    in_.expect(";");
  }

  void function() {
    const Offset offset = in_.offset();
    if (at_type()) in_.fail("global variables are declared before the first function");
    Function& function = program_.functions.emplace_back();
    function.name = new_name("a function");
    if (program_.function_names.intern(function.name, offset) + 1 < program_.functions.size()) {
      in_.fail(offset, fmt::format("the function '{}' is defined twice", function.name));
    }
    in_.expect("(");
    for (; !in_.accept(")"); ++function.parameters) {
      if (function.parameters > 0 && !in_.accept(",")) in_.expected("',' or ')'");
      Declaration parameter = type();
      parameter.copied_back = in_.accept("&");
      declare(function.locals, parameter);
    }
    in_.expect("{");
    while (at_type()) declarations(function.locals);
    function.entry = here();
    function.finish = emit({Instruction::finish, statements()});
  }

  Index here() const { return static_cast<Index>(program_.code.size()); }

  Index emit(Instruction instruction) {
    program_.code.push_back(std::move(instruction));
    return here() - 1;
  }

  ExpressionParser expressions() {
    return {in_, Scope(program_, static_cast<Index>(program_.functions.size() - 1)), program_.expressions};
  }

  // Reads up to and including '}', and gives its place.
  Offset statements() {
    const Scanner::Nesting nesting(in_);
    while (!in_.at("}")) statement();
    const Offset end = in_.offset();
    in_.expect("}");
    in_.accept(";");
    return end;
  }

  void block() {
    in_.expect("{");
    statements();
  }

  Index guard(Offset offset) {
    in_.expect("(");
    const Index branch = emit({Instruction::branch, offset, no_index, {expressions().scalar()}});
    in_.expect(")");
    return branch;
  }

  void conditional(Offset offset) {
    std::vector<Index> to_end;
    for (bool more = true; more;) {
      const Index branch = guard(offset);
      block();
      const bool has_else = in_.accept("else");
      if (has_else) to_end.push_back(emit({Instruction::jump, offset}));
      program_.code[branch].otherwise = here();
      offset = in_.offset();
      more = has_else && in_.accept("if");
      if (has_else && !more) block();
    }
    for (const Index jump : to_end) program_.code[jump].otherwise = here();
  }

  void loop(Offset offset) {
    const Index branch = guard(offset);
    block();
    const Index back = emit({Instruction::jump, offset});
    program_.code[back].otherwise = branch;
    program_.code[branch].otherwise = here();
  }

  void statement() {
    const Offset offset = in_.offset();
    if (in_.accept("if")) return conditional(offset);
    if (in_.accept("while")) return loop(offset);
    if (at_type()) in_.fail("local variables are declared at the start of the function");
    if (in_.at("try") || in_.at("throw")) in_.fail("a probabilistic program has no exceptions; use query and observe");
    if (in_.at("else")) in_.fail("this 'else' follows no 'if'");

    if (in_.accept("observe")) {
      emit({Instruction::observe, offset, no_index, {expressions().scalar()}});
    } else if (in_.accept("query")) {
      call(Instruction::query, offset);
    } else {
      const std::string name = qualified_name(in_, "a statement or '}'");
      const bool is_call = in_.at("(");
      in_.seek(offset);
      is_call ? call(Instruction::call, offset) : assignment(offset);
      if (const std::string meant = is_call && in_.at("{") ? suggestion(name, {"while", "if"}) : ""; !meant.empty())
        in_.fail(offset, fmt::format("'{}' starts no block{}", name, meant));
    }

    if (!in_.at(";")) in_.fail(in_.previous_end(), "expected ';' to end this statement");
    in_.expect(";");
  }

  void call(Instruction::Kind kind, Offset offset) {
    Instruction instruction{kind, offset};
    std::string name = qualified_name(in_, "a function");
    in_.expect("(");
    while (!in_.accept(")")) {
      if (!instruction.operands.empty() && !in_.accept(",")) in_.expected("',' or ')'");
      instruction.operands.push_back(expressions().argument());
    }
    calls_.emplace_back(emit(std::move(instruction)), std::move(name));
  }

  // NAME(a, b)
  std::optional<Weight> distribution(std::string_view name) {
    if (!in_.accept_all({name, "("})) return {};
    const Index first = expressions().scalar();
    in_.expect(",");
    const Index second = expressions().scalar();
    in_.expect(")");
    return Weight{first, second};
  }

  void assignment(Offset offset) {
    Instruction instruction{Instruction::assign, offset, expressions().target()};
    in_.expect("=");

    const Offset value = in_.offset();
    instruction.excludes_end = in_.at("Uniform");
    if (const auto range = distribution(instruction.excludes_end ? "Uniform" : "uniform")) {
      if (instruction.excludes_end) in_.source().warn(value, "Uniform(a, b) excludes b; uniform(a, b) includes it");
      instruction.kind = Instruction::uniform;
      instruction.operands = {range->numerator, range->denominator};
    } else if (const auto bias = distribution("Bernoulli")) {
      instruction.operands = {expressions().constant(1, {}, value), expressions().constant(0, {}, value)};
      instruction.weights = {*bias};
    } else {
      instruction.operands = {expressions().scalar()};
      while (in_.accept("{")) {
        instruction.weights.push_back(weight());
        in_.expect("}");
        instruction.operands.push_back(expressions().scalar());
      }
    }
    emit(std::move(instruction));
  }

  bool weight_mentions_parameter() {
    return in_.looks_ahead([&] {
      while (!in_.at_end() && !in_.at("}") && !in_.at(";") && !program_.parameters->binds(std::string(in_.peek_name())))
        in_.skip_token();
      return in_.at_name();
    });
  }

  Weight parametric_weight() {
    Arithmetic formula = read_arithmetic(in_);
    if (in_.at(":")) in_.fail("a weight with a parameter has no colon; write it as in {(1 - p) / 2}");
    const Index unit = expressions().constant(1, {}, formula.offset);
    if (const auto value = program_.parameters->value(formula).constant()) return {unit, unit, *value};
    return {unit, unit, 0, std::move(formula)};
  }

  Weight weight() {
    if (weight_mentions_parameter()) return parametric_weight();
    const Index first = expressions().scalar();
    if (in_.accept(":")) return {first, expressions().scalar()};
    const Expression& fraction = program_.expressions[first];
    if (fraction.op != Op::divide || program_.expressions[fraction.left].op == Op::divide)
      in_.expected("':' and a denominator, as in {1 : 2}");
    return {fraction.left, fraction.right};
  }

  Scanner in_;
  Program program_;
  std::vector<std::pair<Index, std::string>> calls_;
};

}  // namespace

Program parse_program(const SharedSource& source, const Settings& settings) {
  expand_includes(*source);
  return Parser(source, settings).parse();
}

}  // namespace surely::miniprob
