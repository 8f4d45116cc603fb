#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "models/forms/equations/writers.hpp"
#include "models/languages/registry.hpp"
#include "models/logic/model.hpp"

namespace surely {
namespace {

std::string converted(const RecursiveModel& model, const std::string& format) {
  if (format == "equations") return readable_text(model.termination());
  if (format == "smt2") return smtlib_text(model.termination());
  if (std::optional<std::string> text = model.tree_stack()) return std::move(*text);
  throw InputError(
      fmt::format("--to tree-stack takes a pPDA, a pBPA or a PAHORS, not this {} model", model.language()));
}

Report run_convert(Invocation& call) {
  const Arguments& arguments = call.arguments;
  const std::string format = arguments.choice("to", {"equations", "smt2", "tree-stack"});
  const auto model = load_model(call.read(arguments.operands.at(0)), {arguments.assignments("set")});
  const std::string text = converted(*model, format);

  Report report = call.new_report();
  report.json()["language"] = model->language();
  report.json()["format"] = format;
  if (const auto path = arguments.text("output")) {
    call.write(*path, text);
    report.json()["output"] = *path;
    report.headline(fmt::format("Wrote {}.", *path));
  } else {
    report.json()["text"] = text;
    report.document(text);
  }
  return report;
}

}  // namespace

Command convert_command() {
  return {
      "convert",
      "Writes a recursive model as its equations, or as a tree-stack automaton. Nothing is rounded.",
      {"FILE"},
      {{"to", "equations|smt2|tree-stack", "readable equations (the default), SMT-LIB, or an rPTSA in a .ptsv file"},
       Option::output("output", "FILE", "write it there, and not to standard output"),
       option::set},
      {"surely convert data/walk.ptsv",
       "surely convert data/wrappers.ptsv --to tree-stack --output wrappers-automaton.ptsv"},
      run_convert};
}

}  // namespace surely
