#include "cli/frame/program.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>

#include "cli/frame/files.hpp"

namespace surely {
namespace {

using Words = std::vector<std::string>;

std::vector<Option> options_of(const Command& command) {
  std::vector<Option> all = command.options;
  all.insert(all.end(), common_options().begin(), common_options().end());
  return all;
}

std::string help(const Program& program, const Command& command) {
  const bool overview = command.name.empty() && program.commands.size() > 1;
  std::string text = fmt::format("{}\n\nUsage: {}", command.summary, program.name);
  if (overview) text += " [COMMAND]";
  if (!command.name.empty()) text += " " + command.name;
  for (const std::string& operand : command.operands) text += " " + operand;
  text += " [OPTIONS]\n";
  if (overview) {
    text += "\nCommands, each with a --help of its own:\n";
    for (const Command& other : program.commands) {
      text +=
          fmt::format("  {:<13} {}\n", other.name.empty() ? "(none)" : other.name,
                      other.name.empty() ? "Do what the file's header asks; without one, termination." : other.summary);
    }
  }
  text += "\nOptions:\n";
  for (const Option& option : options_of(command)) {
    text += fmt::format("  {:<34} {}\n", "--" + option.name + " " + option.value, option.help);
  }
  text += "\nExamples:\n";
  for (const std::string& example : command.examples) text += "  " + example + "\n";
  return text;
}

// The command is the first word that names one, unless an option takes that word as its value.
const Command& take_command(const Program& program, Words& words) {
  const std::vector<Option> options = options_of(program.commands.front());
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

void check_operands(const Program& program, const Command& command, const Words& operands) {
  const std::string usage = fmt::format("{}{}{} --help", program.name, command.name.empty() ? "" : " ", command.name);
  Words names;
  for (const Option& option : options_of(command)) names.push_back("--" + option.name);
  for (const std::string& operand : operands) {
    if (!operand.starts_with("--")) continue;
    const std::string name = operand.substr(0, operand.find('='));
    const std::string hint = suggestion(name, names);
    throw InputError(fmt::format("there is no option {} here{}", name, hint.empty() ? "; see " + usage : hint));
  }
  if (operands.size() < command.operands.size()) {
    throw InputError(fmt::format("{} is missing; see {}", command.operands[operands.size()], usage));
  }
  if (operands.size() == command.operands.size() || command.operands.back().ends_with("...")) return;
  names.clear();
  for (const Command& other : program.commands) names.push_back(other.name);
  const std::string hint = command.name.empty() ? suggestion(operands.front(), names) : "";
  if (!hint.empty()) throw InputError(fmt::format("there is no command '{}'{}", operands.front(), hint));
  throw InputError(fmt::format("'{}' is one argument too many; see {}", operands[command.operands.size()], usage));
}

Arguments parse(const Program& program, const Command& command, Words words) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  Arguments arguments;
  for (const Option& option : options_of(command)) {
    const auto keep = [&arguments, name = option.name](const std::string& value) {
      arguments.options[name].push_back(value);
    };
    CLI::Option* added = option.value.empty() ? app.add_flag("--" + option.name) : app.add_option("--" + option.name);
    if (option.repeatable) added->take_all();
    added->each(keep);
  }
  std::ranges::reverse(words);  // as CLI11 takes them
  try {
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what());
  }
  arguments.operands = app.remaining();
  std::erase(arguments.operands, "--");
  check_operands(program, command, arguments.operands);
  return arguments;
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

int run_program(const Program& program, int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);  // a closed pipe is reported like any other failed write
  std::signal(SIGXFSZ, SIG_IGN);
  Words words(argv + 1, argv + argc);
  const auto given = [&](const char* word) { return std::ranges::find(words, word) != words.end(); };
  const auto show = [](const std::string& text) {
    return write_all(STDOUT_FILENO, text) ? status::answered : status::bad_input;
  };
  const Command& command = take_command(program, words);
  if (given("--help") || given("-h")) return show(help(program, command));
  if (given("--version")) return show(program.name + " " SURELY_VERSION "\n");
  try {
    return invoke(command, parse(program, command, words));
  } catch (const InputError& error) {
    Arguments output;
    if (given("--json")) output.options["json"];
    return Invocation(output).fail(error.diagnostic, status::bad_input);
  }
}

}  // namespace surely
