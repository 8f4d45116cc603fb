#include "tests/kit/ptsv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "models/languages/ptsv/schemes/types.hpp"

namespace surely::testing {
namespace {

using ptsv::Type;

std::string sections(const char* kind, const char* first, const std::string& head, const char* second,
                     const std::string& rules) {
  return fmt::format("%BEGIN {0} {1}\n{2}\n%END {0} {1}\n%BEGIN {0} {3}\n{4}\n%END {0} {3}\n", kind, first, head,
                     second, rules);
}

class SchemeGenerator {
 public:
  explicit SchemeGenerator(std::mt19937_64& random) : random_(random) {
    const Type o = ptsv::Types::o, step = types_.function(o, o), fork = types_.function(types_.product({o, o}), o);
    const Type user = types_.function(step, o), both = types_.product({step, fork});
    nonterminals_ = {{"S", o},
                     {"X", step},
                     {"Y", types_.function(step, step)},
                     {"Fork", fork},
                     {"Use", user},
                     {"Give", types_.function(user, o)},
                     {"Both", both},
                     {"Pick", types_.function(both, step)}};
  }

  std::string text() {
    std::string declarations, rules;
    for (const auto& [name, type] : nonterminals_) {
      declarations += fmt::format("{} : {}\n", name, types_.text(type));
      rules += rule(name, type, "2/3", name == "S" ? 3 : 1) + rule(name, type, "1/3", 2);
    }
    return pahors(declarations, rules);
  }

 private:
  using Scope = std::vector<std::pair<std::string, Type>>;

  std::string rule(const std::string& name, Type type, const char* weight, int depth) {
    Scope scope;
    std::string head = name;
    for (; types_.is_function(type) && random_() % 8 != 0; type = types_.result(type)) {
      head += " " + scope.emplace_back(fmt::format("x{}", scope.size()), types_.argument(type)).first;
    }
    return fmt::format("{} ({}) := {}.\n", head, weight, term(type, scope, depth));
  }

  bool leads_to(Type type, Type wanted) const {
    if (type == wanted || type == ptsv::Types::o) return type == wanted;
    if (types_.is_function(type)) return leads_to(types_.result(type), wanted);
    return std::ranges::any_of(types_.components(type), [&](Type part) { return leads_to(part, wanted); });
  }

  // Each part may use the whole scope, which is then spent.
  std::string shared(std::span<const Type> parts, const char* separator, Scope& scope, int depth) {
    std::string text;
    for (const Type part : parts) {
      Scope copy = scope;
      text += (text.empty() ? "" : separator) + term(part, copy, depth - 1);
    }
    scope.clear();
    return text;
  }

  std::string applied(std::string text, Type type, Type wanted, Scope& scope, int depth) {
    while (type != wanted) {
      if (types_.is_function(type)) {
        text = fmt::format("({} {})", text, term(types_.argument(type), scope, depth - 1));
        type = types_.result(type);
      } else if (const std::size_t i = random_() % 2; leads_to(types_.components(type)[i], wanted)) {
        text = fmt::format("(\\pi({}) {})", i + 1, text);
        type = types_.components(type)[i];
      }
    }
    return text;
  }

  std::string term(Type type, Scope& scope, int depth) {
    if (depth > 0 && random_() % 6 == 0) return "(" + shared(std::vector{type, type}, " [1/4] ", scope, depth) + ")";
    const auto fits = [&](const auto& head) { return leads_to(head.second, type); };
    const auto variable = std::ranges::find_if(scope, fits);
    if (variable != scope.end() && (depth <= 1 || random_() % 2 == 0)) {
      const auto [name, own] = *variable;
      scope.erase(variable);
      return applied(name, own, type, scope, depth);
    }
    if (types_.is_product(type)) return "<" + shared(types_.components(type), ", ", scope, depth) + ">";
    if (type == ptsv::Types::o && depth <= 0) return random_() % 4 == 0 ? "\\Omega" : "\\top";
    while (true) {
      const auto& [name, own] = nonterminals_[random_() % nonterminals_.size()];
      if (depth > 0 ? leads_to(own, type) : own == type) return applied(name, own, type, scope, depth);
    }
  }

  std::mt19937_64& random_;
  ptsv::Types types_;
  Scope nonterminals_;
};

}  // namespace

std::string pbpa(const std::string& rules) { return sections("pBPA", "config", "gamma0 = X", "rules", rules); }
std::string ppda(const std::string& rules) { return sections("pPDA", "config", "q0 = q gamma0 = X", "rules", rules); }
std::string rptsa(const std::string& rules, const std::string& restriction) {
  return sections("rPTSA", "config",
                  (restriction.empty() ? "" : "restriction = " + restriction) + " q0 = q m0 = m gamma0 = X", "rules",
                  rules);
}
std::string pahors(const std::string& types, const std::string& rules) {
  return sections("PAHORS", "type", types, "grammar", rules);
}

std::string random_ppda(std::mt19937_64& random) {
  std::string rules;
  for (const char* head : {"q X", "q Y", "r X", "r Y"}) {
    for (const unsigned longest : {0, 1, 3}) {
      rules += fmt::format("{} ({}/7) -> {}", head, longest == 0 ? 3 : 2 - (random() % 8 == 0), "qr"[random() % 2]);
      for (auto length = random() % (longest + 1); length > 0; --length) rules += random() % 2 ? " X" : " Y";
      rules += ".\n";
    }
  }
  return ppda(rules);
}

// The memory counts how often each child was entered, and no child is entered a third time.
std::string random_rptsa(std::mt19937_64& random) {
  const auto memory = [](unsigned y, unsigned z) { return y + z == 0 ? "m" : fmt::format("m{}{}", y, z); };
  std::string rules;
  for (unsigned head = 0; head < 2 * 3 * 3 * 2; ++head) {
    const unsigned y = head % 3, z = head / 3 % 2, symbol = head / 6 % 3;
    std::set<std::string> operations;
    while (operations.size() < 2) {
      const char state = "qr"[random() % 2];
      const auto kind = random() % 16;
      if (kind < 4 && y < 2) operations.insert(fmt::format("({}, {}, up Y)", state, memory(y + 1, z)));
      if (kind >= 4 && kind < 6 && z < 1) operations.insert(fmt::format("({}, {}, up Z)", state, memory(y, z + 1)));
      if (kind >= 6 && kind < 13 && (symbol > 0 || y > 0))
        operations.insert(fmt::format("({}, {}, down)", state, memory(y, z)));
      if (kind >= 13) operations.insert(kind < 15 ? std::string(1, state) : random() % 2 ? "\\top" : "\\Omega");
    }
    for (const std::string& operation : operations) {
      rules += fmt::format("({}, {}, {}, 1/2, {})\n", "qr"[head / 18], memory(y, z), "XYZ"[symbol], operation);
    }
  }
  return rptsa(rules, "2");
}

std::string random_pahors(std::mt19937_64& random) { return SchemeGenerator(random).text(); }

}  // namespace surely::testing
