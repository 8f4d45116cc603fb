#include "models/logic/temporal/formula.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "models/logic/temporal/formula_builder.hpp"
#include "models/text/encoding.hpp"
#include "models/text/scanner.hpp"

namespace surely {
namespace {

enum class Form { plain, eventually, always, implies, iff };
enum class Level { implication, disjunction, conjunction, until, prefix };

struct Spelling {
  std::string_view text;
  Level level;
  Operator op;
  Form form = Form::plain;
};

constexpr std::array<Spelling, 33> spellings{{
    {"~", Level::prefix, Operator::negation},
    {"Not", Level::prefix, Operator::negation},
    {"N", Level::prefix, Operator::next},
    {"F", Level::prefix, Operator::until, Form::eventually},
    {"Eventually", Level::prefix, Operator::until, Form::eventually},
    {"G", Level::prefix, Operator::until, Form::always},
    {"Always", Level::prefix, Operator::until, Form::always},
    {"PNd", Level::prefix, Operator::precedence_next_down},
    {"PNu", Level::prefix, Operator::precedence_next_up},
    {"XNd", Level::prefix, Operator::chain_next_down},
    {"XNu", Level::prefix, Operator::chain_next_up},
    {"Na", Level::prefix, Operator::abstract_next},
    {"Fa", Level::prefix, Operator::abstract_until, Form::eventually},
    {"Ga", Level::prefix, Operator::abstract_until, Form::always},
    {"Nc", Level::prefix, Operator::caller_next},
    {"Fc", Level::prefix, Operator::caller_until, Form::eventually},
    {"Gc", Level::prefix, Operator::caller_until, Form::always},
    {"U", Level::until, Operator::until},
    {"Ud", Level::until, Operator::until_down},
    {"Uu", Level::until, Operator::until_up},
    {"Ua", Level::until, Operator::abstract_until},
    {"Uc", Level::until, Operator::caller_until},
    {"And", Level::conjunction, Operator::conjunction},
    {"&&", Level::conjunction, Operator::conjunction},
    {"Or", Level::disjunction, Operator::disjunction},
    {"||", Level::disjunction, Operator::disjunction},
    {"Xor", Level::disjunction, Operator::exclusive_or},
    {"Implies", Level::implication, Operator::disjunction, Form::implies},
    {"-->", Level::implication, Operator::disjunction, Form::implies},
    {"->", Level::implication, Operator::disjunction, Form::implies},
    {"Iff", Level::implication, Operator::exclusive_or, Form::iff},
    {"<-->", Level::implication, Operator::exclusive_or, Form::iff},
    {"<->", Level::implication, Operator::exclusive_or, Form::iff},
}};

// Operators of other dialects. They are not reserved: a function may be called B.
struct Foreign {
  std::string_view names;  // each between spaces
  std::string_view remark;
};

constexpr std::array<Foreign, 17> foreign_operators{{
    {" PBd PBu XBd XBu Sd Su B S Y O H ", "of the past operators there are only Nc, Fc, Gc and Uc"},
    {" HNd HNu HBd HBu HUd HUu HSd HSu ", "the hierarchical operators of POTL are left out"},
    {" Fd ", "write 'T Ud a'"},
    {" Fu ", "write 'T Uu a'"},
    {" Gd ", "write '~ (T Ud ~ a)'"},
    {" Gu ", "write '~ (T Uu ~ a)'"},
    {" X ○ ◯ ", "write 'N' for the next position"},
    {" R V ", "write '~ (~ a U ~ b)'"},
    {" W ", "write '(a U b) Or G a'"},
    {" M ", "write 'b U (a And b)'"},
    {" □ ◻ ", "write 'G' or 'Always'"},
    {" ◇ ◊ ♢ ⋄ ", "write 'F' or 'Eventually'"},
    {" ! ¬ ", "write '~' or 'Not'"},
    {" & ∧ ", "write '&&' or 'And'"},
    {" | ∨ ", "write '||' or 'Or'"},
    {" => ⇒ ⟹ ", "write '-->' or 'Implies'"},
    {" <=> ⟷ ⇔ ⟺ ", "write '<-->' or 'Iff'"},
}};

Lexicon formula_lexicon() {
  Lexicon lexicon;
  lexicon.name_continues = ":.'";
  return lexicon;
}

// Without its comments, since one that ends at a line end would seem to swallow the rest.
std::string on_one_line(const Source& source, Offset begin, Offset end) {
  std::string result;
  Scanner in(source, formula_lexicon());
  for (in.seek(begin); in.offset() < end;) {
    const Offset start = in.offset();
    if (start > in.previous_end()) result += ' ';
    in.at("\"") ? static_cast<void>(in.quoted()) : in.seek(start + 1);
    result += std::string_view(source.text()).substr(start, in.previous_end() - start);
  }
  return result;
}

class Parser : FormulaBuilder {
 public:
  explicit Parser(const SharedSource& source) : in_(*source, formula_lexicon()) { formula_.source = source; }

