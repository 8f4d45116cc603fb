#include <fmt/core.h>

#include "models/labelled/labelled.hpp"
#include "models/language.hpp"
#include "models/miniprob/miniprob.hpp"
#include "models/ptsv/ptsv.hpp"

namespace surely {

std::unique_ptr<RecursiveModel> load_model(const SharedSource& source, const Settings& settings) {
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

}  // namespace surely
