// Reads a formula, in the syntax of POPACheck or of PRISM.
#include <fmt/core.h>

#include <algorithm>

#include "models/logic/temporal/formula.hpp"
#include "models/text/encoding.hpp"
#include "models/text/expressions.hpp"

namespace surely {
namespace {

constexpr slong max_step_bound = 1000;

// An operator as it is written, in terms of one that formulas have.
struct Derived {
  Operator base;
  enum Form { plain, eventually, always, weak_until, release, implies, iff } form = plain;
};

struct Powers {
  int implies, iff, disjunction, conjunction, until, temporal_prefix, negation;
};

std::vector<Notation<Derived>> temporal_operators(const Powers& power) {
  using enum Operator;
  const auto prefix = [&](std::vector<std::string_view> spellings, Derived op) {
    return Notation<Derived>{std::move(spellings), Fixity::prefix, power.temporal_prefix, op};
  };
  const auto infix = [&](std::string_view spelling, Derived op) {
    return Notation<Derived>{{spelling}, Fixity::right, power.until, op};
  };
  // clang-format off
  return {{{"~", "Not", "!", "¬"}, Fixity::prefix, power.negation, {negation}},
          prefix({"N", "X", "○", "◯"}, {next}), prefix({"Na"}, {abstract_next}), prefix({"Nc"}, {caller_next}),
          prefix({"PNd"}, {precedence_next_down}), prefix({"PNu"}, {precedence_next_up}),
          prefix({"XNd"}, {chain_next_down}), prefix({"XNu"}, {chain_next_up}),
          prefix({"F", "Eventually", "◇", "◊", "♢", "⋄"}, {until, Derived::eventually}),
          prefix({"G", "Always", "□", "◻"}, {until, Derived::always}),
          prefix({"Fa"}, {abstract_until, Derived::eventually}), prefix({"Ga"}, {abstract_until, Derived::always}),
          prefix({"Fc"}, {caller_until, Derived::eventually}), prefix({"Gc"}, {caller_until, Derived::always}),
          infix("U", {until}), infix("W", {until, Derived::weak_until}), infix("R", {until, Derived::release}),
          infix("Ud", {until_down}), infix("Uu", {until_up}), infix("Ua", {abstract_until}), infix("Uc", {caller_until}),
          {{"And", "&&", "&", "∧"}, Fixity::left, power.conjunction, {conjunction}},
          {{"Or", "||", "|", "∨"}, Fixity::left, power.disjunction, {disjunction}},
          {{"Xor"}, Fixity::left, power.disjunction, {exclusive_or}},
          {{"Implies", "-->", "->", "=>", "⇒", "⟹"}, Fixity::right, power.implies, {disjunction, Derived::implies}},
          {{"Iff", "<-->", "<->", "<=>", "⟷", "⇔", "⟺"}, Fixity::right, power.iff, {exclusive_or, Derived::iff}}};
  // clang-format on
}

// In PRISM the temporal operators bind loosest, so that F x=7 & y=6 speaks of one position.
const auto popacheck_operators = temporal_operators({1, 1, 2, 3, 4, 5, 5});
const auto prism_operators = temporal_operators({3, 4, 5, 6, 1, 2, 7});

// Operators of other dialects, each between spaces. They are not reserved: a function may be called B.
constexpr std::pair<std::string_view, std::string_view> foreign_operators[]{
    {" PBd PBu XBd XBu Sd Su B S Y O H ", "of the past operators there are only Nc, Fc, Gc and Uc"},
    {" HNd HNu HBd HBu HUd HUu HSd HSu ", "the hierarchical operators of POTL are left out"},
    {" Fd ", "write 'T Ud a'"},
    {" Fu ", "write 'T Uu a'"},
    {" Gd ", "write '~ (T Ud ~ a)'"},
    {" Gu ", "write '~ (T Uu ~ a)'"},
    {" V ", "write 'R'"},
    {" M ", "write 'b U (a And b)'"}};

Lexicon formula_lexicon() {
  return {.name_continues = ":.'", .long_symbols = {"-->", "->", "<-->", "<->", "<=>", "=>", "<=", ">=", "==", "!="}};
}

// Without its comments, since one that ends at a line end would seem to swallow the rest.
std::string on_one_line(const Source& source, Offset begin, Offset end) {
  std::string result;
  for (Scanner in(source, formula_lexicon(), begin, end); !in.at_end();) {
    const Offset start = in.offset();
    const bool is_quoted = in.at("\"");
    if (start > in.previous_end()) result += ' ';
    in.skip_token();
    result += is_quoted ? std::string(in.taken_since(start)) : respelled(in.taken_since(start));
  }
  return result;
}

// The relation as a threshold spells it, or "" if none stands here.
std::string accept_relation(Scanner& in) {
  for (const char* relation : {"<=", ">=", "==", "!=", "<", ">", "="}) {
    if (in.accept(relation)) return relation;
  }
  return "";
}

bool accept_arithmetic(Scanner& in) { return in.accept_any({"+", "-", "*", "/", "%"}); }

// Passes over one side of a comparison. Only its extent is found here; the model reads it.
bool skip_term(Scanner& in) {
  for (std::size_t depth = 0; depth <= Scanner::max_nesting;) {
    in.accept_any({"-", "+"});
    if (in.accept("(") || in.accept_all({"min", "("}) || in.accept_all({"max", "("})) {
      ++depth;
      continue;
    }
    if (!in.at_number() && !in.at_name()) return false;
    const bool is_number = in.at_number();
    is_number ? static_cast<void>(in.number()) : in.skip_token();
    if (is_number && in.offset() == in.previous_end() && in.at_name()) in.skip_token();  // its type, as in 3u8
    if (!is_number && in.accept("[")) {
      ++depth;
      continue;
    }

    while (depth > 0 && in.accept_any({")", "]"})) --depth;
    if (!accept_arithmetic(in) && (depth == 0 || !in.accept(","))) return depth == 0;
  }
  return false;
}

// A subformula, with what stands outermost in its text. That tells where the two dialects would group differently.
struct Phrase {
  Index part;
  enum Outermost { closed, temporal, connective_of_temporal } outermost = closed;
};

class FormulaReader : FormulaBuilder, ExpressionReader<Derived, Phrase> {
 public:
  FormulaReader(Scanner& in, const Table& table, const SharedSource& source, const RecursiveModel* model)
      : ExpressionReader(in, table), model_(model) {
    formula_.source = source;
  }

