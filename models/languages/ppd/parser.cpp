// Reads the declarations and statements of a .ppd file, and cuts the statements into primitive blocks.
#include <fmt/core.h>

#include <algorithm>

#include "models/languages/common/weights.hpp"
#include "models/languages/ppd/evaluator.hpp"
#include "models/languages/ppd/expression_parser.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

using Kind = Instruction::Kind;

const Lexicon lexicon{.line_comments = {"//", "#"},
                      .long_symbols = {":=", "<=", ">=", "==", "!=", "&&", "||", "<<", ">>", "**"}};

class Parser {
 public:
  Parser(const SharedSource& source, const Settings& settings)
      : in_(*source, lexicon), expressions_(in_, program_), settings_(settings) {
    program_.source = source;
  }

  Program read() {
    while (at_declaration()) declaration();
    check_settings();
    sequence(false);
    if (!in_.at_end()) in_.fail("this '}' closes nothing");
    emit(Kind::stop, in_.offset());
    expressions_.warn_of_unassigned();
    return std::move(program_);
  }

 private:
  struct Rate {
    Rational value;
    Offset offset;
  };
  // Where a sequence of statements stands: inside a block, or before one, perhaps with its rate already read.
  struct Block {
    std::optional<Offset> start;
    std::optional<Rate> rate;
  };

  // The words that open a declaration are free for use as variables.
  bool at_declaration() {
    return in_.looks_ahead([&] { return in_.accept_any({"param", "int", "default"}) && !in_.at(":="); });
  }

  void declaration() {
    const Offset offset = in_.offset();
    if (in_.accept("default")) {
      in_.expect("rate");
      if (default_rate_) in_.fail(offset, "the default rate is declared twice");
      default_rate_ = rate_value();
    } else {
      const bool is_parameter = in_.accept("param") || !in_.accept("int");
      do {
        is_parameter ? parameter() : initial_value();
      } while (in_.accept(","));
    }
    if (!in_.at_end()) in_.expect(";");
  }

  std::string new_name(std::string_view what) {
    const Offset offset = in_.offset();
    std::string name = in_.name(what);
    if (is_keyword(name)) in_.fail(offset, fmt::format("'{}' is a keyword, so it cannot be declared", name));
    if (expressions_.is_declared(name)) in_.fail(offset, fmt::format("'{}' is declared twice", name));
    settable_.push_back(name);
    return name;
  }

  void parameter() {
    const Offset offset = in_.offset();
    const std::string name = new_name("the parameter's name");
    in_.expect("in");
    const Offset range = in_.offset();
    Parameter declared{read_range(in_, name, [&] { return expressions_.constant("a range"); }), offset};

    if (const auto setting = settings_.find(declared.name); setting != settings_.end()) {
      if (!declared.admits(setting->second)) {
        in_.fail(range, fmt::format("{} = {} is outside its range {}", declared.name, setting->second.str(),
                                    declared.interval()));
      }
      return expressions_.declare_parameter(declared.name, setting->second);
    }
    expressions_.declare_parameter(declared.name, Chance::parameter(std::ssize(program_.parameters)));
    program_.parameters.push_back(std::move(declared));
  }

  void initial_value() {
    const Offset offset = in_.offset();
    const std::string name = new_name("the variable's name");
    const Index variable = expressions_.assigned_variable(name, offset);
    if (in_.accept("=") || in_.accept(":=")) {
      const Expression value = expressions_.integer("a declaration");
      program_.initial[variable] = Evaluator(program_).value(value, program_.initial);
    }
    if (const auto setting = settings_.find(name); setting != settings_.end()) {
      if (!setting->second.is_integer())
        in_.fail(offset, fmt::format("'{}' is an integer, so it cannot be set to {}", name, setting->second.str()));
      program_.initial[variable] = setting->second.numerator();
    }
  }

  void check_settings() const {
    for (const auto& [name, value] : settings_) {
      if (std::ranges::find(settable_, name) != settable_.end()) continue;
      throw InputError(fmt::format("--set names '{}', which {} does not declare{}", name, in_.source().name(),
                                   suggestion(name, settable_)));
    }
  }

  Rational rate_value() {
    const Offset offset = in_.offset();
    if (!in_.at_number() && !in_.at("(") && !in_.at("-")) in_.expected("a rate such as 2 or 5/2");
    Rational value = expressions_.constant("a rate");
    if (value.sign() <= 0) in_.fail(offset, fmt::format("a rate must be positive, and this is {}", value.str()));
    return value;
  }

  Index emit(Kind kind, Offset offset, Index operand = 0, Expression expression = {}) {
    program_.code.push_back({kind, offset, operand, 0, std::move(expression)});
    return static_cast<Index>(program_.code.size() - 1);
  }

  void land(Index jump) { program_.code[jump].target = static_cast<Index>(program_.code.size()); }

  void read_rate(Block& block) {
    const Offset offset = in_.offset();
    if (block.start) {
      const Place start = in_.source().place(*block.start);
      in_.fail(offset,
               fmt::format("no block starts here: this is inside the block that starts at line {}, column {}",
                           start.line, start.column),
               {"a block runs up to and including the next test, or up to the next choice or the end of its branch"});
    }
    if (block.rate) in_.fail(offset, "this block already has a rate");
    in_.expect("@");
    block.rate = {rate_value(), offset};
  }