  Formula parse(Offset start, bool ends_at_semicolon) {
    in_.seek(start);
    const Offset first = in_.offset();
    formula_.root = operands(Level::implication);
    if (ends_at_semicolon ? !in_.at(";") : !in_.at_end()) {
      refuse_continuation(ends_at_semicolon ? "an operator or ';'" : "an operator or the end of the formula");
    }
    formula_.text = on_one_line(in_.source(), first, in_.previous_end());
    formula_.end = in_.offset();
    drop_unused();
    return std::move(formula_);
  }

 private:
  struct Use {
    const Spelling* spelling;
    Offset offset;
  };

  Index apply(const Use& use, Index left, Index right = no_index) {
    const Operator op = use.spelling->op;
    const Offset at = use.offset;
    switch (use.spelling->form) {
      case Form::eventually:
        return make(op, at, make(Operator::truth, at), left);
      case Form::always: {
        const Index truth = make(Operator::truth, at);
        return negate(make(op, at, truth, negate(left, at)), at);
      }
      case Form::implies:
        return make(op, at, negate(left, at), right);
      case Form::iff:
        return negate(make(op, at, left, right), at);
      case Form::plain:
        break;
    }
    return op == Operator::negation ? negate(left, at) : make(op, at, left, right);
  }

  std::optional<Use> accept(Level level) {
    const Offset offset = in_.offset();
    for (const Spelling& spelling : spellings) {
      if (spelling.level == level && in_.accept(spelling.text)) return Use{&spelling, offset};
    }
    return {};
  }

  // Chains of operators are read by loops, so only parentheses use the stack.
  Index operands(Level level) {
    if (level == Level::prefix) return prefixed();
    const auto tighter = static_cast<Level>(static_cast<int>(level) + 1);
    const bool to_the_left = level == Level::conjunction || level == Level::disjunction;
    std::vector<std::pair<Index, Use>> waiting;
    Index result = operands(tighter);
    while (const auto use = accept(level)) {
      if (!to_the_left) waiting.emplace_back(result, *use);
      const Index right = operands(tighter);
      result = to_the_left ? apply(*use, result, right) : right;
    }
    for (; !waiting.empty(); waiting.pop_back()) result = apply(waiting.back().second, waiting.back().first, result);
    return result;
  }

  Index prefixed() {
    std::vector<Use> waiting;
    while (const auto use = accept(Level::prefix)) waiting.push_back(*use);
    Index result = primary();
    for (; !waiting.empty(); waiting.pop_back()) result = apply(waiting.back(), result);
    return result;
  }

  Index primary() {
    const Offset at = in_.offset();
    if (in_.accept("(")) {
      const Scanner::Nesting nesting(in_);
      const Index inner = operands(Level::implication);
      if (!in_.accept(")")) refuse_continuation("an operator or ')'");
      return inner;
    }
    if (in_.accept("T")) return make(Operator::truth, at);
    if (in_.at("[")) return atom(bracketed(), at);
    if (in_.at("\"")) return atom(in_.quoted(), at + 1);
    if (in_.peek_name().empty()) refuse_foreign(symbol(), at);
    if (std::ranges::any_of(spellings, [&](const Spelling& s) { return in_.at(s.text); })) in_.expected("a formula");
    last_name_ = {in_.name("a formula"), formula_.source, at};
    return atom(last_name_.text, at);
  }

