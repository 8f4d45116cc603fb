// Reads the procedures and the statements of a program.
#include <fmt/core.h>

#include <algorithm>

#include "models/languages/ppd/declaration_parser.hpp"
#include "models/languages/ppd/inlining.hpp"
#include "support/progress.hpp"

namespace surely::delays {
namespace {

using Kind = Instruction::Kind;

class Parser : DeclarationParser {
 public:
  using DeclarationParser::DeclarationParser;

  Program read() {
    while (at_declaration()) declaration();
    check_settings();
    find_procedures();
    while (at_procedure()) procedure();

    const Index main = here();
    sequence(false);
    if (!in_.at_end()) in_.fail("this '}' closes nothing");
    emit(Kind::stop, in_.offset());
    expressions_.warn_of_unassigned();
    inline_procedures(program_, procedures_, main);
    return std::move(program_);
  }

 private:
  struct Signature {
    Index number;
    std::vector<Index> arguments = {};  // the hidden variables
  };

  // Procedures.

  // A variable may be called proc, and stand before the operator mod.
  static bool accept_proc(Scanner& in) {
    return in.attempt([&] { return in.accept("proc") && in.at_name() && !in.at("mod"); });
  }

  bool at_procedure() {
    return in_.looks_ahead([&] { return accept_proc(in_); });
  }

  // A call may come before its procedure, so all the heads are read first.
  void find_procedures() {
    for (Scanner ahead = in_; !ahead.at_end(); ahead.at_name() ? ahead.skip_token() : ahead.advance(1)) {
      if (!accept_proc(ahead)) continue;
      const Offset offset = ahead.offset();
      const std::string name = ahead.name("");
      if (is_keyword(name)) ahead.fail(offset, fmt::format("'{}' is a keyword, so it cannot name a procedure", name));
      const auto [entry, is_new] = signatures_.try_emplace(name, Signature{static_cast<Index>(procedures_.size())});
      if (!is_new) ahead.fail(offset, fmt::format("the procedure '{}' is defined twice", name));

      procedures_.push_back({0, 0, expressions_.add_variable("result of " + name, {.is_hidden = true})});
      for (ahead.expect("("); !ahead.at(")"); ahead.accept(",")) {
        const std::string argument = ahead.name("the name of an argument, or ')'");
        if (ahead.at_name()) continue;  // that was its type
        entry->second.arguments.push_back(expressions_.add_variable(argument, {.is_hidden = true}));
      }
    }
  }

  void procedure() {
    const Offset offset = in_.offset();
    refuse_deadlines(offset, "procedures");
    in_.expect("proc");
    const Signature& signature = signatures_.at(in_.name("a name"));
    current_ = signature.number;
    procedures_[current_].begin = here();

    in_.expect("(");
    for (const Index argument : signature.arguments) {
      const Offset start = in_.offset();
      const std::string word(in_.peek_name());
      const bool is_typed = in_.attempt([&] { return in_.accept_any({"int", "nat", "bool"}) && in_.at_name(); });
      const std::string name = new_name("the name of an argument");
      store(expressions_.declare_local(name, type(is_typed ? word : "int")), value_of(argument), start);
      if (argument != signature.arguments.back()) in_.expect(",");
    }
    in_.expect(")");

    // One that never gives a value leaves its result at 0.
    bare_returns_.clear();
    returns_.clear();
    gives_value_ = false;
    braces(false, true);
    for (const Index jump : bare_returns_) land(jump);
    if (gives_value_) store(procedures_[current_].result, literal(0), in_.previous_end() - 1);
    for (const Index jump : returns_) land(jump);
    emit(Kind::leave, in_.previous_end() - 1);

    procedures_[std::exchange(current_, no_index)].end = here();
    expressions_.forget_locals();
    in_.accept(";");
  }

  bool at_call() {
    const std::string name(in_.peek_name());
    return signatures_.contains(name) && in_.looks_ahead([&] { return in_.accept_all({name, "("}); });
  }

  // Gives the variable that holds the result.
  Index call() {
    const Offset offset = in_.offset();
    const std::string name = in_.name("a procedure");
    const Signature& signature = signatures_.at(name);
    emit(Kind::skip, offset);

    std::vector<Expression> values;
    in_.expect("(");
    if (!in_.at(")")) {
      do {
        values.push_back(expressions_.integer("an argument"));
      } while (in_.accept(","));
    }
    in_.expect(")");
    if (values.size() != signature.arguments.size()) {
      in_.fail(offset, fmt::format("'{}' takes {} argument{}, and this call gives {}", name, signature.arguments.size(),
                                   signature.arguments.size() == 1 ? "" : "s", values.size()));
    }

    for (std::size_t i = 0; i < values.size(); ++i) store(signature.arguments[i], values[i], offset);
    emit(Kind::call, offset, signature.number);
    return procedures_[signature.number].result;
  }

  void leave(Offset offset) {
    if (!in_procedure()) in_.fail(offset, "'return' stands outside a procedure; 'halt' ends the program");
    if (in_.at(";") || in_.at("}")) return bare_returns_.push_back(emit(Kind::jump, offset));
    gives_value_ = true;
    store(procedures_[current_].result, at_call() ? value_of(call()) : expressions_.integer("a return"), offset);
    returns_.push_back(emit(Kind::jump, offset));
  }

  // Statements.

  void sequence(bool is_loop_body) {
    const Scanner::Nesting nesting(in_);
    Block block;
    while (!in_.at_end() && !in_.at("}")) {
      if (in_.at("@")) {
        read_rate(block);
      } else if (in_.at("?") || in_.at("!")) {
        request();
      } else if (!in_.accept(";")) {
        statement(block);
      }
    }
    if (is_loop_body) enter(block, in_.offset());
    if (block.rate) in_.fail(block.rate->offset, "no block starts here, because nothing follows in this branch");
  }

