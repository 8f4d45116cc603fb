// What the commands share: their common options, and the way from a question to its files and its report.
#pragma once

#include "cli/commands/commands.hpp"

namespace surely {

namespace option {
inline const Option set{"set", "NAME=VALUE", "override a let, or fix a parameter", true};
inline const Option normalise{"normalise", "", "grammars: rescale the weights of each nonterminal to sum to 1"};
inline const Option exact{"exact", "", "also prove the exact value"};
inline const Option exact_functions{"exact", "", "show functions and values exactly, however long they are"};
inline const Option threshold{"threshold", "'>= 1/2'", "compare the probability: <, <=, =, >= or >"};
inline const Option plot = Option::output("plot", "FILE.svg", "draw the answer");
inline const Option residual{"residual", "FILE.smt2", "write a question that stays undecided as SMT-LIB"};

inline const Option certificate =
    Option::output("certificate", "FILE", "write a certificate that surely-verify checks");
inline const Option proof = Option::output("proof", "FILE.tex", "write the proof as a LaTeX document");
inline const Option fragment{"fragment", "", "with --proof: leave out the preamble, for \\input"};

inline const Option bound{"bound", "T", "the limit on running time plus waiting time"};
inline const Option schedulers{"schedulers", "history|words", "the class of schedulers; history by default"};
inline const Option angelic{"angelic", "", "the greatest probability in place of the least"};
inline const Option ignore_waits{"ignore-waits", "", "let every block start at once, so that only running time counts"};
inline const Option under{"under", "FILE.json|WORD", "follow this exported scheduler, or a word such as LRL"};
}  // namespace option

using SharedModel = std::shared_ptr<const engine::Model>;

SharedModel model_of(Invocation& call);  // the first operand, with --set and --normalise
delays::Adversary adversary_of(const Arguments& arguments);
std::optional<delays::Scheduler> given_scheduler(Invocation& call, const engine::Model& model);

// Throws LimitReached unless the engine finishes.
engine::Answer ask(Invocation& call, const SharedModel& model, engine::Query query);

// Asks, writes the files that the options name, and gives the report.
Report respond(Invocation& call, const SharedModel& model, engine::Query query);

}  // namespace surely
