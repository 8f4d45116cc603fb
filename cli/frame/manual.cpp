#include "cli/frame/manual.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surely {
namespace {

std::string usage(const Program& program, const Command& command) {
  std::string text = program.name;
  if (command.name.empty() && program.commands.size() > 1) text += " [COMMAND]";
  if (!command.name.empty()) text += " " + command.name;
  for (const std::string& operand : command.operands) text += " " + operand;
  return text + " [OPTIONS]";
}

std::string summary(const Command& command) {
  return command.name.empty() ? "Do what the file's header asks; without one, termination." : command.summary;
}

// One line of text, with nothing in it that roff would obey or restyle.
std::string roff(std::string_view text) {
  static const std::map<char, std::string_view> spellings{
      {'\\', "\\e"}, {'-', "\\-"}, {'\'', "\\(aq"}, {'"', "\\(dq"}, {'`', "\\(ga"}, {'^', "\\(ha"}, {'~', "\\(ti"}};
  std::string line = "\\&";
  for (const char& c : text) line += spellings.contains(c) ? spellings.at(c) : std::string_view(&c, 1);
  return line + '\n';
}

std::string roff(const std::vector<Option>& options) {
  std::string text;
  for (const Option& option : options) {
    text += ".TP\n.B " + roff("--" + option.name + " " + option.value) +
            roff(option.help + (option.repeatable ? "; may be repeated" : ""));
  }
  return text;
}

std::string option_names(const Command& command) {
  std::string names;
  for (const Option& option : options_of(command)) names += " --" + option.name;
  return names;
}

// A branch of `case $previous` for each option whose value is not a file: its choices, or nothing to offer.
std::string value_branches(const Program& program) {
  std::map<std::string, std::string> choices;
  for (const Command& command : program.commands) {
    for (const Option& option : options_of(command)) {
      if (option.value.empty() || option.names_file()) continue;
      std::string& words = choices[option.name];
      if (option.value.find('|') == std::string::npos) continue;
      if (option.value.find_first_not_of("abcdefghijklmnopqrstuvwxyz-|") == std::string::npos) words = option.value;
      std::ranges::replace(words, '|', ' ');
    }
  }
  std::string text;
  for (const auto& [name, words] : choices)
    text += fmt::format("    --{}) words='{}'; compopt +o default ;;\n", name, words);
  return text;
}

}  // namespace

std::string help(const Program& program, const Command& command) {
  std::string text = fmt::format("{}\n\nUsage: {}\n", command.summary, usage(program, command));
  if (command.name.empty() && program.commands.size() > 1) {
    text += "\nCommands, each with a --help of its own:\n";
    for (const Command& other : program.commands) {
      text += fmt::format("  {:<13} {}\n", other.name.empty() ? "(none)" : other.name, summary(other));
    }
  }
  text += command.run ? "\nOptions:\n" : "\nOptions, besides those of COMMAND; limits hold for each job:\n";
  for (const Option& option : options_of(command)) {
    text += fmt::format("  {:<34} {}\n", "--" + option.name + " " + option.value, option.help);
  }
  text += "\nExamples:\n";
  for (const std::string& example : command.examples) text += "  " + example + "\n";
  return text;
}

std::string man_page(const Program& program) {
  const Command& first = program.commands.front();
  std::string text =
      fmt::format(".TH {0} 1 \"\" \"{0} " SURELY_VERSION "\"\n.nh\n.ad l\n.SH NAME\n{0} \\- ", program.name) +
      roff(first.summary.substr(0, first.summary.find(". ")));
  text += ".SH SYNOPSIS\n.B " + roff(usage(program, first)) + ".SH DESCRIPTION\n" + roff(first.summary);
  text += ".PP\n" + roff("A FILE is told by its content, and - is standard input.");
  text += ".SH COMMON OPTIONS\n" + roff(common_options()) + ".SH COMMANDS\n";
  for (const Command& command : program.commands) {
    text += ".SS " + roff(usage(program, command));
    if (program.commands.size() > 1) text += roff(summary(command));
    text += roff(command.options) + ".PP\n.nf\n";
    for (const std::string& example : command.examples) text += roff("$ " + example);
    text += ".fi\n";
  }
  return text +
         ".SH EXIT STATUS\n.TP\n0\nanswered, whatever the verdict\n.TP\n1\na certificate was refused\n"
         ".TP\n2\nbad input or usage, or output that could not be written\n"
         ".TP\n3\na limit was reached, or a question stayed undecided; what is proved is still printed\n"
         ".TP\n70\nan internal check failed\n"
         ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nif set, turns colour off\n"
         ".SH FILES\nUnder the prefix of the installation, such as /usr:\n"
         ".TP\n.I share/surely/data\nthe models that the examples name\n"
         ".TP\n.I share/doc/surely\nthe manual\n";
}

std::string bash_completion(const Program& program) {
  std::string names, branches;
  for (const Command& command : program.commands) {
    if (command.name.empty()) continue;
    names += " " + command.name;
    branches += fmt::format("    {}) options+='{}'{} ;;\n", command.name, option_names(command),
                            command.run ? "; commands=; break" : "");
  }
  return fmt::format(R"(# Bash completion, made by `{0} --generate bash`.
_{0}() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}}
  local commands='{1}' options= words= word
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    case $word in
{2}    esac
  done
  [[ -n $commands || -z $options ]] && options+='{3}'
  case $previous in
{4}    *) if [[ $current == -* ]]; then words=$options; elif [[ $previous != -* ]]; then words=$commands; fi ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  if ((${{#COMPREPLY[@]}})) && [[ $words == "$commands" ]]; then
    compopt -o filenames
    mapfile -t -O "${{#COMPREPLY[@]}}" COMPREPLY < <(compgen -f -- "$current")
  fi
}}
complete -o default -F _{0} {0}
)",
                     program.name, names, branches, option_names(program.commands.front()), value_branches(program));
}

}  // namespace surely