  void braces(bool is_loop_body = false, bool has_locals = false) {
    const Offset opening = in_.offset();
    in_.expect("{");
    while (has_locals && at_declaration()) declaration();
    sequence(is_loop_body);
    if (!in_.accept("}")) in_.fail(opening, "this '{' is never closed");
  }

  // Probably's ?Ex[e] and ?Pr[e], and its !Print and !Plot[...], which are passed over.
  void request() {
    if (in_.accept("!")) {
      if (!in_.accept_any({"Print", "Plot"})) in_.expected("'Print' or 'Plot'");
      if (!in_.accept("[")) return;
      while (!in_.at_end() && !in_.at("]")) in_.skip_token();
      return in_.expect("]");
    }

    in_.expect("?");
    if (!in_.accept_any({"Ex", "Pr"})) in_.expected("'Ex' or 'Pr'");
    in_.expect("[");
    const Offset start = in_.offset();
    expressions_.query();
    if (program_.query.empty()) program_.query = in_.taken_since(start);
    in_.expect("]");
  }

  bool accept_form(std::string_view word) {
    return !at_call() && in_.attempt([&] { return in_.accept(word) && in_.at("("); });
  }

  void statement(Block& block) {
    const Offset offset = in_.offset();
    if (in_.at("{")) return choice(block);
    if (at_declaration()) in_.fail(offset, "declarations must come before the first statement");
    if (at_procedure()) in_.fail(offset, "procedures stand after the declarations, and before the first statement");
    if (accept_form("loop")) return repetition(block, offset);
    if (accept_form("tick")) {
      in_.expect("(");
      emit(Kind::tick, offset, 0, expressions_.cost());
      return in_.expect(")");
    }

    enter(block, offset);
    if (in_.at("if") || in_.at("while") || in_.at("observe")) block = {};
    if (in_.accept("if")) {
      branches(offset);
    } else if (in_.accept("while")) {
      loop(offset);
    } else if (in_.accept("observe")) {
      emit(Kind::observe, offset, 0, condition());
    } else if (in_.accept("skip")) {
      emit(Kind::skip, offset);
    } else if (in_.accept("halt")) {
      emit(Kind::stop, offset);
    } else if (in_.attempt([&] { return in_.accept("return") && !in_.at(":="); })) {
      leave(offset);
    } else if (at_call()) {
      call();
    } else {
      assignment(offset);
    }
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
      std::vector<std::string> words = keys_of(signatures_);
      words.insert(words.end(),
                   {"skip", "halt", "observe", "if", "while", "param", "default", "tick", "loop", "return"});
      const std::string hint = name.size() > 2 ? suggestion(name, words) : "";
      if (!hint.empty()) in_.fail(offset, fmt::format("there is no statement '{}'{}", name, hint));
      if (in_.at("(")) in_.fail(offset, fmt::format("there is no procedure '{}'", name));
      in_.expected("':='");
    }

    const Index variable = expressions_.assigned_variable(name, offset);
    if (at_call()) return store(variable, value_of(call()), offset);
    Expression value = expressions_.integer("");
    for (auto& sample : std::exchange(expressions_.geometrics, {})) count_failures(std::move(sample));
    store(variable, std::move(value), offset, false);
  }

  void count_failures(ExpressionParser::Geometric sample) {
    const Offset offset = sample.offset;
    refuse_deadlines(offset, "geometric samples");
    store(sample.failures, literal(0), offset);
    const Index head = here();
    program_.code.push_back(toss(std::move(sample.success), offset));
    const Index to_end = emit(Kind::jump, offset);
    land(head);
    add_to(sample.failures, 1, offset);
    close_loop(head, to_end, offset);
  }

  void close_loop(Index head, Index to_end, Offset offset) {
    program_.code[emit(Kind::jump, offset)].target = head;
    land(to_end);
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
    close_loop(test, test, offset);
  }

  void repetition(Block& block, Offset offset) {
    end_block(block, "a loop");
    const std::string name = fmt::format("rounds left at line {}", in_.source().place(offset).line);
    const Index rounds = expressions_.add_variable(name, {{}, {}, true, true});
    store(rounds, condition(), offset);
    const auto goes_on = expressions_.made_of({{Op::variable, rounds}, {Op::literal}, {Op::greater, 0, 0, 2}});
    const Index test = emit(Kind::test, offset, 0, goes_on, true);
    add_to(rounds, -1, offset);
    braces();
    close_loop(test, test, offset);
  }

  void choice(Block& block) {
    end_block(block, "a choice");
    const Index fork = emit(Kind::choose, in_.offset());
    braces();
    const Index to_end = emit(Kind::jump, in_.offset());

    const Offset offset = program_.code[fork].offset = in_.offset();
    if (!in_.accept("[")) in_.expected("'[]' or '[p]' and the other branch of this choice");
    if (!in_.accept("]")) {
      program_.code[fork] = toss(expressions_.coin(), offset);
      in_.expect("]");
    }

    land(fork);
    braces();
    land(to_end);
    if (in_.at("["))
      in_.fail("a choice has two branches; nest another in one of them, as in { A } [] { { B } [] { C } }");
  }

  std::map<std::string, Signature> signatures_;
  std::vector<Procedure> procedures_;
  std::vector<Index> bare_returns_, returns_;  // jumps to the one `leave`, so that like results are one exit
  bool gives_value_ = false;
};

}  // namespace

Program parse_program(const SharedSource& source, const Settings& settings) {
  const Phase phase("parsing");
  return Parser(source, settings).read();
}

}  // namespace surely::delays
