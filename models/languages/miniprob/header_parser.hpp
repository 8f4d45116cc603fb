// Reads what a MiniProb file asks, which stands before its program. The formula is only passed over.
#pragma once

#include "models/logic/model.hpp"
#include "models/text/scanner.hpp"

namespace surely::miniprob {

Header read_header(Scanner& in);

}  // namespace surely::miniprob
