#include "render/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/text/encoding.hpp"

namespace surely::render {
namespace {

std::string styled(const std::string& text, const char* code, bool colour) {
  return colour ? fmt::format("\033[{}m{}\033[0m", code, text) : text;
}

std::size_t width_of(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

// The marks that make a terminal show text in another order than it has.
bool reorders_text(std::string_view character) {
  const auto last = character.size() == 3 ? static_cast<unsigned char>(character[2]) : 0;
  return (character.starts_with("\xE2\x80") && last >= 0xAA && last <= 0xAE) ||
         (character.starts_with("\xE2\x81") && last >= 0xA6 && last <= 0xA9);
}

std::string padded(const std::string& text, std::size_t width) {
  return text + std::string(width - std::min(width, width_of(text)), ' ');
}

// The line around the column, cut short where it is long, and under it a caret.
std::string excerpt(const Place& place) {
  constexpr std::size_t reach = 100;
  std::string line = place.column > reach + 1 ? "..." : "";
  std::string margin(line.size(), ' ');
  std::string_view rest = place.text;
  for (std::size_t column = 1; !rest.empty() && column < place.column + reach; ++column) {
    const auto character = rest.substr(0, std::max<std::size_t>(1, character_length(rest)));
    rest.remove_prefix(character.size());
    if (column + reach < place.column) continue;
    const std::string shown = character == "\t" ? "    " : printable(character);
    line += shown;
    if (column < place.column) margin.append(width_of(shown), ' ');
  }
  return fmt::format("  {}{}\n  {}^\n", line, rest.empty() ? "" : "...", margin);
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    const auto first = static_cast<unsigned char>(text[0]);
    const bool control = (first < 0x20 && first != '\n') || first == 0x7F ||
                         (length == 2 && first == 0xC2 && static_cast<unsigned char>(text[1]) < 0xA0);
    const bool escape = control || length == 0 || reorders_text(text.substr(0, length));
    result += escape ? fmt::format("\\x{:02x}", first) : std::string(text.substr(0, length));
    text.remove_prefix(escape ? 1 : length);
  }
  return result;
}

std::string json_text(const Json& json) { return json.dump(-1, ' ', true, Json::error_handler_t::replace); }

Json json_of(const Number& number, int digits) {
  if (std::holds_alternative<Unknown>(number)) return nullptr;
  if (std::holds_alternative<Infinite>(number)) return {{"infinite", true}};
  const Decimals bounds = decimals(number, digits);
  Json json{{"lower", bounds.lower}, {"upper", bounds.upper}};
  if (const auto* exact = std::get_if<Exact>(&number)) {
    if (exact->closed_form) json["exact"] = exact->closed_form.str();
    for (const Integer& coefficient : exact->minimal_polynomial)
      json["minimal_polynomial"].push_back(coefficient.str());
  }
  return json;
}

std::string text_of(const Number& number, int digits) {
  if (std::holds_alternative<Unknown>(number)) return "unknown";
  if (std::holds_alternative<Infinite>(number)) return "infinite";
  const Decimals bounds = decimals(number, digits);
  std::string interval = fmt::format("in [{}, {}]", bounds.lower, bounds.upper);
  const auto* exact = std::get_if<Exact>(&number);
  if (!exact) return interval;

  const std::string form = exact->closed_form.str();
  if (form.size() > longest_shown_formula) return interval + "; --json has the exact value";
  if (form == bounds.lower) return form;
  if (bounds.lower == bounds.upper && exact->rational) return form + " = " + bounds.lower;
  if (!form.empty()) return form + ", " + interval;
  if (exact->minimal_polynomial.empty()) return interval;
  return fmt::format("a root of {}, {}", exact->polynomial(Expr::name("x")).str("^"), interval);
}

std::string text_of(const Diagnostic& diagnostic, std::string_view severity, bool colour) {
  const auto& place = diagnostic.place;
  const std::string where =
      place ? fmt::format("{}:{}:{}", printable(place->file), place->line, place->column) : "surely";
  std::string text =
      fmt::format("{}: {}: {}\n", where, styled(std::string(severity), severity == "error" ? "1;31" : "1;33", colour),
                  printable(diagnostic.message));
  if (place) text += excerpt(*place);
  for (const std::string& note : diagnostic.notes) text += "  " + printable(note) + "\n";
  return text;
}

Json json_of(const Diagnostic& diagnostic) {
  Json json{{"message", diagnostic.message}};
  if (diagnostic.place) {
    json["file"] = diagnostic.place->file;
    json["line"] = diagnostic.place->line;
    json["column"] = diagnostic.place->column;
  }
  if (!diagnostic.notes.empty()) json["notes"] = diagnostic.notes;
  return json;
}

void Report::table(const Table& rows) {
  std::vector<std::size_t> widths;
  for (const auto& cells : rows) {
    widths.resize(std::max(widths.size(), cells.size()));
    for (std::size_t i = 0; i < cells.size(); ++i) widths[i] = std::max(widths[i], width_of(cells[i]));
  }
  std::string text;
  for (const auto& cells : rows) {
    if (!text.empty()) text += '\n';
    for (std::size_t i = 0; i < cells.size(); ++i)
      text += "  " + padded(cells[i], i + 1 < cells.size() ? widths[i] : 0);
  }
  paragraph(text);
}

std::string Report::text(bool colour) const {
  if (!document_.empty()) return document_;
  std::size_t width = 0;
  for (const Line& line : lines_) width = std::max(width, width_of(line.label));
  std::string text = headline_.empty() ? "" : styled(printable(headline_), "1", colour) + "\n";
  bool after_row = false;
  for (const Line& line : lines_) {
    if (!text.empty() && !(line.is_row && after_row)) text += '\n';
    if (line.is_row) text += "  " + styled(printable(padded(line.label, width)), "36", colour) + "  ";
    text += printable(line.text);
    if (!text.ends_with('\n')) text += '\n';
    after_row = line.is_row;
  }
  return text;
}

}  // namespace surely::render
