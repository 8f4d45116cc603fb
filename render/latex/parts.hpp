// The parts of a written proof that depend on the question. Each starts with the theorem.
#pragma once

#include <set>

#include "models/logic/temporal/acceptance.hpp"
#include "proofs/checker/deadline.hpp"
#include "proofs/checker/recursive.hpp"
#include "render/charts/chart.hpp"
#include "render/latex/notation.hpp"

namespace surely::render::tex {

// The end of a proof about a temporal property: the step chain as a list, and what it shows. It must have states.
std::string step_chain_part(const Account& account, const Equations& measured);

std::string recursive_part(const Question& question, const Proof& proof, const Verified& answer);
std::string deadline_part(const Question& question, const Proof& proof, const Verified& answer);
// Where the witnesses are not written out: against an adversary, for a finite part, or with infinitely many outcomes.
std::string summary_part(const Question& question, const Verified& answer);
std::string survey_part(const engine::Answer& answer, const std::optional<Chart>& chart);  // of a curve or regions

std::string tikz_of(const Chart& chart);

// What the last two share.
std::string deadline_setting(const Question& question, const delays::Program& program, const std::string& time);
std::string scheduler_name(const delays::Scheduler& scheduler);
std::string rule_table(const delays::Program& program, const delays::Scheduler& scheduler);  // empty for a word

// In the order in which they are stated.
enum class Lemma { upper, lower, solution, graph, contraction, martingale, critical };

// The steps about one small system, told with short numbers, and checked again in fractions.
struct Derivation {
  std::string text;
  std::set<Lemma> lemmas;
  std::map<Variable, Rational> lower, upper;

  std::string cite(Lemma lemma);  // gives a mark for the text, which `lemmas_and_proof` replaces by a number
};

// Two sections: the lemmas that the argument cites, and its text.
std::string lemmas_and_proof(const Derivation& argument);

using Names = std::function<std::string(Variable)>;

// Nothing if numbers of that many digits do not carry the steps. Those about the variables from `end` on are left out.
std::optional<Derivation> argue(const Equations& equations, const Excerpt& steps, const Names& name, int digits,
                                Variable end = no_index);

// The cost and the distribution of the time, which a written proof states and does not show. Empty if none is known.
bool is_further(const std::string& key);
std::string further_part(const Findings& findings, int digits);

// The symbol of a number of the answer, such as P.
std::string symbol_of(const std::string& key);

// How the variables of the deciding or of the measured system are written.
Names names_in(const RecursiveWorkings& work, const Equations& equations);

std::string equations_part(const Question& question, const RecursiveWorkings& work);

}  // namespace surely::render::tex
