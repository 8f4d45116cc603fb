#include "models/languages/miniprob/header_parser.hpp"

#include <algorithm>

namespace surely::miniprob {
namespace {

void read_query(Scanner& in, Header& header) {
  if (in.accept("approximate")) return;
  if (in.at("qualitative") || in.at("quantitative")) {
    header.query = in.name("a query") == "qualitative" ? Header::Query::qualitative : Header::Query::quantitative;
    return;
  }
  for (const char* relation : {"<=", ">=", "==", "<", ">", "="}) {
    if (!in.accept(relation)) continue;
    header.threshold = Threshold::parse(relation + std::string("0"));
    header.threshold->bound = in.number();
    if (!in.accept(":") && !in.accept("/")) return;
    const Offset offset = in.offset();
    const Rational denominator = in.number();
    if (denominator.is_zero()) in.source().fail(offset, "this denominator is zero");
    header.threshold->bound /= denominator;
    return;
  }
  in.fail("the query is approximate, qualitative, quantitative, or a comparison such as >= 1:2" +
          suggestion(in.peek_name(), {"approximate", "qualitative", "quantitative"}));
}

}  // namespace

bool accept_both(Scanner& in, std::string_view word, std::string_view mark) {
  const Offset start = in.offset();
  if (in.accept(word) && in.accept(mark)) return true;
  in.seek(start);
  return false;
}

Header read_header(Scanner& in) {
  Header header;
  if (in.accept("probabilistic")) {
    in.expect("query");
    in.expect(":");
    read_query(in, header);
    in.expect(";");
  }
  if (accept_both(in, "formula", "=")) {
    header.formula = in.offset();
    while (!in.accept(";")) {
      if (in.at_end() || accept_both(in, "program", ":"))
        in.source().fail(*header.formula, "this formula does not end with ';'");
      in.seek(in.offset() + static_cast<Offset>(std::max<std::size_t>(1, in.peek_name().size())));
    }
  }
  accept_both(in, "program", ":");
  return header;
}

}  // namespace surely::miniprob
