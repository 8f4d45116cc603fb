// The syntax that the four kinds of .ptsv model share: bindings, sections, punctuation and weights.
#pragma once

#include <optional>
#include <string>

#include "models/languages/common/automaton_model.hpp"
#include "models/languages/common/machines/pushdown.hpp"
#include "models/text/declarations.hpp"

namespace surely::ptsv {

using namespace machines;

enum class Kind { pahors, rptsa, ppda, pbpa };

const char* name_of(Kind kind);

class Reader : public Scanner {
 public:
  Reader(const SharedSource& source, const Settings& settings);  // reads the bindings, and rests on the first section

  const SharedSource shared_source;
  Weights weights;

  Kind kind() const { return kind_; }
  void begin(std::string_view part);
  bool in_section() const { return !at_end() && !at("%"); }
  void end(std::string_view part) { marker("END", part); }
  void finish();

  bool accept_end() { return accept_any({".", ";"}); }
  void expect_end(bool optional_if_last);
  bool accept_equals() { return accept(":=") || accept("="); }
  void expect_equals();
  bool accept_arrow() { return accept("->") || accept("-o"); }
  void expect_definition();
  bool at_word(std::string_view word) const;  // in any case
  bool accept_word(std::string_view word);
  bool accept_top() { return accept_any({"\\top", "\\Top", "Top"}); }
  bool accept_omega() { return accept("\\Omega") || accept("\\omega"); }
  bool at_command() const { return at("\\") || at("\\top") || at("\\Omega") || at("\\pi"); }

  std::string identifier(std::string_view what);     // a name that is not reserved
  Index mention(Names& names);                       // reads one of them, which may be new
  void setting(std::string_view key, Names& names);  // KEY = name
  bool follows_name(std::string_view token);         // a name stands here, and this token after it
  bool at_operation();                               // and not at the weight before one: "name)" or "(name,"

  Arithmetic expression() { return read_arithmetic(*this); }
  Arithmetic bracketed_weight();  // (expr), or 1 if there is none

  // Takes the closing bracket of a rule, and the score after it.
  std::optional<Arithmetic> close_scored_rule();

 private:
  void read_bindings();
  Kind read_kind();
  void marker(std::string_view word, std::string_view part);
  std::optional<Arithmetic> between_stars(Offset start);
  std::size_t unbound_names(const Arithmetic& expression) const;

  Scanner scores_;             // to which "(*" opens no comment
  std::set<Offset> comments_;  // among the rules
  Kind kind_ = Kind::pahors;
};

Pushdown read_pushdown(Reader& reader);

}  // namespace surely::ptsv
