#include "cli/frame/batch/batch.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstring>

#include "cli/frame/batch/csv.hpp"
#include "cli/frame/batch/plan.hpp"
#include "cli/frame/batch/processes.hpp"
#include "cli/frame/files.hpp"
#include "support/parallel.hpp"

namespace surely {
namespace {

constexpr slong max_jobs_at_once = 4096;

void print(const std::string& text) {
  if (!write_all(STDOUT_FILENO, text))
    throw InputError(fmt::format("cannot write the answer: {}", std::strerror(errno)));
}

Json row_of(Json label, const batch::Finished& job) {
  label["status"] = job.status;
  if (const Json answer = Json::parse(job.out, nullptr, false); answer.is_object()) {
    for (const auto& [key, value] : answer.items()) label.emplace(key, Json(value));
  } else {
    label["error"]["message"] =
        fmt::format("the job ended without an answer: {}", job.signal ? strsignal(job.signal) : "no cause is known");
  }
  return label;
}

int worse(int a, int b) {
  if (a == status::bad_input && b == status::incomplete) return a;
  if (b == status::bad_input && a == status::incomplete) return b;
  return std::min(std::max(a, b), status::internal_error);
}

std::optional<batch::CsvTable> table_of(const Arguments& arguments) {
  if (!arguments.has("csv") && !arguments.has("columns")) return {};
  if (arguments.has("json")) throw InputError("a batch prints JSON lines or CSV, not both");
  return batch::CsvTable(arguments.has("columns") ? split(*arguments.text("columns"), ',')
                                                  : std::vector<std::string>{});
}

}  // namespace

Command batch_command() {
  return {"batch",
          "Run a command on many files or parameter values, with a JSON line or CSV row for each.",
          {"[COMMAND]", "[FILE...]"},
          batch::batch_options(),
          {"surely batch termination data/branching.pomc data/walk.ptsv --timeout 60",
           "surely batch termination data/walk.ptsv --sweep p=0..1:1/4 --columns sweep.p,probability.exact,past",
           "surely batch deadline data/send.ppd --sweep-option bound=8..12 --csv"},
          nullptr};
}

int run_batch(const Command& repeated, Arguments arguments) {
  // A fault that every job would meet is reported once.
  arguments.limits();
  arguments.digits();
  const auto threads = static_cast<unsigned>(arguments.threads());
  const std::size_t at_once =
      arguments.integer("jobs", 1, max_jobs_at_once).value_or(std::max(1U, thread_count() / std::max(1U, threads)));
  if (threads == 0) arguments.options["threads"] = {std::to_string(std::max<std::size_t>(1, thread_count() / at_once))};
  std::optional<batch::CsvTable> table = table_of(arguments);
  const batch::Plan plan(repeated, arguments);

  int exit_status = status::answered;
  const auto work = [&](std::size_t index) {
    return invoke(repeated, plan.job(index).arguments, [&](const std::string& path) { plan.check_output(path); });
  };
  const auto take = [&](std::size_t index, const batch::Finished& job) {
    const Json row = row_of(plan.job(index).label, job);
    exit_status = worse(exit_status, job.status);
    write_all(STDERR_FILENO, job.err);
    print(table ? table->add(row) : render::json_text(row) + "\n");
  };
  const std::size_t started = batch::run_in_processes(plan.size(), at_once, work, take);
  if (table) {
    print(table->finish());
    for (const std::string& column : table->unused_columns()) {
      print_message("warning",
                    fmt::format("no row has the column '{}'{}", column, suggestion(column, table->seen_columns())));
    }
  }
  if (started == plan.size()) return exit_status;
  print_message("stopped", fmt::format("interrupted after {} of {} jobs", started, plan.size()));
  return worse(exit_status, status::incomplete);
}

}  // namespace surely
