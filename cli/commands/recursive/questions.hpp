// What the commands about recursive models share. `surely FILE` runs the same questions as they do.
#pragma once

#include "cli/frame/invocation.hpp"
#include "models/forms/equations/residual.hpp"
#include "models/logic/model.hpp"
#include "solvers/fixpoint/solver.hpp"

namespace surely {

struct LoadedModel {
  SharedSource source;
  std::unique_ptr<RecursiveModel> model;
};

LoadedModel load(Invocation& call, const SharedSource& source);
inline LoadedModel load(Invocation& call) { return load(call, call.read(call.arguments.operands[0])); }

Demand demand_of(const Invocation& call, const Header& header);

// Adds the number, and marks the report incomplete if --exact was asked and not reached.
void add_number(Report& report, const Invocation& call, const std::string& key, const std::string& label,
                const Number& value);
void add_threshold(Report& report, const std::string& key, const std::string& subject,
                   const std::optional<Threshold>& threshold, Verdict verdict);

inline const Option residual_option{"residual", "FILE.smt2", "write a question that stays undecided as SMT-LIB"};
void write_residual(Invocation& call, Report& report, const System& system, const std::optional<Residual>& residual);

Report answer_termination(Invocation& call, const LoadedModel& loaded);
Report answer_check(Invocation& call, const LoadedModel& loaded);

}  // namespace surely