  Index atom(std::string text, Offset at) {
    return make(Operator::atom, at, intern_atom(formula_.atoms, {std::move(text), formula_.source, at}));
  }

  std::string bracketed() {
    const std::string_view rest = in_.rest();
    std::size_t depth = 0;
    for (std::size_t i = 0; i < rest.size() && rest[i] != ';'; ++i) {
      depth += rest[i] == '[';
      if (rest[i] != ']' || --depth > 0) continue;
      in_.seek(in_.offset() + static_cast<Offset>(i + 1));
      return std::string(rest.substr(0, i + 1));
    }
    in_.fail("this '[' is never closed");
  }

  std::string_view symbol() const {
    const std::size_t length = character_length(in_.rest());
    return in_.rest().substr(0, length > 1 ? length : in_.rest().find_first_not_of("!&|-=<>"));
  }

  void refuse_foreign(std::string_view word, Offset at) const {
    for (const auto& [names, remark] : foreign_operators) {
      if (names.find(fmt::format(" {} ", word)) == std::string_view::npos) continue;
      in_.source().fail(at, fmt::format("the operator '{}' is not supported: {}", word, remark));
    }
  }

  static std::string similar_operator(std::string_view word, bool prefix) {
    std::vector<std::string> names;
    for (const Spelling& spelling : spellings) {
      if ((spelling.level == Level::prefix) == prefix) names.emplace_back(spelling.text);
    }
    return suggestion(word, names);
  }

  // Two operands meet. Either the second starts with a bad infix operator, or the first is a bad prefix one.
  [[noreturn]] void refuse_continuation(std::string_view wanted) const {
    const std::string_view word = in_.peek_name();
    const bool after_name =
        !last_name_.text.empty() && last_name_.offset + last_name_.text.size() == in_.previous_end();
    const bool at_operand = !word.empty() || in_.at("(") || in_.at("[") || in_.at("~") || in_.at("\"");
    const bool may_be_prefix = after_name && at_operand;
    if (may_be_prefix && last_name_.text.size() > 1) refuse_foreign(last_name_.text, last_name_.offset);
    refuse_foreign(word.empty() ? symbol() : word, in_.offset());
    const std::string infix = word.empty() ? "" : similar_operator(word, false);
    if (may_be_prefix && infix.empty()) {
      refuse_foreign(last_name_.text, last_name_.offset);
      const std::string prefix = similar_operator(last_name_.text, true);
      if (!prefix.empty() || word.empty()) {
        in_.source().fail(last_name_.offset, fmt::format("'{}' is not an operator{}", last_name_.text, prefix));
      }
    }
    if (!infix.empty()) in_.fail(fmt::format("'{}' is not an operator{}", word, infix));
    in_.expected(wanted);
  }

  Scanner in_;
  Atom last_name_;
};

}  // namespace

Formula parse_formula(const SharedSource& source, Offset start, bool ends_at_semicolon) {
  return Parser(source).parse(start, ends_at_semicolon);
}

void require_ltl(const Formula& formula, std::string_view language) {
  Offset first = no_index;
  for (const Subformula& part : formula.parts) {
    if (part.op > Operator::until) first = std::min(first, part.offset);
  }
  if (first == no_index) return;
  Scanner in(*formula.source, formula_lexicon());
  in.seek(first);
  in.fail(fmt::format("the operator '{}' speaks of calls and returns, which a {} model does not show; use LTL",
                      in.peek_name(), language));
}

Index intern_atom(std::vector<Atom>& atoms, Atom atom) {
  const auto index = static_cast<Index>(std::ranges::find(atoms, atom.text, &Atom::text) - atoms.begin());
  if (index == max_atoms) {
    atom.source->fail(atom.offset, fmt::format("this property has more than the limit of {} atoms", max_atoms));
  }
  if (index == atoms.size()) atoms.push_back(std::move(atom));
  return index;
}

}  // namespace surely
