#include "support/parallel.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <thread>

using namespace surely;

TEST_CASE("nested loops do each piece once") {
  set_thread_count(4);
  constexpr std::size_t outer = 20, inner = 3 * range_length + 5;
  std::vector<int> visits(outer * inner);
  parallel_for(outer, [&](std::size_t row) {
    parallel_ranges(inner, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) ++visits[row * inner + i];
    });
  });
  set_thread_count(0);
  CHECK(std::ranges::count(visits, 1) == std::ssize(visits));
}

TEST_CASE("the failure of the earliest piece is the one that is reported") {
  set_thread_count(4);
  const auto work = [](std::size_t i) {
    if (i % 7 == 3) throw std::runtime_error(std::to_string(i));
  };
  for (int round = 0; round < 200; ++round) CHECK_THROWS_WITH(parallel_for(100, work), "3");
  set_thread_count(0);
}

TEST_CASE("another thread works in the caller's rounding mode") {
  set_thread_count(2);
  for (const int mode : {FE_UPWARD, FE_TONEAREST}) {
    std::atomic<int> seen = -1;
    std::fesetround(mode);
    parallel_for(2, [&](std::size_t i) {
      if (i == 1) seen = std::fegetround();
      while (seen == -1) std::this_thread::yield();  // so the first piece cannot also take the second
    });
    std::fesetround(FE_TONEAREST);
    CHECK(seen == mode);
  }
  set_thread_count(0);
}
