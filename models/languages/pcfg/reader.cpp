// The notation goes by lines, and its names may hold any letters, so it is not read with the Scanner.
#include <fmt/core.h>

#include "models/languages/pcfg/grammar.hpp"
#include "models/text/encoding.hpp"
#include "support/progress.hpp"
#include "support/text.hpp"

namespace surely::pcfg {
namespace {

// The bytes of one character of a nonterminal at the start of the text, or 0.
std::size_t letter_length(std::string_view text, bool is_first) {
  const auto [spelling, length] = first_character(text);
  if (spelling.empty()) return 0;
  const auto c = static_cast<unsigned char>(spelling[0]);
  if (c >= 0x80) return spelling < "\u00AA" || blank_length(spelling) ? 0 : length;
  if (std::isalnum(c) || c == '_' || c == '/') return length;
  return !is_first && spelling.size() == 1 && (c == '-' || c == '^' || c == '<' || c == '>') ? length : 0;
}

class GrammarReader {
 public:
  explicit GrammarReader(const Source& source, Offset at = 0) : source_(source), text_(source.text()), at_(at) {}

  // Another arrow is taken for a grammar too, so that it gets the right error.
  bool at_grammar() {
    if (accept("%")) return accept_word("start");
    if (accept_summary()) return true;
    const std::size_t length = left_length();
    advance(length);
    return length > 0 && (accept_arrow() || accept("::=") || accept("=>"));
  }

  Grammar read() {
    for (advance(0); at_ < text_.size(); advance(1)) {
      if (!at_line_end()) read_line();
      at_ = static_cast<Offset>(std::min(text_.find('\n', at_), text_.size()));
    }
    if (first_left_ == no_index) source_.fail(0, "this grammar has no rule, such as S -> 'a' [1.0]");
    grammar_.start = start_ == no_index ? first_left_ : start_;
    return std::move(grammar_);
  }

 private:
  std::string_view rest() const { return text_.substr(at_); }
  bool at_line_end() const { return at_ == text_.size() || text_[at_] == '\n' || text_[at_] == '#'; }

  // The bytes of a backslash that ends its line, with that line end; or 0.
  std::size_t continuation_length(std::size_t from) const {
    if (text_[from] != '\\') return 0;
    for (std::size_t at = from + 1, blank = 0; at < text_.size(); at += blank) {
      if (text_[at] == '\n') return at + 1 - from;
      if (blank = blank_length(text_.substr(at)); blank == 0) return 0;
    }
    return text_.size() - from;
  }

  // Goes on to the next token of this line.
  void advance(std::size_t bytes) {
    at_ = static_cast<Offset>(std::min(at_ + bytes, text_.size()));
    while (!at_line_end() && ((bytes = blank_length(rest())) || (bytes = continuation_length(at_))))
      at_ += static_cast<Offset>(bytes);
  }

  bool accept(std::string_view token) {
    const std::size_t length = spelled_length(rest(), token);
    if (length > 0) advance(length);
    return length > 0;
  }
  bool accept_word(std::string_view word) { return name_length() == word.size() && accept(word); }
  bool accept_arrow() { return accept("->") || accept("-->"); }

  [[noreturn]] void expected(std::string_view what, std::vector<std::string> notes = {}) const {
    const std::size_t length = std::max(name_length(), first_character(rest()).length);
    source_.fail(at_,
                 at_line_end() ? fmt::format("expected {}, but the line ends", what)
                               : fmt::format("expected {}, but found '{:.60}'", what, rest().substr(0, length)),
                 std::move(notes));
  }

  // A source keeps only so many warnings, and these must leave room for the one that says that weights were rescaled.
  void warn(Offset place, std::string_view message) {
    if (++warnings_ <= 20) source_.warn(place, std::string(message));
  }

  std::size_t name_length() const {
    std::size_t length = 0;
    while (const std::size_t more = letter_length(rest().substr(length), length == 0)) length += more;
    return length;
  }

  // A name may hold "->". That is the arrow of its rule only if no other follows.
  std::size_t left_length() {
    const Offset start = at_;
    const std::size_t length = name_length();
    advance(length);
    const bool has_arrow = accept_arrow();
    at_ = start;
    return has_arrow ? length : std::min(length, rest().substr(0, length).find("->"));
  }

  Index nonterminal(std::size_t length) {
    const Index index = grammar_.nonterminals.intern(respelled(rest().substr(0, length)), at_);
    grammar_.definitions.resize(grammar_.nonterminals.size());
    advance(length);
    return index;
  }

  // NLTK prints a grammar under the line "Grammar with 8 productions (start state = S)".
  bool accept_summary() {
    const Offset start = at_;
    if (accept("Grammar with")) {
      advance(name_length());
      if (accept("productions (start state =")) return true;
    }
    at_ = start;
    return false;
  }

