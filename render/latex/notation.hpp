// Text, numbers and formulas in LaTeX. Whatever comes from a user passes through `text`, `code` or `formula`.
#pragma once

#include <string>
#include <vector>

#include "algebra/number_field.hpp"
#include "proofs/checker/verify.hpp"
#include "support/text.hpp"

namespace surely::render::tex {

using namespace proofs;  // a written proof tells what the checker has derived

using Texts = std::vector<std::string>;

std::string text(std::string_view plain);
std::string code(std::string_view plain);     // in typewriter type; it may break at spaces
std::string listing(std::string_view plain);  // with line numbers

// These are for mathematics mode.
std::string formula(const Expr& expr);
std::string scientific(const std::string& digits);  // of a decimal such as 1.5e-07
std::string number(const Rational& value);          // a fraction
std::string decimal(const Rational& value);         // the same, unless its decimal expansion ends
std::string number(const FieldElement& value);      // as a polynomial in \theta
std::string about(const Ball& value);               // to 6 digits
std::string relation(const Threshold& threshold, bool holds);

// Such as "$P = 1/2$" or "$0.61 \le P \le 0.62$". The number must be known.
std::string statement(const std::string& symbol, const Number& value, int digits);

std::string listed(const Texts& items);                                         // "a, b and c"
std::string table(const std::string& columns, const std::vector<Texts>& rows);  // the first row is the head
// A line "left = right" with a remark. Lines of this kind align, and pages may break between them.
std::string equation(const std::string& left, const std::string& right, const std::string& remark);

std::string section(std::string_view title);
std::string claim(const std::string& title, const std::string& body);  // a theorem or a lemma
std::string proof(const std::string& body);

}  // namespace surely::render::tex
