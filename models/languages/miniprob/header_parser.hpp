// Reads what a MiniProb file asks, which stands before its program. The formula is only passed over.
#pragma once

#include "models/logic/model.hpp"
#include "models/text/scanner.hpp"

namespace surely::miniprob {

Header read_header(Scanner& in);

// Takes the word and the mark after it, or neither.
bool accept_both(Scanner& in, std::string_view word, std::string_view mark);

}  // namespace surely::miniprob
