// Schedulers as JSON. docs/delays.md describes the format.
#pragma once

#include "models/forms/decisions/scheduler.hpp"
#include "models/languages/ppd/program.hpp"
#include "render/report.hpp"

namespace surely::render {

// The field `scheduler` of an answer: a word as itself, and rules as in a file, unless they are very many.
Json scheduler_field(const delays::Program& program, const delays::Scheduler& scheduler);

delays::Scheduler read_scheduler(const delays::Program& program, const Source& file);

}  // namespace surely::render
