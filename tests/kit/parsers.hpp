// Every reader of text, by the name of its format, for the fuzzer and for the replay of what it found.
#pragma once

#include <string>
#include <string_view>

namespace surely::testing {

// Whether the reader accepts the bytes. It may refuse them; any other exception is a fault, and passes through.
bool parses(const std::string& format, std::string_view bytes);

}  // namespace surely::testing
