// Seeded random prenex sentences over the reals, written both in SMT-LIB and for QEPCAD B.
#pragma once

#include <fmt/core.h>

#include <optional>
#include <random>
#include <string>
#include <vector>

namespace surely::testing {

struct Sentence {
  std::string smtlib, qepcad;
};

struct SentenceShape {
  int variables, degree, atoms, terms;
};

class SentenceMaker {
 public:
  SentenceMaker(unsigned seed, SentenceShape shape) : random_(seed), shape_(shape) {}

  // The first `free` variables are left unquantified.
  Sentence sentence(int free = 0) {
    Sentence body = formula(shape_.atoms);
    std::string declarations;
    std::string prefix;
    std::string names;
    for (int v = shape_.variables; v-- > 0;) {
      names = name(v) + (names.empty() ? "" : ",") + names;
      if (v < free) {
        declarations = fmt::format("(declare-const {} Real)\n{}", name(v), declarations);
        continue;
      }
      const bool exists = below(2) == 0;
      body.smtlib = fmt::format("({} (({} Real)) {})", exists ? "exists" : "forall", name(v), body.smtlib);
      prefix = fmt::format("({} {}){}", exists ? "E" : "A", name(v), prefix);
    }
    return {fmt::format("{}(assert {})\n(check-sat)\n", declarations, body.smtlib),
            fmt::format("[]\n({})\n{}\n{}[{}].\nfinish\n", names, free, prefix, body.qepcad)};
  }

 private:
  int below(int bound) { return static_cast<int>(random_() % static_cast<unsigned>(bound)); }
  static std::string name(int variable) { return {"wxyz"[variable]}; }

  Sentence polynomial() {
    Sentence sum{"(+", "0"};
    for (int term = 0; term < shape_.terms; ++term) {
      const int size = 1 + below(4);
      const bool negative = below(2) == 0;
      sum.smtlib += negative ? fmt::format(" (* (- {}) 1", size) : fmt::format(" (* {} 1", size);
      sum.qepcad += fmt::format(" {} {}", negative ? "-" : "+", size);
      for (int degree = term == 0 ? shape_.degree : below(shape_.degree + 1); degree > 0; --degree) {
        const std::string factor = " " + name(below(shape_.variables));
        sum.smtlib += factor;
        sum.qepcad += factor;
      }
      sum.smtlib += ")";
    }
    return {sum.smtlib + ")", sum.qepcad};
  }

  Sentence formula(int atoms) {
    if (atoms == 1) {
      const std::string relation = std::vector<std::string>{"<", "<=", "=", ">=", ">", "/="}[below(6)];
      const Sentence p = polynomial();
      return {fmt::format("({} {} 0)", relation == "/=" ? "distinct" : relation, p.smtlib),
              fmt::format("{} {} 0", p.qepcad, relation)};
    }
    const bool both = below(2) == 0;
    const Sentence a = formula(atoms / 2);
    const Sentence b = formula(atoms - atoms / 2);
    return {fmt::format("({} {} {})", both ? "and" : "or", a.smtlib, b.smtlib),
            fmt::format("[{} {} {}]", a.qepcad, both ? "/\\" : "\\/", b.qepcad)};
  }

  std::mt19937 random_;
  SentenceShape shape_;
};

// Nothing if QEPCAD B gave up, or warned that its projection may not be valid.
inline std::optional<bool> qepcad_verdict(const std::string& output) {
  const std::size_t start = output.find("An equivalent quantifier-free formula:");
  if (start == std::string::npos || output.find("WARNING") != std::string::npos) return {};
  if (output.find("\nTRUE", start) != std::string::npos) return true;
  if (output.find("\nFALSE", start) != std::string::npos) return false;
  return {};
}

}  // namespace surely::testing
