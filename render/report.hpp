// An answer on its way out, built at once as JSON for scripts and as aligned text for people.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "algebra/number.hpp"
#include "support/errors.hpp"

namespace surely::render {

using Json = nlohmann::ordered_json;
using Table = std::vector<std::vector<std::string>>;

constexpr std::size_t longest_shown_formula = 400;  // in text, unless the exact value was asked for

std::string json_text(const Json& json);  // on one line, in ASCII
Json json_of(const Number& number, int digits);
std::string text_of(const Number& number, int digits);

// Text from a user's file with its control characters spelled out, so that it cannot drive a terminal.
std::string printable(std::string_view text);

// "FILE:LINE:COLUMN: SEVERITY: cause", then the line and a caret.
std::string text_of(const Diagnostic& diagnostic, std::string_view severity, bool colour);
Json json_of(const Diagnostic& diagnostic);

class Report {
 public:
  explicit Report(int digits = 12) : digits_(digits) {}
  int digits() const { return digits_; }

  void headline(const std::string& sentence) { headline_ = sentence; }
  void row(const std::string& label, const std::string& text) { lines_.push_back({true, label, text}); }
  void paragraph(const std::string& text) { lines_.push_back({false, "", text}); }  // may have many lines
  void table(const Table& rows);                                                    // the first row is its head
  void document(const std::string& text) { document_ = text; }                      // printed alone, and unchanged
  Json& json() { return json_; }
  const Json& json() const { return json_; }

  void mark_incomplete() { complete_ = false; }  // exit status 3
  bool complete() const { return complete_; }

  std::string text(bool colour) const;

 private:
  struct Line {
    bool is_row;
    std::string label, text;
  };

  int digits_;
  bool complete_ = true;
  Json json_ = Json::object();
  std::string headline_, document_;
  std::vector<Line> lines_;
};

}  // namespace surely::render
