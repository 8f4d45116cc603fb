// JSON objects as the rows of a CSV table, in which text stays text even for a spreadsheet.
#pragma once

#include <map>

#include "render/report.hpp"

namespace surely::batch {

using render::Json;

// A nested field is the column "probability.lower". A list stays JSON, in one cell.
class CsvTable {
 public:
  // Without columns, the table has all that its rows have, so it can be printed only at the end.
  explicit CsvTable(std::vector<std::string> columns) : columns_(std::move(columns)), is_fixed_(!columns_.empty()) {}

  // These give the text that can be printed now.
  std::string add(const Json& object);
  std::string finish();

  std::vector<std::string> unused_columns() const;  // those that no row had
  const std::vector<std::string>& seen_columns() const { return seen_; }

 private:
  using Row = std::map<std::string, std::string>;

  void flatten(const std::string& prefix, const Json& object, Row& row, std::size_t& position);

  std::vector<std::string> columns_, seen_;
  bool is_fixed_;
  bool has_head_ = false;
  std::vector<Row> rows_;
};

}  // namespace surely::batch
