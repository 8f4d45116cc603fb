#include "models/languages/common/language.hpp"

namespace surely {

extern const Language smtlib_language{
    "an SMT-LIB formula", "decide", {}, [](const Clue& clue) {
      return Language::proof_if(clue.starts_file && (clue.scanner.at(";") || clue.scanner.at("(")));
    }};

}  // namespace surely
