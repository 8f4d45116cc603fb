// The lemmas that a written proof about a recursive model may cite.
#include <fmt/core.h>

#include "render/latex/parts.hpp"

namespace surely::render::tex {
namespace {

struct LemmaText {
  const char *statement, *proof;
};

constexpr std::array<LemmaText, 7> lemma_texts{{
    {R"(If $u \ge 0$ and $f(u) \le u$, then $\mu \le u$.)",
     R"($\mu$ is the limit of the iterates $f^n(0)$, and $f$ is monotone, so each of them is at most $u$.)"},
    {R"(If $0 \le l \le f(l)$, and $f'(l)\,v < v$ for some $v > 0$, then $l \le \mu$.)",
     R"(By convexity, $w = \max(l - \mu, 0)$ satisfies $w \le f'(l)\,w$. The spectral radius of $f'(l)$ is below $1$, so $w = 0$.)"},
    {R"(Let the equations be strongly connected, $y = f(y) > 0$, and $f'(y)\,v \le v$ for some $v > 0$, with $f'(y)\,v \ne v$ if $f$ is linear. Then $\mu = y$.)",
     R"(We have $w = y - \mu \ge 0$, and $w \le f'(y)\,w$ by convexity. The matrix $f'(y)$ is irreducible, with spectral radius at most $1$. So if $w \ne 0$, the radius is $1$, $w > 0$ and $w = f'(y)\,w$. The first excludes a linear $f$, and the other two a quadratic term.)"},
    {R"(Call a strongly connected set of the $d_i$ a group. Then $d > 0$ on the whole of a group if one member is positive, loses weight, has no way to return, or leads to a positive group. If none of this happens, then $d = 0$ on a group that has no cycle, or in a pushdown model no cycle through a call.)",
     R"(All coefficients are positive. Without a cycle through a call, the group is a finite Markov chain that can be left.)"},
    {R"(Let a group lose no weight, and let $d$ vanish on the other groups that it leads to, so that $d = M d$ on it. If $M r < r$ for some $r > 0$, then $d = 0$ on it.)",
     R"(The spectral radius of $M$ is below $1$.)"},
    {R"(Let $d$ vanish below a group. Give a potential $\phi_i$ to each of its positions and exits, and to each call within it the charge $\phi(\mathrm{call}) - \phi(\mathrm{entry})$. Suppose that the current potential plus the charges on the stack is a martingale. Let $h$ be the least potential of an exit of a position, and suppose that the charge plus the change in $h$ is never negative on a move, and somewhere positive. Then $d = 0$ on the group, and its expected time is infinite.)",
     R"(Let $g$ be $\phi$ less its mean over the exits. Then $g = M g + b$, where $b$ is the charge times $d$ at the entry, and $d = M d$. If $d > 0$, the left Perron vector of $M$ makes the charges average to $0$ over a positive circulation, against the condition on $h$. So $d = 0$ and $g = M g$. Here $g \ne 0$, as not every cycle has charge $0$; so $M$ has spectral radius $1$, and the time is infinite.)"},
    {R"(If $f'(\mu)\,v = v$ with $v > 0$ on strongly connected equations whose runs take time, then their $t_i$ are infinite.)",
     R"(There $t = f'(\mu)\,t + c$ with $c \ge 0$ and $c \ne 0$. Multiplying by the positive left Perron vector of $f'(\mu)$ leaves no finite solution.)"},
}};

std::string mark_of(Lemma lemma) { return fmt::format("~@{}", static_cast<int>(lemma)); }

}  // namespace

std::string Derivation::cite(Lemma lemma) {
  lemmas.insert(lemma);
  return "Lemma" + mark_of(lemma);
}

std::string lemmas_and_proof(const Derivation& argument) {
  std::string text = section("Lemmas") +
                     R"(Each lemma about $f$ applies to any set of the equations, with the other variables held at their
values or at bounds on the same side. Write $\mu$ for the least solution, and $f'$ for the Jacobian matrix.
Vectors are compared entry by entry.
)";
  std::string steps = section("Proof of the theorem") + argument.text + "\\surelyqed\n";
  for (int count = 0; const Lemma lemma : argument.lemmas) {
    const auto& [statement, reason] = lemma_texts.at(static_cast<std::size_t>(lemma));
    text += claim(fmt::format("Lemma {}", ++count), statement) + proof(reason);
    const std::string mark = mark_of(lemma);
    for (std::size_t at = 0; (at = steps.find(mark)) != std::string::npos;)
      steps.replace(at, mark.size(), fmt::format("~{}", count));
  }
  return text + steps;
}

}  // namespace surely::render::tex
