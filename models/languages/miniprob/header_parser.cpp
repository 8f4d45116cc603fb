#include "models/languages/miniprob/header_parser.hpp"

#include "models/logic/temporal/formula.hpp"

namespace surely::miniprob {
namespace {

void read_query(Scanner& in, Header& header) {
  if (in.accept("approximate")) return;
  if (in.at("qualitative") || in.at("quantitative")) {
    header.query = in.name("a query") == "qualitative" ? Header::Query::qualitative : Header::Query::quantitative;
    return;
  }
  if (const Offset offset = in.offset(); in.accept_all({"unfold", "&", "export"})) {
    in.source().warn(offset, "surely exports no Markov chain, and answers this query as a quantitative one");
    header.query = Header::Query::quantitative;
    return;
  }
  if ((header.threshold = accept_threshold(in))) return;
  in.fail("the query is approximate, qualitative, quantitative, unfold&export, or a comparison such as >= 1:2" +
          suggestion(in.peek_name(), {"approximate", "qualitative", "quantitative"}));
}

}  // namespace

Header read_header(Scanner& in) {
  Header header;
  if (in.accept("probabilistic")) {
    in.expect("query");
    in.expect(":");
    read_query(in, header);
    in.expect(";");
  }
  if (in.accept_all({"formula", "="})) {
    header.formula = in.offset();
    while (!in.accept(";")) {
      if (in.at_end() || in.accept_all({"program", ":"}))
        in.fail(*header.formula, "this formula does not end with ';'");
      in.skip_token();
    }
  }
  in.accept_all({"program", ":"});
  return header;
}

}  // namespace surely::miniprob
