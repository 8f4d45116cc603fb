// The .ptsv format: pushdown automata, tree-stack automata and higher-order recursion schemes.
#pragma once

#include "models/logic/model.hpp"

namespace surely {

std::unique_ptr<RecursiveModel> load_ptsv(const SharedSource& source, const Settings& settings);

}  // namespace surely
