#include "models/languages/common/language.hpp"

#include "models/languages/miniprob/includes.hpp"
#include "models/languages/miniprob/miniprob.hpp"

namespace surely {

// Only MiniProb defines or calls a function at the start of a statement.
extern const Language miniprob_language{
    "a MiniProb program",
    "",
    {".pomc"},
    [](const Clue& clue) {
      const std::string_view name = clue.name;
      if (!clue.starts_statement || name.empty() || clue.after.at(":=")) return Language::Sign::none;
      const bool is_header = name == "probabilistic" || name == "program" || name == "formula" || name == "include";
      return Language::proof_if(is_header ||
                                (name != "if" && name != "while" && name != "observe" && clue.after.at("(")));
    },
    load_miniprob,
    miniprob::expand_includes};

}  // namespace surely
