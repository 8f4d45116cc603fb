#include "models/text/expressions.hpp"

#include <doctest/doctest.h>

#include "models/text/encoding.hpp"

namespace surely {
namespace {

// Writes each operation back as (operator operand ...).
struct Bracketer : ExpressionReader<int, std::string> {
  inline static const Table table{{{"?"}, Fixity::conditional, 0, 0}, {{"not"}, Fixity::prefix, 1, 0},
                                  {{"&"}, Fixity::flat, 2, 0},        {{"-", "mod"}, Fixity::left, 3, 0},
                                  {{"-"}, Fixity::prefix, 4, 0},      {{"^"}, Fixity::right, 5, 0},
                                  {{"min"}, Fixity::call, 0, 0},      {{"abs"}, Fixity::call, 0, 0, 1}};

  explicit Bracketer(Scanner& in) : ExpressionReader(in, table) {}

  std::string operand() override { return in_.name("a name"); }
  std::string apply(const Use& use, Operands operands) override {
    std::string text = "(" + std::string(use.spelling);
    for (const std::string& operand : operands) text += " " + operand.substr(0, 80);
    return text + ")";
  }
};

std::string bracketed(const std::string& text) {
  const Source source("test", text);
  Scanner in(source, {});
  try {
    const std::string result = Bracketer(in).read();
    return result + std::string(in.rest());
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string times(int count, const std::string& text) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

TEST_CASE("a table decides how an expression groups") {
  CHECK(bracketed("a - b mod c") == "(mod (- a b) c)");
  CHECK(bracketed("-a ^ -b ^ c - d") == "(- (- (^ a (- (^ b c)))) d)");
  CHECK(bracketed("a & b - c & (d & e) & f") == "(& a (- b c) (& d e) f)");
  CHECK(bracketed("not a & b ? c ? d : e : f ? g : h") == "(? (not (& a b)) (? c d e) (? f g h))");
  CHECK(bracketed("min(a, min, abs(b ? c : d)) - modulus") == "(- (min a min (abs (? b c d))) modulus)");
  CHECK(bracketed("a − b; c") == "(- a b); c");
  CHECK(bracketed("min(a)") == "expected ',', but found ')'");
  CHECK(bracketed("abs(a, b)") == "expected ')', but found ','");
  CHECK(bracketed("a ? b") == "expected ':', but the text ends");
}

TEST_CASE("only brackets count as nesting") {
  for (const char* link : {"a - ", "a ^ ", "- ", "a & ", "a ? b : "})
    CHECK(bracketed(times(50'000, link) + "a")[0] == '(');
  CHECK(bracketed(times(1000, "(") + "a" + times(1000, ")")) == "a");
  for (const char* opening : {"(", "abs(", "a ? "})
    CHECK(bracketed(times(1001, opening)).starts_with("this is nested deeper"));
}

// The names and the quotations that a scanner finds.
std::string tokens(const std::string& text, const Lexicon& lexicon = {}) {
  const Source source("test", text);
  std::string result;
  for (Scanner in(source, lexicon); !in.at_end();)
    result += in.at("\"") ? "<" + in.quoted().text + ">" : in.at_number() ? in.number().str() + " " : in.name("") + " ";
  return result;
}

TEST_CASE("typographic characters are respelled in tokens, and nowhere else") {
  CHECK(tokens("ﬁrst\u00A0sec\u00ADond 1e−2 1\u200B000") == "first second 1/100 1000 ");
  CHECK(tokens("\"a−b′ 12” ﬁ\" “c \"d\" ≤”") == "<a−b′ 12” ﬁ><c \"d\" ≤>");
  CHECK(tokens("“a\"") == "<a>");
  CHECK(tokens("a // b\u2028c\u2029d\u0085e\nf\u2028g") == "a f g ");
  CHECK(tokens("a /* b ×/ c *∕ d *\u200B/ e */ f /∗ g ∗/ h") == "a f h ");
  CHECK(tokens("a /* /*/ b */ c /* d */*/ e", {.comments_nest = true}) == "a e ");
  CHECK(tokens("a // b\u2028c\u2028") == "a c ");
  CHECK(respelled("p ≥ 1∕2") == "p >= 1/2");
}

}  // namespace
}  // namespace surely
