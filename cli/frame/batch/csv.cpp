#include "cli/frame/batch/csv.hpp"

#include <algorithm>

namespace surely::batch {
namespace {

bool is_decimal(const std::string& text) {
  return text.find_first_not_of("0123456789.eE+-") == std::string::npos && Rational::parse(text);
}

// A spreadsheet runs a cell that starts with one of =+-@, quoted or not, unless an apostrophe comes first.
std::string cell_of(const std::string& value) {
  std::string text = render::printable(value);
  const std::size_t first = text.find_first_not_of(" \n");
  if (first != std::string::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos &&
      !is_decimal(text)) {
    text.insert(0, "'");
  }
  if (text.find_first_of(",;\"\n ") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string line_of(const std::vector<std::string>& values) {
  std::string line;
  for (std::size_t i = 0; i < values.size(); ++i) line += (i > 0 ? "," : "") + cell_of(values[i]);
  return line + '\n';
}

}  // namespace

// A new column goes behind its neighbour in the row, so the parts of one number stay together.
void CsvTable::flatten(const std::string& prefix, const Json& object, Row& row, std::size_t& position) {
  for (const auto& [key, value] : object.items()) {
    const std::string column = prefix + key;
    if (value.is_object()) flatten(column + ".", value, row, position);
    if (value.is_object() || value.is_null()) continue;
    row[column] =
        value.is_string() ? value.get<std::string>() : value.dump(-1, ' ', false, Json::error_handler_t::replace);
    auto known = std::ranges::find(seen_, column);
    if (known == seen_.end()) {
      const bool goes_last = column == "stopped" || prefix == "error.";
      known = seen_.insert(goes_last ? seen_.end() : seen_.begin() + static_cast<std::ptrdiff_t>(position), column);
    }
    position = known - seen_.begin() + 1;
  }
}

std::string CsvTable::add(const Json& object) {
  std::size_t position = 0;
  flatten("", object, rows_.emplace_back(), position);
  return is_fixed_ ? finish() : "";
}

std::string CsvTable::finish() {
  const std::vector<std::string>& columns = is_fixed_ ? columns_ : seen_;
  std::string text = has_head_ || columns.empty() ? "" : line_of(columns);
  has_head_ = true;
  for (Row& row : rows_) {
    std::vector<std::string> values;
    for (const std::string& column : columns) values.push_back(row[column]);
    text += line_of(values);
  }
  rows_.clear();
  return text;
}

std::vector<std::string> CsvTable::unused_columns() const {
  std::vector<std::string> unused = columns_;
  std::erase_if(unused, [&](const std::string& column) { return std::ranges::find(seen_, column) != seen_.end(); });
  return unused;
}

}  // namespace surely::batch
