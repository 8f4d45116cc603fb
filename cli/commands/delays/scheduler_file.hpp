// Schedulers as JSON. docs/delays.md describes the format.
#pragma once

#include "cli/frame/report.hpp"
#include "models/languages/ppd/scheduler.hpp"

namespace surely::delays {

// The field `scheduler` of an answer: a word as itself, and rules as in a file, unless they are very many.
Json scheduler_field(const Program& program, const Scheduler& scheduler);

// With one rule on each line. `about` holds fields that a reader ignores, such as the question.
std::string scheduler_file(const Program& program, const Scheduler& scheduler, const Json& about);

Scheduler read_scheduler(const Program& program, const Source& file);

}  // namespace surely::delays
