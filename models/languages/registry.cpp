#include "models/languages/registry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "models/languages/labelled/labelled.hpp"
#include "models/languages/miniprob/miniprob.hpp"
#include "models/languages/ptsv/ptsv.hpp"
#include "models/text/scanner.hpp"

namespace surely {
namespace {

std::string lower_case(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return result;
}

// Looks at the tokens outside comments for one that only a single language has.
std::optional<Language> by_content(const Source& source) {
  Scanner scanner(source, {{"//", "#"}, {{"/*", "*/"}}, "_", "", {}});
  if (scanner.at_end()) source.fail(0, "the file is empty");
  if (scanner.at("(*") || scanner.at("let") || scanner.at("%")) return Language::ptsv;
  if (scanner.at(";") || scanner.at("(")) return Language::smtlib;
  if (Scanner ahead = scanner; (ahead.accept("pvpa") || ahead.accept("popa")) && ahead.at_number())
    return Language::labelled;
  if (Scanner ahead = scanner;
      (ahead.accept("vpa") && ahead.at_number()) || (ahead.accept("HOA") && ahead.rest().starts_with(": v"))) {
    scanner.fail("this automaton is a property, not a model; give it to check with --automaton");
  }
  if (scanner.at("surely-certificate")) scanner.fail("this is a certificate, not a model; check it with surely-verify");
  // Only MiniProb defines or calls a function at the start of a statement.
  std::optional<Language> likely;
  for (bool starts_statement = true; !scanner.at_end();) {
    if (scanner.at(":=") || scanner.at("@")) return Language::delays;
    const std::string_view name = scanner.peek_name();
    if (name == "skip" || name == "halt") likely = Language::delays;  // unless they name something in MiniProb
    const bool is_first = std::exchange(starts_statement, scanner.at(";") || scanner.at("{") || scanner.at("}"));
    scanner.seek(scanner.offset() + static_cast<Offset>(std::max<std::size_t>(1, name.size())));
    if (!is_first || scanner.at(":=")) continue;
    if (name == "probabilistic" || name == "program" || name == "formula" || name == "include")
      return Language::miniprob;
    if (!name.empty() && name != "if" && name != "while" && name != "observe" && scanner.at("("))
      return Language::miniprob;
  }
  return likely;
}

}  // namespace

Language language_of(const Source& source) {
  if (const auto language = by_content(source)) return *language;
  const std::string name = lower_case(source.name());
  if (name.ends_with(".ppd")) return Language::delays;
  if (name.ends_with(".pvpa") || name.ends_with(".popa")) return Language::labelled;
  return name.ends_with(".ptsv") || source.text().find("%BEGIN") != std::string::npos ? Language::ptsv
                                                                                      : Language::miniprob;
}

static std::unique_ptr<RecursiveModel> parse_model(const SharedSource& source, const Settings& settings) {
  switch (language_of(*source)) {
    case Language::miniprob:
      return load_miniprob(source, settings);
    case Language::ptsv:
      return load_ptsv(source, settings);
    case Language::labelled:
      return load_labelled_automaton(source, settings);
    case Language::delays:
      throw InputError(fmt::format(
          "'{}' is a program with delays; ask about it with deadline, curve, regions or simulate", source->name()));
    default:
      throw InputError(fmt::format("'{}' is an SMT-LIB formula; ask about it with decide", source->name()));
  }
}

std::unique_ptr<RecursiveModel> load_model(const SharedSource& source, const Settings& settings) {
  std::unique_ptr<RecursiveModel> model = parse_model(source, settings);
  model->version = settings.version;
  return model;
}

}  // namespace surely
