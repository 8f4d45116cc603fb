#include "models/languages/ptsv/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace surely::ptsv {
namespace {

Lexicon lexicon(bool with_scores) {
  Lexicon result;
  result.name_starts = "_'";
  result.long_symbols = {"->", ":=", "*)"};
  if (!with_scores) result.block_comments.emplace_back("(*", "*)");
  if (!with_scores) result.long_symbols.emplace_back("(*)");  // a misplaced score must not open a comment
  return result;
}

bool same_but_for_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

bool at_binding(Scanner& scanner) { return scanner.at("let") || scanner.at("constraint"); }

}  // namespace

const char* name_of(Kind kind) {
  constexpr const char* names[] = {"PAHORS", "rPTSA", "pPDA", "pBPA"};
  return names[static_cast<int>(kind)];
}

Reader::Reader(const SharedSource& source, const Settings& settings)
    : Scanner(*source, lexicon(false)),
      shared_source(source),
      weights(source, settings, "let"),
      scores_(*source, lexicon(true)) {
  read_bindings();
  const Offset first_section = offset();
  if (!accept("%") || !accept("BEGIN")) expected("'let' or '%BEGIN'");
  kind_ = read_kind();
  seek(first_section);
  weights.check_settings();
}

void Reader::read_bindings() {
  while (at_binding(*this)) {
    if (at("constraint")) fail("constraints are not supported; `surely regions` explores ranges of a let");
    expect("let");
    const std::string bound = identifier("a name to bind");
    expect_equals();
    weights.bind(bound, read_arithmetic(*this, at_binding));
    accept_end();
  }
}

Kind Reader::read_kind() {
  for (const Kind kind : {Kind::pahors, Kind::rptsa, Kind::ppda, Kind::pbpa}) {
    if (accept_word(name_of(kind))) return kind;
  }
  if (at_word("dra")) fail("a DRA section is not supported; give the automaton to `surely check --automaton`");
  expected("PAHORS, rPTSA, pPDA or pBPA");
}

void Reader::marker(std::string_view word, std::string_view part) {
  const Offset start = offset();
  if (accept("%") && accept(word) && accept_word(name_of(kind_)) && accept(part)) return;
  const std::string wanted = fmt::format("'%{} {} {}'", word, name_of(kind_), part);
  if (offset() == start || at_end()) expected(wanted);
  fail(fmt::format("expected {}", wanted));
}

void Reader::finish() const {
  if (!at_end()) expected("the end of the file, which holds one model");
}

void Reader::expect_end(bool optional_if_last) {
  if (!accept_end() && (!optional_if_last || in_section())) expected("'.' at the end of the rule");
}

void Reader::expect_equals() {
  if (!accept_equals()) expected("'=' or ':='");
}

void Reader::expect_definition() {
  if (!accept_equals() && !accept_arrow()) expected("'->' or ':='");
}

bool Reader::at_word(std::string_view word) const { return same_but_for_case(peek_name(), word); }

bool Reader::accept_word(std::string_view word) { return at_word(word) && accept(peek_name()); }

std::string Reader::identifier(std::string_view what) {
  if (at("let") || at("Top")) fail(fmt::format("expected {}, but '{}' is a reserved word", what, peek_name()));
  return name(what);
}

std::string Reader::setting(std::string_view key) {
  expect(key);
  expect_equals();
  std::string value = identifier("a name");
  accept_end();
  return value;
}

bool Reader::follows_name(std::string_view token) {
  const Offset start = offset();
  const bool found = !peek_name().empty() && accept(peek_name()) && at(token);
  seek(start);
  return found;
}

Arithmetic Reader::bracketed_weight() {
  if (!accept("(")) return Arithmetic::constant(1, offset());
  Arithmetic weight = expression();
  expect(")");
  return weight;
}

std::optional<Arithmetic> Reader::close_scored_rule() {
  if (!at(")")) expected("')'");
  scores_.seek(offset() + 1);
  const Offset start = scores_.offset();
  std::optional<Arithmetic> score = read_score();
  seek(score ? scores_.previous_end() : start);
  return score;
}

// What stands between the stars is a comment if it is no expression, or has several words that nothing binds.
std::optional<Arithmetic> Reader::read_score() {
  const Offset start = scores_.offset();
  if (scores_.accept("(*)")) return Arithmetic::constant(1, start);
  if (!scores_.at("(*")) return {};
  Arithmetic score;
  try {
    scores_.expect("(*");
    score = read_arithmetic(scores_);
    scores_.expect("*)");
  } catch (const InputError&) {
    scores_.seek(start + 2);
    if (scores_.at_number())
      shared_source->warn(start, "this starts like a score, but is no expression and is read as a comment");
    return {};
  }
  const auto is_unbound = [&](const Arithmetic::Item& item) { return !item.name.empty() && !weights.binds(item.name); };
  if (std::ranges::count_if(score.postfix, is_unbound) < 2) return score;
  shared_source->warn(start,
                      "this stands where a score could, but is read as a comment because no let binds its words");
  return {};
}

}  // namespace surely::ptsv
