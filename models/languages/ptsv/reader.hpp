// The syntax that the four kinds of .ptsv model share: bindings, sections, punctuation and weights.
#pragma once

#include <optional>
#include <string>

#include "models/languages/common/choice.hpp"

namespace surely::ptsv {

enum class Kind { pahors, rptsa, ppda, pbpa };

const char* name_of(Kind kind);

class Reader : public Scanner {
 public:
  Reader(const SharedSource& source, const Settings& settings);  // reads the bindings, and rests on the first section

  const SharedSource shared_source;
  Weights weights;

  Kind kind() const { return kind_; }
  void begin(std::string_view part) { marker("BEGIN", part); }
  bool in_section() const { return !at_end() && !at("%"); }
  void end(std::string_view part) { marker("END", part); }
  void finish() const;

  bool accept_end() { return accept(".") || accept(";"); }
  void expect_end(bool optional_if_last);
  bool accept_equals() { return accept(":=") || accept("="); }
  void expect_equals();
  bool accept_arrow() { return accept("->") || accept("-o"); }
  void expect_definition();
  bool at_word(std::string_view word) const;  // in any case
  bool accept_word(std::string_view word);
  bool accept_top() { return accept("\\top") || accept("\\Top") || accept("Top"); }
  bool accept_omega() { return accept("\\Omega") || accept("\\omega"); }
  bool at_command() const { return at("\\") || at("\\top") || at("\\Omega") || at("\\pi"); }

  std::string identifier(std::string_view what);  // a name that is not reserved
  std::string setting(std::string_view key);      // KEY = name
  bool follows_name(std::string_view token);      // a name stands here, and this token after it

  Arithmetic expression() { return read_arithmetic(*this); }
  Arithmetic bracketed_weight();  // (expr), or 1 if there is none

  // Takes the closing bracket of a rule, and the score after it.
  std::optional<Arithmetic> close_scored_rule();

 private:
  void read_bindings();
  Kind read_kind();
  void marker(std::string_view word, std::string_view part);
  std::optional<Arithmetic> read_score();

  Scanner scores_;  // to which "(*" opens no comment
  Kind kind_ = Kind::pahors;
};

}  // namespace surely::ptsv
