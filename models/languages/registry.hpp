// The languages, and which of them a file is in. Its content tells; the extension only breaks ties.
#pragma once

#include "models/languages/common/language.hpp"

// Where two claim the same token, the earlier wins. The last is for files that show no sign.
#define SURELY_LANGUAGES(each) each(pcfg) each(ptsv) each(smtlib) each(labelled) each(ppd) each(miniprob)

namespace surely {

#define SURELY_DECLARE(folder) extern const Language folder##_language;
SURELY_LANGUAGES(SURELY_DECLARE)
#undef SURELY_DECLARE

const Language& language_of(const Source& source);  // refuses an empty file

std::unique_ptr<RecursiveModel> load_model(const SharedSource& source, const Settings& settings);

}  // namespace surely