  void read_line() {
    if (accept("%")) {
      if (!accept_word("start")) expected("'start', which is the only directive");
      read_start();
    } else if (accept_summary()) {
      read_start();
      if (!accept(")")) expected("')'");
    } else {
      read_rules();
    }
    if (!at_line_end()) expected("the end of the line");
  }

  void read_start() {
    const Offset place = at_;
    if (name_length() == 0) expected("the nonterminal to start from");
    const Index earlier = std::exchange(start_, nonterminal(name_length()));
    if (earlier != no_index && earlier != start_)
      warn(place, fmt::format("this replaces '{}' as the start", grammar_.nonterminals[earlier]));
  }

  void read_rules() {
    const Offset place = at_;
    const std::size_t length = left_length();
    if (length == 0 && text_[at_] == '|') expected("a nonterminal", {"to continue a line, end it with a backslash"});
    if (length == 0) expected("a nonterminal");
    const Index left = nonterminal(length);
    if (!accept_arrow()) expected("'->'");

    if (first_left_ == no_index) first_left_ = left;
    Offset& first_place = grammar_.definitions[left].place;
    first_place = std::min(first_place, place);
    do {
      read_alternative(left);
    } while (accept("|"));
  }

  // As in NLTK, the weight may stand anywhere, the last one counts, and without one it is 0.
  void read_alternative(Index left) {
    const Offset place = at_;
    std::optional<Rational> weight;
    right_.clear();
    while (!at_line_end() && text_[at_] != '|') {
      if (text_[at_] == '[') {
        if (weight) warn(at_, "this is a second weight of one rule, and replaces the first; is a '|' missing?");
        weight = read_weight();
      } else if (const std::size_t length = name_length()) {
        right_.push_back(nonterminal(length));
      } else {
        skip_terminal();
      }
    }
    if (!weight) warn(place, "this rule has no weight, such as [0.5], so it is never applied");
    if (!weight || weight->is_zero()) return;

    Grammar::Definition& definition = grammar_.definitions[left];
    if (weight->bits() > Grammar::max_bits || (definition.total += *weight).bits() > Grammar::max_bits) {
      source_.fail(place, fmt::format("with this rule, the weights of '{}' pass the limit of {} bits",
                                      grammar_.nonterminals[left], Grammar::max_bits));
    }
    definition.rules.push_back({std::move(*weight), grammar_.right_sides.size()});
    grammar_.right_sides.add_row(right_);
    if (grammar_.right_sides.size() % 4096 == 0) note_progress(grammar_.right_sides.size());
  }

  Rational read_weight() {
    const Offset place = at_;
    advance(1);
    std::size_t length = 0;
    for (; at_ + length < text_.size() && text_[at_ + length] != ']'; ++length) {
      if (text_[at_ + length] == '\n' || text_[at_ + length] == '[') break;
    }
    if (!rest().substr(length).starts_with(']')) source_.fail(place, "this weight is never closed with ']'");
    if (length > Scanner::max_literal_digits)
      source_.fail(at_, fmt::format("this number is longer than the limit of {} digits", Scanner::max_literal_digits));

    const std::string_view written = rest().substr(0, length);
    auto weight = Rational::parse(respelled(written));
    if (!weight)
      source_.fail(at_, fmt::format("expected a weight such as 0.25, 1e-5 or 1/3, but found '{:.60}'", written));
    if (weight->sign() < 0) source_.fail(at_, "this weight is below 0");
    advance(length + 1);
    return std::move(*weight);
  }

  // Nothing is escaped. Between plain marks a curly one is text, and the other way round, unless nothing else would
  // close the terminal.
  void skip_terminal() {
    const auto [mark, opening] = first_character(rest());
    if (mark != "'" && mark != "\"") {
      expected(
          "a nonterminal, a quoted terminal, a weight in square brackets or '|'",
          {"a nonterminal has letters, digits, '_' and '/', and after its first character also '-', '^', '<' and '>'"});
    }
    for (const bool any_mark_closes : {false, true}) {
      for (std::size_t at = at_ + opening; at < text_.size() && text_[at] != '\n';) {
        const auto [spelling, length] = first_character(text_.substr(at));
        if (spelling == mark && (any_mark_closes || (text_[at + length - 1] == mark[0]) == (opening == 1)))
          return advance(at + length - at_);
        at += std::max(length, continuation_length(at));
      }
    }
    source_.fail(at_, "this terminal is never closed on its line");
  }

  const Source& source_;
  const std::string_view text_;
  Offset at_;
  Grammar grammar_;
  Index start_ = no_index, first_left_ = no_index;
  std::vector<Index> right_;
  std::size_t warnings_ = 0;
};

}  // namespace

bool starts_grammar(const Source& source, Offset first_token) {
  return GrammarReader(source, first_token).at_grammar();
}

Grammar read_grammar(const Source& source) { return GrammarReader(source).read(); }

}  // namespace surely::pcfg
