// The cursor that every parser here reads with. It always rests on the start of a token, past space and comments.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "algebra/rational.hpp"
#include "models/text/source.hpp"

namespace surely {

struct Lexicon {
  std::vector<std::string_view> line_comments{"//"};
  std::vector<std::pair<std::string_view, std::string_view>> block_comments{{"/*", "*/"}};
  std::string_view name_starts = "_";  // besides letters
  std::string_view name_continues;     // besides those and digits
  // A symbol is not matched where one of these longer ones stands, so "<" is not found in "<=".
  std::vector<std::string_view> long_symbols;
  bool comments_nest = false;
};

class Scanner {
 public:
  static constexpr std::size_t max_nesting = 1000;
  static constexpr std::size_t max_literal_digits = 100'000;

  Scanner(const Source& source, Lexicon lexicon);

  const Source& source() const { return source_; }
  Offset offset() const { return offset_; }
  Offset previous_end() const { return previous_end_; }  // of the last token taken
  std::string_view rest() const { return std::string_view(source_.text()).substr(offset_); }
  bool at_end() const { return rest().empty(); }
  void seek(Offset offset);  // to go back, or past a token that the parser read from rest()

  // A token is a symbol or a whole word.
  bool at(std::string_view token) const;
  bool accept(std::string_view token);
  void expect(std::string_view token);

  std::string_view peek_name() const;       // empty if no name starts here
  std::string name(std::string_view what);  // `what` completes "expected ..."
  bool at_number() const;
  Rational number();     // 3, 0.25, .5 or 1e-3, without a sign; a full stop with no digit after it is left
  std::string quoted();  // "text", where a backslash keeps the next character
  // On a plain quotation mark: if a pair of curly ones opens at rest()[at], which makes it text, its length; or else 0.
  std::size_t inner_quotation(std::size_t at) const;

  [[noreturn]] void fail(std::string message) const { source_.fail(offset_, std::move(message)); }
  [[noreturn]] void expected(std::string_view what) const;  // "expected WHAT, but found ..."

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
  bool continues_name(char c) const;
  bool skip_comment();

  const Source& source_;
  Lexicon lexicon_;
  Offset offset_ = 0;
  Offset previous_end_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace surely
