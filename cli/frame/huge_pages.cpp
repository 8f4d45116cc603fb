// Asks the kernel for huge pages behind large arrays. With small ones, a large model spends a third of its time on
// page faults and misses in the address cache.
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>

void* operator new(std::size_t size) {
  constexpr std::size_t page = 4096, large = std::size_t{4} << 20;
  void* memory = std::malloc(size ? size : 1);
  if (!memory) throw std::bad_alloc();
  if (size >= large) {
    const std::size_t lead = reinterpret_cast<std::uintptr_t>(memory) % page;
    madvise(static_cast<char*>(memory) - lead, size + lead, MADV_HUGEPAGE);
  }
  return memory;
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