  // The closing token stays; an empty one is the end of the source.
  Formula read_until(std::string_view closing) {
    const Offset first = in_.offset();
    formula_.root = read().part;
    if (closing.empty() ? !in_.at_end() : !in_.at(closing)) refuse_continuation(closing);
    formula_.text = on_one_line(in_.source(), first, in_.previous_end());
    drop_unused();
    return std::move(formula_);
  }

 private:
  // The positions, counted from the current one, at which an until may meet its goal.
  struct Steps {
    slong first = 0;
    std::optional<slong> last = {};
  };

  Meanings meanings(std::string_view name) const { return model_ ? model_->meanings(std::string(name)) : Meanings{}; }

  void warn_if_hides_name(std::string_view word, Offset at, std::string_view meaning) const {
    if (!meanings(word).is_own) return;
    in_.source().warn(at, fmt::format("'{0}' is {1}; write \"{0}\" for the model's '{0}' alone", word, meaning));
  }

  bool at_interval() {
    return in_.looks_ahead([&] { return in_.accept("[") && in_.at_number(); });
  }

  bool at_infix() const {
    return std::ranges::any_of(table_, [&](const Notation<Derived>& row) {
      return row.fixity != Fixity::prefix && std::ranges::any_of(row.spellings, [&](auto s) { return in_.at(s); });
    });
  }

