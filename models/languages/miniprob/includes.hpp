// Replaces each `include = "path";` by that file, which is found relative to the including one.
#pragma once

#include "models/text/source.hpp"

namespace surely::miniprob {

void expand_includes(Source& source);

}  // namespace surely::miniprob
