#include "cli/frame/program.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>
#include <cstring>

#include "cli/frame/batch/batch.hpp"
#include "cli/frame/files.hpp"
#include "cli/frame/manual.hpp"

namespace surely {
namespace {

using CommandLine = std::vector<std::string>;

// The command is the first word that names one, unless an option takes that word as its value.
const Command& take_command(const Program& program, CommandLine& words) {
  std::vector<Option> options;
  for (const Command& command : program.commands) std::ranges::copy(options_of(command), std::back_inserter(options));
  for (auto word = words.begin(); word != words.end(); ++word) {
    const auto option = std::ranges::find_if(options, [&](const Option& known) { return "--" + known.name == *word; });
    if (option != options.end()) {
      if (!option->value.empty() && word + 1 != words.end()) ++word;
      continue;
    }
    const auto command = std::ranges::find(program.commands, *word, &Command::name);
    if (command == program.commands.end() || word->empty()) break;
    words.erase(word);
    return *command;
  }
  return program.commands.front();
}

void refuse_misspelt_command(const Program& program, const std::string& word) {
  CommandLine names;
  for (const Command& command : program.commands) names.push_back(command.name);
  const std::string hint = suggestion(word, names);
  if (!hint.empty()) throw InputError(fmt::format("there is no command '{}'{}", word, hint));
}

void check_operands(const Program& program, const Command& command, const CommandLine& operands) {
  const std::string usage = fmt::format("{}{}{} --help", program.name, command.name.empty() ? "" : " ", command.name);
  CommandLine names;
  for (const Option& option : options_of(command)) names.push_back("--" + option.name);
  for (const std::string& operand : operands) {
    const std::string name = operand.substr(0, operand.find('='));
    // One dash, or the long dash that a word processor makes of two, may also start an expression or a file's name.
    const std::string doubled = "-" + plain(name);
    const bool lacks_dash = std::ranges::find(names, doubled) != names.end();
    if (!operand.starts_with("--") && !lacks_dash) continue;
    const std::string hint = suggestion(lacks_dash ? doubled : name, names);
    throw InputError(fmt::format("there is no option {} here{}", name, hint.empty() ? "; see " + usage : hint));
  }
  if (operands.size() < command.operands.size() && !command.operands[operands.size()].starts_with("[")) {
    throw InputError(fmt::format("{} is missing; see {}", command.operands[operands.size()], usage));
  }
  if (operands.size() == command.operands.size() || command.operands.back().find("...") != std::string::npos) return;
  if (command.name.empty()) refuse_misspelt_command(program, operands.front());
  throw InputError(fmt::format("'{}' is one argument too many; see {}", operands[command.operands.size()], usage));
}

Arguments parse(const Program& program, const Command& command, CommandLine words) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  Arguments arguments;
  for (const Option& option : options_of(command)) {
    const auto keep = [&arguments, name = option.name](const std::string& value) {
      arguments.options[name].push_back(value);
    };
    CLI::Option* added = option.value.empty() ? app.add_flag("--" + option.name) : app.add_option("--" + option.name);
    added->take_all()->each(keep);
  }
  std::ranges::reverse(words);  // as CLI11 takes them
  try {
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    const std::string message = error.what();
    for (const Option& option : options_of(command)) {
      if (option.value.empty() || !message.starts_with("--" + option.name + ":")) continue;
      throw InputError(fmt::format("--{0} needs a value: --{0} {1}", option.name, option.value));
    }
    throw InputError(message);
  }
  for (const Option& option : options_of(command)) {
    if (!option.repeatable && !option.value.empty() && arguments.texts(option.name).size() > 1)
      throw InputError(fmt::format("--{} is given more than once", option.name));
  }
  arguments.operands = app.remaining();
  std::erase(arguments.operands, "--");
  check_operands(program, command, arguments.operands);
  return arguments;
}

int repeat(const Program& program, Command batch, CommandLine words) {
  const Command& repeated = take_command(program, words);
  if (!repeated.run) throw InputError("a batch cannot hold batches");
  batch.options.insert(batch.options.end(), repeated.options.begin(), repeated.options.end());
  Arguments arguments = parse(program, batch, words);
  if (repeated.name.empty() && !arguments.operands.empty() && access(arguments.operands[0].c_str(), F_OK) != 0) {
    refuse_misspelt_command(program, arguments.operands[0]);
  }
  return run_batch(repeated, std::move(arguments));
}

std::string generated(const Program& program, const CommandLine& words) {
  if (words.size() == 2 && words[1] == "man") return man_page(program);
  if (words.size() == 2 && words[1] == "bash") return bash_completion(program);
  throw InputError("--generate takes man or bash, and nothing else");
}

int show(const std::string& text) {
  if (write_all(STDOUT_FILENO, text)) return status::answered;
  print_message("error", fmt::format("cannot write the text: {}", std::strerror(errno)));
  return status::bad_input;
}

}  // namespace

const std::vector<Option>& common_options() {
  static const std::vector<Option> options{{"json", "", "print one JSON object"},
                                           {"digits", "N", "significant digits of every enclosure (12)"},
                                           {"timeout", "SECONDS", "stop then, and print what is proved"},
                                           {"memory", "MB", "stop at that much memory"},
                                           {"threads", "N", "threads to use (every core)"},
                                           {"stats", "", "add sizes, and the time of each phase"},
                                           {"version", "", "print the version"},
                                           {"help", "", "print this help"}};
  return options;
}

std::vector<Option> options_of(const Command& command) {
  std::vector<Option> all = command.options;
  all.insert(all.end(), common_options().begin(), common_options().end());
  return all;
}

int run_program(const Program& program, int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);  // a closed pipe is reported like any other failed write
  std::signal(SIGXFSZ, SIG_IGN);
  CommandLine words(argv + 1, argv + argc);
  std::ranges::replace(words, std::string("--normalize"), std::string("--normalise"));
  const auto given = [&](const char* word) { return std::ranges::find(words, word) != words.end(); };
  if (!words.empty() && words[0] == "help" && access("help", F_OK) != 0) words[0] = "--help";
  const Command& command = take_command(program, words);
  if (given("--help") || given("-h")) return show(help(program, command));
  if (given("--version")) return show(program.name + " " SURELY_VERSION "\n");
  try {
    if (!words.empty() && words[0] == "--generate") return show(generated(program, words));
    return command.run ? invoke(command, parse(program, command, words)) : repeat(program, command, words);
  } catch (const LimitReached& limit) {
    print_message("stopped", limit.what());
    return status::incomplete;
  } catch (const InputError& error) {
    Arguments output;
    if (given("--json")) output.options["json"];
    return Invocation(output).fail(error.diagnostic, status::bad_input);
  }
}

}  // namespace surely