  // X, W and R are names wherever an operator cannot stand. In X W W a they are an operator, a name and an operator.
  bool is_operator(const Use& use) override {
    if (use.notation->fixity != Fixity::prefix || use.op.base == Operator::until) return true;
    return in_.looks_ahead([&] {
      if (use.spelling != "X") return accept_relation(in_).empty();
      bool is_odd = false;
      while (in_.accept_any({"W", "R"})) is_odd = !is_odd;
      const bool lacks_operand = in_.at_end() || at_infix() || at_interval() || in_.accept_any({")", "]", ";"}) ||
                                 !accept_relation(in_).empty() || accept_arithmetic(in_);
      return lacks_operand == is_odd;
    });
  }

  void before_operand(Use& use) override {
    warn_if_hides_name(use.spelling, use.offset, "an operator here");
    use.note = steps_.size();
    steps_.push_back(use.op.base == Operator::until ? read_steps() : Steps{});
  }

  slong step_count() { return in_.whole_number(0, max_step_bound, "a bound on the steps"); }

  Steps read_steps() {
    const Offset at = in_.offset();
    Steps steps;
    if (at_interval()) {
      in_.expect("[");
      steps.first = step_count();
      in_.expect(",");
      steps.last = step_count();
      in_.expect("]");
    } else if (const std::string relation = in_.at("!=") ? "" : accept_relation(in_); !relation.empty()) {
      const slong count = step_count();
      if (relation[0] != '<') steps.first = count + (relation == ">");
      if (relation[0] != '>') steps.last = count - (relation == "<");
    }
    if (steps.last && *steps.last < steps.first) in_.fail(at, "no position lies within this bound");
    return steps;
  }

  // A bounded until is unrolled into nexts, from its last position back.
  Index until(const Use& use, Index hold, Index goal) {
    const Offset at = use.offset;
    const auto [first, last] = steps_[use.note];
    Index result = last ? goal : make(use.op.base, at, hold, goal);
    for (slong step = last.value_or(first); step-- > 0;) {
      result = make(Operator::next, at, result);
      if (formula_.parts[hold].op != Operator::truth) result = make(Operator::conjunction, at, hold, result);
      if (step >= first) result = make(Operator::disjunction, at, goal, result);
    }
    return result;
  }

  // Certificates rest on the order in which the parts are made.
  Index derive(const Use& use, Index left, Index right) {
    const Operator op = use.op.base;
    const Offset at = use.offset;
    switch (use.op.form) {
      case Derived::eventually:
        return until(use, make(Operator::truth, at), left);
      case Derived::always: {
        const Index truth = make(Operator::truth, at);
        return negate(until(use, truth, negate(left, at)), at);
      }
      case Derived::weak_until:
      case Derived::release: {
        const Index not_left = negate(left, at), not_right = negate(right, at);
        if (use.op.form == Derived::release) return negate(until(use, not_left, not_right), at);
        const Index waits = make(Operator::conjunction, at, left, not_right);
        return negate(until(use, waits, make(Operator::conjunction, at, not_left, not_right)), at);
      }
      case Derived::implies:
        return make(op, at, negate(left, at), right);
      case Derived::iff:
        return negate(make(op, at, left, right), at);
      default:
        if (op == Operator::until) return until(use, left, right);
        return op == Operator::negation ? negate(left, at) : make(op, at, left, right);
    }
  }

  Phrase apply(const Use& use, Operands operands) override {
    const Phrase left = operands.front(), right = operands.back();
    const Index part = derive(use, left.part, operands.size() > 1 ? right.part : no_index);
    if (use.op.base == Operator::negation) return {part, left.outermost};

    if (!is_boolean(use.op.base)) {
      if (right.outermost == Phrase::connective_of_temporal && operands.size() == 1)
        in_.source().warn(use.offset, "within P [ ], F a & F b is F (a & F b), as in PRISM; add brackets");
      return {part, Phrase::temporal};
    }
    const bool is_from_prism = use.spelling == "&" || use.spelling == "|" || use.spelling.ends_with("=>");
    if (is_from_prism && &table_ != &prism_operators && left.outermost == Phrase::temporal &&
        right.outermost == Phrase::closed)
      in_.source().warn(use.offset, "outside P [ ], F a & b is (F a) & b, unlike in PRISM; add brackets");
    return {part, right.outermost == Phrase::temporal ? Phrase::connective_of_temporal : Phrase::closed};
  }

