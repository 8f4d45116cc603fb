#include "solvers/fixpoint/upward.hpp"

#include <doctest/doctest.h>

#include <atomic>
#include <thread>

#include "support/parallel.hpp"

#ifdef __SSE2__
#include <xmmintrin.h>

// This is what the start-up code of a program that is linked with -ffast-math does.
TEST_CASE("tiny products round upward on every thread, even if the host program flushes them to zero") {
  const auto tiny_product = [] {
    const volatile double tiny = 1e-200;
    return tiny * tiny;
  };
  const unsigned usual = _mm_getcsr();
  _mm_setcsr(usual | 0x8040);
  surely::set_thread_count(2);

  std::atomic<int> started = 0, positive = 0;
  const auto on_two_threads = [&](const std::function<void()>& work) {
    started = 0;
    surely::parallel_for(2, [&](std::size_t) {
      for (++started; started < 2;) std::this_thread::yield();
      work();
    });
  };
  on_two_threads([] {});
  {
    const surely::Upward<double>::Scope scope(53);
    on_two_threads([&] { positive += tiny_product() > 0; });
  }
  const unsigned afterwards = _mm_getcsr();

  _mm_setcsr(usual);
  surely::set_thread_count(0);
  CHECK(positive == 2);
  CHECK((afterwards & 0xE040) == 0x8040);  // it flushes again, and rounds to nearest
}
#endif
