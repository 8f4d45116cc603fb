#include "models/languages/ptsv/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "support/text.hpp"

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

void Reader::begin(std::string_view part) {
  if (part == "rules" || part == "grammar") on_block_comment = [this](Offset start) { comments_.insert(start); };
  marker("BEGIN", part);
}

void Reader::finish() {
  if (!at_end()) expected("the end of the file, which holds one model");
  for (const Offset start : comments_) {
    const std::optional<Arithmetic> score = between_stars(start);
    if (!score || unbound_names(*score) > 0) continue;
    source().warn(start, fmt::format("this looks like a score, but is read as a comment: {}",
                                     kind_ == Kind::rptsa ? "a score stands right after its rule's closing bracket"
                                                          : "only the rules of an rPTSA have scores"));
  }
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

Index Reader::mention(Names& names) {
  const Offset start = offset();
  return names.intern(identifier("a " + names.kind()), start);
}

void Reader::setting(std::string_view key, Names& names) {
  expect(key);
  expect_equals();
  mention(names);
  accept_end();
}

bool Reader::follows_name(std::string_view token) {
  return at_name() && looks_ahead([&] { return skip_token(), at(token); });
}

bool Reader::at_operation() {
  return follows_name(")") || looks_ahead([&] { return accept("(") && follows_name(","); });
}

Arithmetic Reader::bracketed_weight() {
  if (!accept("(")) return Arithmetic::constant(1, offset());
  Arithmetic weight = expression();
  expect(")");
  return weight;
}

// The expression in the (* *) that starts here, if there is one.
std::optional<Arithmetic> Reader::between_stars(Offset start) {
  scores_.seek(start);
  if (scores_.offset() != start) return {};  // it is a comment of the other kind
  if (scores_.accept("(*)")) return Arithmetic::constant(1, start);
  try {
    if (!scores_.accept("(*")) return {};
    Arithmetic score = read_arithmetic(scores_);
    scores_.expect("*)");
    return score;
  } catch (const InputError&) {
    return {};
  }
}

std::size_t Reader::unbound_names(const Arithmetic& expression) const {
  const auto is_unbound = [&](const Arithmetic::Item& item) { return !item.name.empty() && !weights.binds(item.name); };
  return std::ranges::count_if(expression.postfix, is_unbound);
}

// What stands between the stars is a comment if it is no expression, or has several words that nothing binds.
std::optional<Arithmetic> Reader::close_scored_rule() {
  scores_.seek(offset());
  scores_.expect(")");
  const Offset start = scores_.offset();
  const bool starts_with_number = !scores_.at("(*)") && scores_.accept("(*") && scores_.at_number();
  std::optional<Arithmetic> score = between_stars(start);
  if (score && unbound_names(*score) < 2) {
    seek(scores_.previous_end());
    return score;
  }

  if (score) {
    source().warn(start, "this stands where a score could, but is read as a comment because no let binds its words");
  } else if (starts_with_number) {
    source().warn(start, "this starts like a score, but is no expression and is read as a comment");
  }
  seek(start);
  return {};
}

}  // namespace surely::ptsv
