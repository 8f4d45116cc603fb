// The cursor that every parser here reads with. It always rests on the start of a token, past space and comments.
// Within a token it reads typographic characters as ASCII. Comments and quotations stay as they were written.
#pragma once

#include <functional>
#include <limits>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "algebra/rational.hpp"
#include "models/text/source.hpp"

namespace surely {

struct Lexicon {
  std::vector<std::string_view> line_comments{"//"};
  std::vector<std::pair<std::string_view, std::string_view>> block_comments{{"/*", "*/"}};
  std::string_view name_starts = "_";    // besides letters
  std::string_view name_continues = {};  // besides those and digits
  // A symbol is not matched where one of these longer ones stands, so "<" is not found in "<=".
  std::vector<std::string_view> long_symbols = {};
  bool comments_nest = false;
  bool has_escapes = true;  // in a quotation, a backslash keeps the next character
};

struct Quotation {
  std::string text;
  Offset begin, end;  // of what stands between the marks
};

class Scanner {
 public:
  static constexpr std::size_t max_nesting = 1000;
  static constexpr std::size_t max_literal_digits = 100'000;

  Scanner(const Source& source, Lexicon lexicon, Offset begin = 0, Offset end = std::numeric_limits<Offset>::max());

  const Source& source() const { return source_; }
  Offset offset() const { return offset_; }
  Offset previous_end() const { return previous_end_; }  // of the last token taken
  std::string_view rest() const { return std::string_view(source_.text()).substr(0, end_).substr(offset_); }
  std::string_view taken_since(Offset start) const;  // as it was written
  bool at_end() const { return rest().empty(); }
  void seek(Offset offset);                                                        // to go back
  void advance(std::size_t bytes) { seek(offset_ + static_cast<Offset>(bytes)); }  // past a token read from rest()
  void skip_token();  // a name, a quotation or one character

  // A token is a symbol or a whole word.
  bool at(std::string_view token) const { return length_of(token) > 0; }
  bool accept(std::string_view token);
  bool accept_any(std::initializer_list<std::string_view> tokens);  // the first that stands here
  bool accept_all(std::initializer_list<std::string_view> tokens);  // one after the other, or none
  void expect(std::string_view token);

  // Runs a test that takes tokens, and then puts them back. `attempt` does so only if the test fails.
  template <class Test>
  bool attempt(const Test& test) {
    const Offset offset = offset_, previous_end = previous_end_;
    if (test()) return true;
    offset_ = offset;
    previous_end_ = previous_end;
    return false;
  }
  template <class Test>
  bool looks_ahead(const Test& test) {
    bool found = false;
    attempt([&] { return found = test(), false; });
    return found;
  }

  bool at_name() const;
  std::string_view peek_name() const;       // empty if no name starts here
  std::string name(std::string_view what);  // `what` completes "expected ..."
  bool at_number() const;
  Rational number();  // 3, 0.25, .5 or 1e-3, without a sign; a full stop with no digit after it is left
  slong whole_number(slong least, slong most, std::string_view what);  // "WHAT is a whole number from ..."
  Quotation quoted();  // between plain quotation marks, or between curly ones

  [[noreturn]] void fail(std::string message) const { source_.fail(offset_, std::move(message)); }
  [[noreturn]] void fail(Offset at, std::string message, std::vector<std::string> notes = {}) const {
    source_.fail(at, std::move(message), std::move(notes));
  }
  [[noreturn]] void expected(std::string_view what) const;  // "expected WHAT, but found ..."

  std::function<void(Offset)> on_block_comment;  // is told where each starts, whenever it is passed

  // Held by each recursive call of a parser, so that deep input is refused before the stack overflows.
  class Nesting {
   public:
    explicit Nesting(Scanner& scanner);
    ~Nesting() { --scanner_.depth_; }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;

   private:
    Scanner& scanner_;
  };

 private:
  bool starts_name(char c) const;
  bool continues_name(std::string_view spelling) const;
  std::size_t length_of(std::string_view token) const;
  std::size_t name_length() const;
  std::size_t comment_length() const;
  std::size_t block_length(std::string_view opening, std::string_view closing, bool is_typeset) const;

  const Source& source_;
  Lexicon lexicon_;
  Offset offset_ = 0, previous_end_ = 0, end_;
  std::size_t depth_ = 0;
  mutable std::set<std::string> respelled_names_;  // for peek_name to point into
};

}  // namespace surely
