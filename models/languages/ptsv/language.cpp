#include "models/languages/common/language.hpp"

#include "models/languages/ptsv/ptsv.hpp"

namespace surely {

extern const Language ptsv_language{"a .ptsv model",
                                    "",
                                    {".ptsv"},
                                    [](const Clue& clue) {
                                      const Scanner& token = clue.scanner;
                                      if (clue.starts_file && (token.at("(*") || token.at("let") || token.at("%")))
                                        return Language::Sign::proof;
                                      return token.rest().starts_with("%BEGIN") ? Language::Sign::hint
                                                                                : Language::Sign::none;
                                    },
                                    load_ptsv};

}  // namespace surely
