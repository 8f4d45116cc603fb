// The options that the commands for programs with delays share.
#pragma once

#include <optional>
#include <string>

#include "cli/frame/invocation.hpp"
#include "models/languages/ppd/scheduler.hpp"
#include "solvers/delays/question.hpp"

namespace surely::delays {

inline const Option bound_option{"bound", "T", "the limit on running time plus waiting time"};
inline const Option schedulers_option{"schedulers", "history|words", "the class of schedulers; history by default"};
inline const Option angelic_option{"angelic", "", "the greatest probability in place of the least"};
inline const Option ignore_waits_option{"ignore-waits", "",
                                        "let every block start at once, so that only running time counts"};
inline const Option under_option{"under", "FILE.json|WORD", "follow this exported scheduler, or a word such as LRL"};

// Reads the source with the values of --set.
Program program_of(const Invocation& call, const SharedSource& source);

Question question_of(const Arguments& arguments);
std::optional<Rational> time_of(const Arguments& arguments, const std::string& option);  // not negative
Rational required_time(const Arguments& arguments, const Option& option);
std::optional<Scheduler> given_scheduler(Invocation& call, const Program& program);

const char* name_of(SchedulerClass schedulers);
const char* extreme_of(const Question& question);  // "least" or "greatest"

// Names the class of schedulers and the direction, as JSON fields and as a row.
void describe(Report& report, const Question& question);

}  // namespace surely::delays
