#include "render/latex/notation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "models/text/encoding.hpp"

namespace surely::render::tex {
namespace {

constexpr std::size_t longest_formula = 900;

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

// Plain pdflatex cannot set most of Unicode, so other characters appear as their code points.
std::string code_point(std::string_view character) {
  unsigned value = static_cast<unsigned char>(character[0]) & (0xff >> (character.size() + (character.size() > 1)));
  for (const unsigned char byte : character.substr(1)) value = value << 6 | (byte & 0x3f);
  return fmt::format("[U+{:04X}]", value);
}

std::string escaped(std::string_view plain, bool is_code) {
  std::string result;
  while (!plain.empty()) {
    const std::string_view character = plain.substr(0, std::max<std::size_t>(1, character_length(plain)));
    plain.remove_prefix(character.size());
    const char c = character[0];
    if (c == ' ' || c == '\t' || c == '\n') {
      result += !is_code ? " " : c == '\t' ? "\\ \\ " : "\\ ";
    } else if (c < ' ' || c > '~') {
      result += "{" + code_point(character) + "}";
    } else if (std::string_view("\\{}$&#^_%~<>|\"`").find(c) != std::string_view::npos) {
      result += fmt::format(fmt::runtime(is_code ? "\\symbol{{{}}}" : "\\texttt{{\\symbol{{{}}}}}"), int{c});
    } else {
      result += c == '-' || c == '[' || c == '*' ? fmt::format("{{{}}}", c) : std::string(1, c);
    }
  }
  return result;
}

class TexPrinter : public ExprPrinter {
 protected:
  std::string leaf(const Expr& leaf) override {
    if (leaf.kind() == Expr::Kind::decimal) return scientific(leaf.text());
    if (leaf.kind() == Expr::Kind::name) return identifier(leaf.text());

    // A stacked fraction would be too small in an exponent or under a root.
    const Rational& value = leaf.number();
    if (value.is_integer() || depth_ > 0) return value.str();
    return fmt::format("{}\\tfrac{{{}}}{{{}}}", value.sign() < 0 ? "-" : "", value.abs().numerator().str(),
                       value.denominator().str());
  }

  std::string power(const std::string& base, const Rational& exponent) override {
    return fmt::format("{{{}}}^{{{}}}", base, exponent.str());
  }

  std::string call(const Expr& call) override {
    ++depth_;
    const std::string inside = list(call.parts());
    --depth_;
    if (call.text() == "exp") return "e^{" + inside + "}";
    if (call.text() == "sqrt") return "\\sqrt{" + inside + "}";
    return (call.text() == "log" ? "\\ln(" : "\\operatorname{" + call.text() + "}(") + inside + ")";
  }

  std::string symbol(const std::string& symbol) override {
    static const std::map<std::string, std::string> signs{
        {"<=", "\\le"}, {">=", "\\ge"}, {"!=", "\\ne"}, {"in", "\\in"}, {"*", "\\,"}};
    if (signs.contains(symbol)) return signs.at(symbol);
    return is_letter(symbol[0]) ? "\\allowbreak\\text{ " + symbol + " }\\allowbreak" : symbol;
  }

 private:
  // A parameter named e must not look like Euler's number.
  static std::string identifier(std::string_view name) {
    if (name == "e") return code(name);
    if (name == "θ") return "\\theta";
    if (!is_letter(name[0]) || !std::ranges::all_of(name.substr(1), is_digit)) return "\\textit{" + text(name) + "}";
    return name.size() == 1 ? std::string(name) : fmt::format("{}_{{{}}}", name[0], name.substr(1));
  }

