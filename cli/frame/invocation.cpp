#include "cli/frame/invocation.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <utility>

#include "cli/frame/files.hpp"
#include "cli/frame/signals.hpp"
#include "render/render.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

void add_statistics(Report& report) {
  const Statistics totals = statistics();
  Json& json = report.json()["stats"] = {{"sizes", Json::object()}, {"seconds", Json::object()}};
  render::Table rows;
  for (const auto& [name, size] : totals.sizes) {
    json["sizes"][name] = size;
    rows.push_back({name, std::to_string(size)});
  }
  for (const auto& [name, seconds] : totals.seconds) {
    json["seconds"][name] = seconds;
    rows.push_back({name, fmt::format("{:.4f} s", seconds)});
  }
  json["peak_megabytes"] = engine::peak_megabytes();
  rows.push_back({"peak memory", fmt::format("{:.1f} MB", engine::peak_megabytes())});
  report.table(rows);
}

// A slip in a name should not cost a long computation.
void check_outputs(const Command& command, const Arguments& arguments) {
  std::map<std::filesystem::path, std::string> named;
  for (const Option& option : command.options) {
    const auto path = option.is_output ? arguments.text(option.name) : std::nullopt;
    if (!path || path->empty() || is_special(*path)) continue;
    require_writable(*path);
    std::error_code absent;
    const auto [entry, is_new] =
        named.emplace(std::filesystem::weakly_canonical(std::filesystem::absolute(*path, absent), absent), option.name);
    if (!is_new) throw InputError(fmt::format("--{} and --{} name the same file", option.name, entry->second));
  }
}

void print_diagnostic(const Diagnostic& diagnostic, std::string_view severity) {
  clear_progress_line();
  write_all(STDERR_FILENO, render::text_of(diagnostic, severity, takes_colour(STDERR_FILENO)));
}

}  // namespace

void print_message(std::string_view severity, const std::string& message) {
  print_diagnostic({message, {}, {}}, severity);
}

Invocation::Invocation(Arguments given, OutputCheck check_output)
    : arguments(std::move(given)),
      context(arguments.limits(), [this](engine::Context&, double seconds) { watch(seconds); }),
      check_output_(std::move(check_output)) {}

// A running call into FLINT cannot be interrupted, so this does not wait for the work to unwind: it ends the process.
void Invocation::watch(double seconds) {
  if (const auto reason = HeldSignals::take()) context.stop(*reason);
  if (const auto reason = context.stop_reason()) _exit(stop(*reason, true));
  draw_progress_line(seconds);
}

SharedSource Invocation::read(const std::string& path) {
  if (path == "-" && std::exchange(has_read_standard_input_, true)) {
    throw InputError("standard input can be read only once, so only one of the files can be '-'");
  }
  return context.keep(std::make_shared<Source>(Source::read(path)));
}

SharedSource Invocation::read_text(const std::string& name, const std::string& text) {
  return context.keep(std::make_shared<Source>(name, text));
}

void Invocation::check_output(const std::string& path) const {
  if (path.empty() || path == "-") throw InputError(fmt::format("an output needs the name of a file, not '{}'", path));
  if (check_output_) check_output_(path);
  const auto refuse = [&](const std::string& other, const char* role) {
    std::error_code missing;
    if (std::filesystem::is_regular_file(path, missing) && std::filesystem::equivalent(path, other, missing)) {
      throw InputError(fmt::format("will not write '{}', which is {} of this command", path, role));
    }
  };
  for (const SharedSource& source : context.sources()) {
    for (const std::string& input : source->paths()) refuse(input, "an input");
  }
  if (has_read_standard_input_) refuse("/dev/stdin", "an input");
  refuse("/dev/stdout", "the standard output");
  for (const std::string& output : written_) refuse(output, "another output");
}

// The lock keeps a limit from ending the process half way through a file. A pipe must not keep the limit waiting.
void Invocation::write(const std::string& path, std::string_view content) {
  std::unique_lock lock(mutex_);
  if (is_stopping_ && (is_special(path) || std::ranges::count(written_, path) > 0)) return;
  check_output(path);
  if (is_special(path)) lock.unlock();
  write_atomically(path, content);
  if (lock) written_.push_back(path);
}

void Invocation::print_warnings() const {
  for (const Diagnostic& warning : context.warnings()) print_diagnostic(warning, "warning");
}

int Invocation::print(Report report, int exit_status) {
  if (arguments.has("stats") && exit_status != status::bad_input) add_statistics(report);
  clear_progress_line();
  const std::string text =
      arguments.has("json") ? render::json_text(report.json()) + "\n" : report.text(takes_colour(STDOUT_FILENO));
  if (write_all(STDOUT_FILENO, text)) return exit_status;
  print_message("error", fmt::format("cannot write the answer: {}", std::strerror(errno)));
  return status::bad_input;
}

int Invocation::finish(const Report& report) {
  const std::lock_guard lock(mutex_);
  print_warnings();
  return print(report, report.complete() ? status::answered : status::incomplete);
}

int Invocation::fail(const Diagnostic& diagnostic, int exit_status) {
  const std::lock_guard lock(mutex_);
  print_diagnostic(diagnostic, "error");
  Report report = render::report_of(context.proved());
  report.json()["error"] = render::json_of(diagnostic);
  return print(report, exit_status);
}

int Invocation::stop(const std::string& reason, bool from_another_thread) {
  std::unique_lock lock(mutex_);
  if (!from_another_thread) print_warnings();
  print_message("stopped", reason);
  engine::Answer proved = context.proved();
  proved.stopped = reason;
  Report report = render::report_of(proved);

  int exit_status = status::incomplete;
  try {
    is_stopping_ = true;
    if (salvage_) salvage_(proved);
  } catch (const InputError& error) {
    print_diagnostic(error.diagnostic, "error");
    report.json()["error"] = render::json_of(error.diagnostic);
    exit_status = status::bad_input;
  }
  exit_status = print(report, exit_status);
  if (from_another_thread) static_cast<void>(lock.release());
  return exit_status;
}

int invoke(const Command& command, Arguments arguments, OutputCheck check_output) {
  Invocation call(std::move(arguments), std::move(check_output));
  try {
    check_outputs(command, call.arguments);
    set_thread_count(call.arguments.threads());
    const Report report = [&] {
      const HeldSignals held;
      const engine::Context::Watch watch(call.context);
      return command.run(call);
    }();
    return call.finish(report);
  } catch (const InputError& error) {
    return call.fail(error.diagnostic, status::bad_input);
  } catch (const Refusal& refusal) {
    return call.fail({refusal.what(), {}, {}}, status::refused);
  } catch (const LimitReached& limit) {
    return call.stop(limit.what(), false);
  } catch (const std::bad_alloc&) {
    return call.stop("the memory ran out", false);
  } catch (const std::system_error& refusal) {
    return call.stop(fmt::format("the system refused a request: {}", refusal.what()), false);
  } catch (const std::exception& bug) {
    return call.fail({fmt::format("this is a bug in surely; a check failed: {}", bug.what()), {}, {}},
                     status::internal_error);
  }
}

}  // namespace surely
