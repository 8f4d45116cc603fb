// MiniProb, the language of POPACheck, as a recursive model.
#pragma once

#include "models/logic/model.hpp"

namespace surely {

std::unique_ptr<RecursiveModel> load_miniprob(const SharedSource& source, const Settings& settings);

}  // namespace surely
