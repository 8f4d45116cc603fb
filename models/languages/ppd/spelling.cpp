#include "models/languages/ppd/spelling.hpp"

#include <algorithm>
#include <array>

namespace surely::delays {
namespace {

using Op = Expression::Op;

constexpr std::array<std::string_view, 12> keywords{"skip", "halt",  "observe", "if",   "else",      "while",
                                                    "true", "false", "mod",     "unif", "bernoulli", "dist"};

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

}  // namespace

const Operators& table_for(Usage usage, bool is_probably) {
  static const auto tables = [] {
    std::array<Operators, 8> all;
    for (int i = 0; i < 8; ++i) all[i] = operators_for(static_cast<Usage>(i / 2), i % 2);
    return all;
  }();
  return tables[2 * static_cast<int>(usage) + is_probably];
}

const Lexicon& program_lexicon() {
  static const Lexicon lexicon{.line_comments = {"//", "#"},
                               .long_symbols = {":=", "<=", ">=", "==", "!=", "&&", "||", "<<", ">>", "**"}};
  return lexicon;
}

bool is_keyword(std::string_view name) { return std::ranges::find(keywords, name) != keywords.end(); }

bool accept_opening(Scanner& in, std::initializer_list<std::string_view> words) {
  return in.attempt([&] { return in.accept_any(words) && !in.at(":=") && !in.at("("); });
}

bool has_probablys_spelling(Scanner in) {
  if (!accept_opening(in, {"nat", "bool", "rparam"})) return false;
  for (; !in.at_end(); in.at_name() ? in.skip_token() : in.advance(1)) {
    if (in.accept_any({"int", "proc", "==", "&&"}) || in.accept_all({"[", "]"})) return false;
  }
  return true;
}

}  // namespace surely::delays