  // Makes sure that a block is open for the statement at the offset.
  void enter(Block& block, Offset offset) {
    if (block.start) return;
    const Rational rate = block.rate ? block.rate->value : default_rate_.value_or(1);
    const auto [entry, is_new] = rate_indices_.try_emplace(rate, static_cast<Index>(program_.rates.size()));
    if (is_new) program_.rates.push_back(rate);
    block = {block.rate ? block.rate->offset : offset, {}};
    emit(Kind::wait, *block.start, entry->second);
  }

  void sequence(bool is_loop_body) {
    const Scanner::Nesting nesting(in_);
    Block block;
    while (!in_.at_end() && !in_.at("}")) {
      if (in_.at("@")) {
        read_rate(block);
      } else if (!in_.accept(";")) {
        statement(block);
      }
    }
    if (is_loop_body) enter(block, in_.offset());
    if (block.rate) in_.fail(block.rate->offset, "no block starts here, because nothing follows in this branch");
  }

  void braces(bool is_loop_body = false) {
    const Offset opening = in_.offset();
    in_.expect("{");
    sequence(is_loop_body);
    if (!in_.accept("}")) in_.fail(opening, "this '{' is never closed");
  }

  void statement(Block& block) {
    const Offset offset = in_.offset();
    if (in_.at("{")) return choice(block);
    if (at_declaration()) in_.fail(offset, "declarations must come before the first statement");
    enter(block, offset);
    if (in_.accept("if")) {
      block = {};
      return branches(offset);
    }
    if (in_.accept("while")) {
      block = {};
      return loop(offset);
    }

    if (in_.accept("skip")) {
      emit(Kind::skip, offset);
    } else if (in_.accept("halt")) {
      emit(Kind::stop, offset);
    } else if (in_.accept("observe")) {
      block = {};
      emit(Kind::observe, offset, 0, condition());
    } else {
      assignment(offset);
    }
    if (!in_.at_end() && !in_.at("}") && !in_.accept(";")) in_.expected("';'");
  }

  Expression condition() {
    in_.expect("(");
    Expression result = expressions_.integer("a test");
    in_.expect(")");
    return result;
  }

  void assignment(Offset offset) {
    if (in_.at("else")) in_.fail(offset, "this 'else' follows no 'if'");
    const std::string name = in_.name("a statement");
    if (in_.at("=")) in_.fail("an assignment is written with ':='");
    if (!in_.accept(":=")) {
      const std::string hint = suggestion(name, {"skip", "halt", "observe", "if", "while", "param", "default"});
      if (!hint.empty() && name.size() > 2) in_.fail(offset, fmt::format("there is no statement '{}'{}", name, hint));
      in_.expected("':='");
    }
    const Index variable = expressions_.assigned_variable(name, offset);
    emit(Kind::assign, offset, variable, expressions_.integer(""));
  }

  void branches(Offset offset) {
    const Index test = emit(Kind::test, offset, 0, condition());
    braces();
    if (!in_.accept("else")) return land(test);
    const Index to_end = emit(Kind::jump, offset);
    land(test);
    if (in_.at("if")) {
      const Scanner::Nesting nesting(in_);
      Block block;
      statement(block);
    } else {
      braces();
    }
    land(to_end);
  }

  void loop(Offset offset) {
    const Index test = emit(Kind::test, offset, 0, condition());
    braces(true);
    program_.code[emit(Kind::jump, offset)].target = test;
    land(test);
  }

  void choice(Block& block) {
    if (block.rate) {
      in_.fail(block.rate->offset, "no block starts here, because a choice comes first",
               {"each branch of the choice starts a block; put the rate there"});
    }
    block = {};

    const Index fork = emit(Kind::choose, in_.offset());
    braces();
    const Index to_end = emit(Kind::jump, in_.offset());

    program_.code[fork].offset = in_.offset();
    if (!in_.accept("[")) in_.expected("'[]' or '[p]' and the other branch of this choice");
    if (!in_.accept("]")) {
      program_.code[fork].kind = Kind::flip;
      program_.code[fork].operand = expressions_.two_outcomes();
      in_.expect("]");
    }

    land(fork);
    braces();
    land(to_end);
    if (in_.at("["))
      in_.fail("a choice has two branches; nest another in one of them, as in { A } [] { { B } [] { C } }");
  }

  Program program_;
  Scanner in_;
  ExpressionParser expressions_;
  const Settings& settings_;
  std::vector<std::string> settable_;
  std::optional<Rational> default_rate_;
  std::map<Rational, Index> rate_indices_;
};

}  // namespace

bool Program::has(Instruction::Kind kind) const {
  return std::ranges::any_of(code, [&](const Instruction& instruction) { return instruction.kind == kind; });
}

void Program::require_no_parameters() const {
  if (parameters.empty()) return;
  const Parameter& first = parameters.front();
  source->fail(first.offset, fmt::format("the parameter '{}' has no value", first.name),
               {fmt::format("fix it with --set {}=VALUE, or ask `surely regions` about all its values", first.name)});
}

Program parse_program(const SharedSource& source, const Settings& settings) {
  const Phase phase("parsing");
  return Parser(source, settings).read();
}

}  // namespace surely::delays
