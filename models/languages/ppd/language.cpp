#include "models/languages/common/language.hpp"

namespace surely {

extern const Language ppd_language{
    "a program with delays", "deadline, curve, regions or simulate", {".ppd"}, [](const Clue& clue) {
      // These two words may also name something in MiniProb.
      if (clue.name == "skip" || clue.name == "halt") return Language::Sign::hint;
      return Language::proof_if(clue.scanner.at(":=") || clue.scanner.at("@"));
    }};

}  // namespace surely
