#include "proofs/latex/notation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "models/text/encoding.hpp"

namespace surely::proofs::tex {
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

std::string scientific(const std::string& digits) {
  const std::size_t mark = digits.find('e');
  if (mark == std::string::npos) return digits;
  const std::size_t start = digits.find_first_not_of("+-0", mark + 1);
  return fmt::format("{} \\cdot 10^{{{}{}}}", digits.substr(0, mark), digits[mark + 1] == '-' ? "-" : "",
                     digits.substr(std::min(start, digits.size() - 1)));
}

std::string identifier(std::string_view name) {
  if (name == "and" || name == "or" || name == "not")
    return fmt::format("\\allowbreak\\text{{ {} }}\\allowbreak ", name);
  if (name == "in") return "\\in ";
  if (name == "log") return "\\ln ";
  if (!is_letter(name[0]) || !std::ranges::all_of(name.substr(1), is_digit)) return "\\textit{" + text(name) + "}";
  return name.size() == 1 ? std::string(name) : fmt::format("{}_{{{}}}", name[0], name.substr(1));
}

// Goes through a formula once. A parenthesis after a power, exp or sqrt becomes a pair of braces.
class FormulaWriter {
 public:
  explicit FormulaWriter(std::string_view sympy) : rest_(sympy) {}

  std::string write() {
    while (!rest_.empty()) step();
    for (; !closers_.empty(); closers_.pop_back()) result_ += closers_.back();
    return result_;
  }

 private:
  bool take(std::string_view prefix) {
    if (!rest_.starts_with(prefix)) return false;
    rest_.remove_prefix(prefix.size());
    return true;
  }

  std::string take_while(bool (*belongs)(char)) {
    const std::string run(rest_.begin(), std::ranges::find_if_not(rest_, belongs));
    rest_.remove_prefix(run.size());
    return run;
  }

  bool open(std::string_view prefix, const char* opener, char closer) {
    if (!take(prefix)) return false;
    result_ += opener;
    closers_ += closer;
    return true;
  }

  void numeral() {
    std::string digits = take_while([](char c) { return is_digit(c) || c == '.'; });
    if (rest_.size() > 2 && (rest_.starts_with("e-") || rest_.starts_with("e+"))) {
      digits += take("e-") ? "e-" : (take("e+"), "e");
      digits += take_while(is_digit);
    }
    const bool is_fraction = rest_.size() > 1 && rest_[0] == '/' && is_digit(rest_[1]) && !result_.ends_with('/') &&
                             closers_.find('}') == std::string::npos;
    result_ += is_fraction && take("/") ? fmt::format("\\tfrac{{{}}}{{{}}}", digits, take_while(is_digit))
                                        : scientific(digits);
  }

  void step() {
    static const std::map<std::string_view, std::string_view> signs{
        {"<=", "\\le "}, {">=", "\\ge "}, {"!=", "\\ne "}, {"==", "="}, {"*", "\\,"}};
    if (open("exp(", "e^{", '}') || open("sqrt(", "\\sqrt{", '}') || open("**(", "^{", '}') || open("^(", "^{", '}') ||
        open("(", "(", ')') || open("[", "[", ']'))
      return;
    if (!closers_.empty() && (rest_[0] == ')' || rest_[0] == ']')) {
      result_ += closers_.back() == '}' ? '}' : rest_[0];
      rest_.remove_prefix(1);
      closers_.pop_back();
    } else if (take("**") || take("^")) {
      result_ += "{}^{" + take_while([](char c) { return is_digit(c) || c == '-'; }) + "}";
    } else if (is_digit(rest_[0])) {
      numeral();
    } else if (std::string_view("+-/<>=,! *").find(rest_[0]) == std::string_view::npos) {
      const std::string name =
          take_while([](char c) { return std::string_view("+-/<>=,! *()[]^").find(c) == std::string_view::npos; });
      result_ += identifier(name.empty() ? std::string(1, rest_[0]) : name);
      if (name.empty()) rest_.remove_prefix(1);
    } else {
      const auto sign = std::ranges::find_if(signs, [&](const auto& entry) { return rest_.starts_with(entry.first); });
      result_ += sign == signs.end() ? rest_.substr(0, 1) : sign->second;
      rest_.remove_prefix(sign == signs.end() ? 1 : sign->first.size());
    }
  }

  std::string_view rest_;
  std::string result_, closers_;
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

std::string formula(std::string_view sympy) {
  return sympy.size() > longest_formula ? "\\text{(too long to show)}" : FormulaWriter(sympy).write();
}

std::string number(const Rational& value) { return formula(value.str()); }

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
  return formula(value.str());
}

std::string polynomial(const std::vector<Rational>& coefficients, const std::string& variable) {
  std::string sum;
  for (std::size_t power = coefficients.size(); power-- > 0;) {
    const Rational& coefficient = coefficients[power];
    if (coefficient.is_zero()) continue;
    sum += coefficient.sign() < 0 ? " - " : sum.empty() ? "" : " + ";
    if (power == 0 || !coefficient.abs().is_one()) sum += formula(coefficient.abs().str());
    if (power > 0) sum += power == 1 ? variable : fmt::format("{}^{{{}}}", variable, power);
  }
  return sum.empty() ? "0" : sum;
}

std::string number(const FieldElement& value) { return polynomial(value.coefficients(), "\\theta"); }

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
  const bool is_short = exact && !exact->closed_form.empty() && exact->closed_form.size() <= longest_formula / 3;
  if (is_short && exact->rational) return fmt::format("${} = {}$", symbol, formula(exact->closed_form));
  const Decimals bounds = decimals(value, std::min(digits, most_digits));
  const std::string interval = fmt::format("[{},\\allowbreak {}]", scientific(bounds.lower), scientific(bounds.upper));
  if (is_short) return fmt::format("${} = {} \\in {}$", symbol, formula(exact->closed_form), interval);
  if (!exact || exact->minimal_polynomial.empty()) return fmt::format("${} \\in {}$", symbol, interval);
  const std::vector<Rational> coefficients(exact->minimal_polynomial.begin(), exact->minimal_polynomial.end());
  return fmt::format("${} \\in {}$ is a root of ${}$", symbol, interval, polynomial(coefficients, "z"));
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

}  // namespace surely::proofs::tex
