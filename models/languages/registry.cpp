#include "models/languages/registry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace surely {
namespace {

#define SURELY_ADDRESS(folder) &folder##_language,
constexpr std::array languages{SURELY_LANGUAGES(SURELY_ADDRESS)};

void refuse_other_files(const Clue& first) {
  if ((first.name == "vpa" && first.after.at_number()) ||
      (first.name == "HOA" && first.after.rest().starts_with(": v")))
    first.scanner.fail("this automaton is a property, not a model; give it to check with --automaton");
  if (first.scanner.at("surely-certificate"))
    first.scanner.fail("this is a certificate, not a model; check it with surely-verify");
}

// Looks at the tokens outside comments for one that only a single language has.
const Language* by_content(const Source& source) {
  Scanner scanner(source, {{"//", "#"}, {{"/*", "*/"}}, "_", "", {}}), after = scanner;
  if (scanner.at_end()) source.fail(0, "the file is empty");

  const Language* hinted = nullptr;
  for (bool starts_file = true, starts_statement = true; !scanner.at_end(); scanner.seek(after.offset())) {
    const Clue clue{scanner, std::exchange(starts_file, false), starts_statement, scanner.peek_name(), after};
    starts_statement = scanner.at(";") || scanner.at("{") || scanner.at("}");
    clue.name.empty() ? after.advance(1) : after.skip_token();
    if (clue.starts_file) refuse_other_files(clue);

    for (const Language* language : languages) {
      const Language::Sign sign = language->recognise(clue);
      if (sign == Language::Sign::proof) return language;
      if (sign == Language::Sign::hint && !hinted) hinted = language;
    }
  }
  return hinted;
}

}  // namespace

const Language& language_of(const Source& source) {
  if (const Language* language = by_content(source)) return *language;

  std::string name = source.name();
  for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  for (const Language* language : languages) {
    for (const std::string_view extension : language->extensions) {
      if (name.ends_with(extension)) return *language;
    }
  }
  return *languages.back();
}

std::unique_ptr<RecursiveModel> load_model(const SharedSource& source, const Settings& settings) {
  const Language& language = language_of(*source);
  if (!language.load) {
    throw InputError(
        fmt::format("'{}' is {}; ask about it with {}", source->name(), language.description, language.commands));
  }
  std::unique_ptr<RecursiveModel> model = language.load(source, settings);
  model->version = settings.version;
  return model;
}

}  // namespace surely