  void close_bracket(Phrase& inner) override {
    if (!in_.accept(")")) refuse_continuation(")");
    inner.outermost = Phrase::closed;
  }

  // A comparison may start with a bracket, as in (x + 1) < y, so it is looked for first.
  Phrase primary() override {
    const Offset at = in_.offset();
    const auto skip_test = [&] {
      return skip_term(in_) && (accept_relation(in_).empty() ? in_.taken_since(at).ends_with(']') : skip_term(in_));
    };
    return in_.attempt(skip_test) ? expression_from(at) : ExpressionReader::primary();
  }

  Phrase operand() override {
    const Offset at = in_.offset();
    if (in_.at("\"")) return atom(quoted_atom(formula_.source, in_.quoted(), model_), at + 1);
    if (in_.accept("[")) {
      for (std::size_t depth = 1; depth > 0; in_.skip_token()) {
        if (in_.at_end() || in_.at(";")) in_.fail(at, "this '[' is never closed");
        depth = depth + in_.at("[") - in_.at("]");
      }
      return expression_from(at);
    }
    if (at_infix() && !in_.at("W") && !in_.at("R")) in_.expected("a formula");
    last_name_ = {in_.name("a formula"), formula_.source, at, in_.previous_end()};
    return bare_name(last_name_.text, at);
  }

  // T is reserved. The words true and false are not, and give way to a name of the model.
  Phrase bare_name(const std::string& name, Offset at) {
    const Meanings known = meanings(name);
    const bool is_constant = name == "true" || name == "false";
    if (name == "T" || (is_constant && !known.is_own)) {
      warn_if_hides_name(name, at, "the constant true here");
      const Index truth = make(Operator::truth, at);
      return {name == "false" ? negate(truth, at) : truth};
    }

    if (is_constant) {
      in_.source().warn(at, fmt::format("'{0}' is the model's name here, and hides the constant; write \"{0}\" for the "
                                        "name, or {1} for the constant",
                                        name, name == "true" ? "T" : "~T"));
    } else if (known.is_built_in) {
      warn_if_hides_name(name, at, "also a built-in atom");
    }
    return atom(last_name_, at);
  }

  Phrase expression_from(Offset at) {
    return atom({respelled(in_.taken_since(at)), formula_.source, at, in_.previous_end()}, at);
  }

  Phrase atom(Atom atom, Offset at) { return {make(Operator::atom, at, intern_atom(formula_.atoms, std::move(atom)))}; }

  void refuse_foreign(std::string_view word, Offset at) const {
    for (const auto& [names, remark] : foreign_operators) {
      if (names.find(fmt::format(" {} ", word)) == std::string_view::npos) continue;
      in_.fail(at, fmt::format("the operator '{}' is not supported: {}", word, remark));
    }
  }

  std::string similar_operator(std::string_view word, bool is_prefix) const {
    std::vector<std::string> names;
    for (const auto& row : table_) {
      if ((row.fixity == Fixity::prefix) == is_prefix)
        names.insert(names.end(), row.spellings.begin(), row.spellings.end());
    }
    return suggestion(word, names);
  }

  // Two operands meet. Either the second starts with a bad infix operator, or the first is a bad prefix one.
  [[noreturn]] void refuse_continuation(std::string_view closing) const {
    const std::string_view word = in_.peek_name();
    const bool at_operand =
        !word.empty() || in_.at("(") || in_.at("[") || in_.at("\"") || in_.at("~") || in_.at("!") || in_.at("¬");
    const bool may_be_prefix = last_name_.end == in_.previous_end() && at_operand;
    if (may_be_prefix && last_name_.text.size() > 1) refuse_foreign(last_name_.text, last_name_.offset);
    refuse_foreign(word, in_.offset());

    const std::string infix = word.empty() ? "" : similar_operator(word, false);
    if (!infix.empty()) in_.fail(fmt::format("'{}' is not an operator{}", word, infix));
    if (may_be_prefix) {
      refuse_foreign(last_name_.text, last_name_.offset);
      const std::string prefix = similar_operator(last_name_.text, true);
      if (!prefix.empty() || word.empty())
        in_.fail(last_name_.offset, fmt::format("'{}' is not an operator{}", last_name_.text, prefix));
    }
    in_.expected(closing.empty() ? "an operator or the end of the formula"
                                 : fmt::format("an operator or '{}'", closing));
  }

