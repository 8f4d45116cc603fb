// Tells the language of a file by its content. The extension only breaks ties.
#pragma once

#include "models/logic/model.hpp"

namespace surely {

enum class Language { miniprob, ptsv, labelled, delays, smtlib };

Language language_of(const Source& source);  // refuses an empty file

std::unique_ptr<RecursiveModel> load_model(const SharedSource& source, const Settings& settings);

}  // namespace surely
