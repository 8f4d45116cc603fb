#include "models/languages/common/language.hpp"

#include "models/languages/labelled/labelled.hpp"

namespace surely {

extern const Language labelled_language{"an automaton",
                                        "",
                                        {".pvpa", ".popa"},
                                        [](const Clue& clue) {
                                          return Language::proof_if(clue.starts_file &&
                                                                    (clue.name == "pvpa" || clue.name == "popa") &&
                                                                    clue.after.at_number());
                                        },
                                        load_labelled_automaton};

}  // namespace surely
