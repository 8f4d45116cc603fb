// One call of one command: its arguments, the files that it reads and writes, and the answer so far.
#pragma once

#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "cli/frame/arguments.hpp"
#include "render/report.hpp"

namespace surely {

using render::Json, render::Report;

// Exit statuses.
namespace status {
constexpr int answered = 0, refused = 1, bad_input = 2, incomplete = 3, internal_error = 70;
}

// Throws InputError if the path must not be written.
using OutputCheck = std::function<void(const std::string& path)>;

class Invocation {
 public:
  explicit Invocation(Arguments given, OutputCheck check_output = {});

  const Arguments arguments;
  engine::Context context;

  // These keep the source, so that its warnings are shown and no output overwrites it.
  SharedSource read(const std::string& path);
  SharedSource read_text(const std::string& name, const std::string& text);  // such as the value of an option

  // Writes the whole file or none of it, once.
  void write(const std::string& path, std::string_view content);

  // Writes the files that are worth having of an answer that a limit has cut short.
  using Salvage = std::function<void(const engine::Answer&)>;
  void set_salvage(Salvage salvage) {
    const std::lock_guard lock(mutex_);
    salvage_ = std::move(salvage);
  }

  // These print the outcome and give the exit status. Another thread may call stop at any time; it then keeps
  // the lock, so that nothing more is written before that thread ends the process.
  int finish(const Report& report);
  int fail(const Diagnostic& diagnostic, int exit_status);
  int stop(const std::string& reason, bool from_another_thread);

 private:
  void check_output(const std::string& path) const;
  void watch(double seconds);
  void print_warnings() const;
  int print(Report report, int exit_status);

  OutputCheck check_output_;
  Salvage salvage_;
  std::recursive_mutex mutex_;
  std::vector<std::string> written_;
  bool has_read_standard_input_ = false, is_stopping_ = false;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> operands;  // as help shows them, such as "FILE"
  std::vector<Option> options;        // besides those that every command takes
  std::vector<std::string> examples;
  std::function<Report(Invocation&)> run;
};

// Thrown by a command that has examined its input and will not vouch for it: exit status 1.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Runs the command within the limits of the arguments, prints the outcome, and gives the exit status.
int invoke(const Command& command, Arguments arguments, OutputCheck check_output = {});

void print_message(std::string_view severity, const std::string& message);  // on standard error

}  // namespace surely
