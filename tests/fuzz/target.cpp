// The libFuzzer target. SURELY_FUZZ_FORMAT names the reader that it feeds.
#include <cstdint>
#include <cstdlib>

#include "tests/kit/parsers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const format = std::getenv("SURELY_FUZZ_FORMAT");
  surely::testing::parses(format ? format : "language", {reinterpret_cast<const char*>(data), size});
  return 0;
}