  int depth_ = 0;
};

}  // namespace

std::string text(std::string_view plain) { return escaped(plain, false); }
std::string code(std::string_view plain) { return "\\texttt{" + escaped(plain, true) + "}"; }

std::string listing(std::string_view plain) {
  std::string result = "\\begin{flushleft}\\small\n";
  for (int line = 1; !plain.empty(); ++line) {
    const std::string_view row = plain.substr(0, plain.find('\n'));
    result += fmt::format("\\hangindent=4em\\makebox[2em][r]{{\\scriptsize {}\\quad}}{}\\par\n", line, code(row));
    plain.remove_prefix(std::min(plain.size(), row.size() + 1));
  }
  return result + "\\end{flushleft}\n";
}

std::string scientific(const std::string& digits) {
  const std::size_t mark = digits.find('e');
  if (mark == std::string::npos) return digits;
  const std::size_t start = digits.find_first_not_of("+-0", mark + 1);
  return fmt::format("{} \\cdot 10^{{{}{}}}", digits.substr(0, mark), digits[mark + 1] == '-' ? "-" : "",
                     digits.substr(std::min(start, digits.size() - 1)));
}

std::string formula(const Expr& expr) {
  return expr.str().size() > longest_formula ? "\\text{(too long to show)}" : TexPrinter().print(expr);
}

std::string number(const Rational& value) { return formula(value); }

std::string decimal(const Rational& value) {
  constexpr slong most_places = 30;
  if (value.is_integer()) return value.str();
  for (slong places = 1; places <= most_places; ++places) {
    const Rational scaled = value.abs() * Rational(10).pow(places);
    if (!scaled.is_integer()) continue;
    std::string digits = scaled.str();

    digits.insert(0, std::max<slong>(0, places + 1 - std::ssize(digits)), '0');
    return (value.sign() < 0 ? "-" : "") + digits.insert(digits.size() - places, ".");
  }
  return number(value);
}

std::string number(const FieldElement& value) { return formula(value.polynomial().expr(Expr::name("θ"))); }

std::string about(const Ball& value) { return scientific(fmt::format("{:.6g}", value.approximate())); }

std::string relation(const Threshold& threshold, bool holds) {
  constexpr std::array<std::array<const char*, 2>, 5> signs{
      {{"\\ge", "<"}, {">", "\\le"}, {"\\ne", "="}, {"<", "\\ge"}, {"\\le", ">"}}};
  return fmt::format("{} {}", signs.at(static_cast<std::size_t>(threshold.relation)).at(holds),
                     number(threshold.bound));
}

std::string statement(const std::string& symbol, const Number& value, int digits) {
  constexpr int most_digits = 30;
  if (std::holds_alternative<Infinite>(value)) return fmt::format("${} = \\infty$", symbol);
  const auto* exact = std::get_if<Exact>(&value);
  const bool is_short = exact && exact->closed_form && exact->closed_form.str().size() <= longest_formula / 3;
  if (is_short && exact->rational) return fmt::format("${} = {}$", symbol, formula(exact->closed_form));
  const Decimals bounds = decimals(value, std::min(digits, most_digits));
  const std::string interval = fmt::format("[{},\\allowbreak {}]", scientific(bounds.lower), scientific(bounds.upper));
  if (is_short) return fmt::format("${} = {} \\in {}$", symbol, formula(exact->closed_form), interval);
  if (!exact || exact->minimal_polynomial.empty()) return fmt::format("${} \\in {}$", symbol, interval);
  return fmt::format("${} \\in {}$ is a root of ${}$", symbol, interval, formula(exact->polynomial(Expr::name("z"))));
}

std::string listed(const Texts& items) {
  if (items.size() < 2) return joined(items, "");
  return joined({items.begin(), items.end() - 1}, ", ") + " and " + items.back();
}

std::string table(const std::string& columns, const std::vector<Texts>& rows) {
  std::string result =
      "\\begin{center}\\small\\renewcommand{\\arraystretch}{1.25}\n\\begin{tabular}{" + columns + "}\n";
  for (std::size_t i = 0; i < rows.size(); ++i)
    result += joined(rows[i], " & ") + (i == 0 ? " \\tabularnewline \\hline\n" : " \\tabularnewline\n");
  return result + "\\end{tabular}\n\\end{center}\n";
}

std::string equation(const std::string& left, const std::string& right, const std::string& remark) {
  return fmt::format("\\surelyequation{{{}}}{{{}}}{{{}}}\n", left, right, remark);
}

std::string section(std::string_view title) { return fmt::format("\n\\subsection*{{{}}}\n", title); }

std::string claim(const std::string& title, const std::string& body) {
  return fmt::format("\n\\par\\medskip\\noindent\\textbf{{{}.}} {{\\itshape {}\\par}}\\smallskip\n", title, body);
}

std::string proof(const std::string& body) { return fmt::format("\\noindent\\textit{{Proof.}} {}\\surelyqed\n", body); }

}  // namespace surely::render::tex