  const RecursiveModel* model_;
  std::vector<Steps> steps_;
  Atom last_name_;
};

// Takes "P=? [" or, say, "P>=1/2 [". Without the bracket, P>=1 compares a variable.
bool accept_query(Scanner& in, std::optional<Threshold>& threshold) {
  if (!in.accept_any({"P", "Pmin", "Pmax"})) return false;
  if (in.accept_all({"=", "?", "["})) return true;
  const Offset start = in.offset();
  const std::optional<Threshold> bound = accept_threshold(in);
  if (!bound || !in.accept("[")) return false;
  if (bound->bound > 1) in.fail(start, "this bound is above 1, so it is no probability");
  threshold = bound;
  return true;
}

}  // namespace

Formula parse_formula(const SharedSource& source, Offset start, bool ends_at_semicolon, const RecursiveModel* model) {
  Scanner in(*source, formula_lexicon(), start);
  std::optional<Threshold> threshold;
  const bool is_query = in.attempt([&] { return accept_query(in, threshold); });
  Formula formula = FormulaReader(in, is_query ? prism_operators : popacheck_operators, source, model)
                        .read_until(is_query            ? "]"
                                    : ends_at_semicolon ? ";"
                                                        : "");
  if (is_query) {
    in.expect("]");
    if (ends_at_semicolon ? !in.at(";") : !in.at_end()) in.expected("the end of the formula, which is one P [ ]");
    formula.text = "P=? [ " + formula.text + " ]";  // the threshold is a question of its own
  }

  formula.start = start;
  formula.end = in.offset();
  formula.threshold = std::move(threshold);
  return formula;
}

std::optional<Threshold> accept_threshold(Scanner& in) {
  const std::string relation = accept_relation(in);
  std::optional<Threshold> threshold = Threshold::parse(relation + "0");
  if (!threshold || !in.at_number()) return {};
  threshold->bound = in.number();
  if (!in.attempt([&] { return in.accept_any({":", "/"}) && in.at_number(); })) return threshold;

  const Offset offset = in.offset();
  const Rational denominator = in.number();
  if (denominator.is_zero()) in.fail(offset, "this denominator is zero");
  threshold->bound /= denominator;
  return threshold;
}

Formula with_names_of(const RecursiveModel& model, const Formula& formula) {
  return parse_formula(formula.source, formula.start, formula.end < formula.source->text().size(), &model);
}

Atom quoted_atom(const SharedSource& source, Quotation quotation, const RecursiveModel* model) {
  Atom atom{respelled(quotation.text), source, quotation.begin, quotation.end};
  if (atom.is_expression()) return atom;

  // A model's names are tokens, so they are in ASCII even where its file has x′ or a ligature.
  const Meanings known = model ? model->meanings(atom.text) : Meanings{};
  if (!known.is_own && !known.is_built_in) atom.text = quotation.text;
  if (atom.text != quotation.text) source->warn(atom.offset, fmt::format("this is taken for the name '{}'", atom.text));
  atom.is_own = known.is_own && known.is_built_in;
  return atom;
}

void require_ltl(const Formula& formula, std::string_view language) {
  Offset first = no_index;
  for (const Subformula& part : formula.parts) {
    if (part.op > Operator::until) first = std::min(first, part.offset);
  }
  if (first == no_index) return;
  const Scanner in(*formula.source, formula_lexicon(), first);
  in.fail(fmt::format("the operator '{}' speaks of calls and returns, which a {} model does not show; use LTL",
                      in.peek_name(), language));
}

}  // namespace surely
