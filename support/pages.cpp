#include "support/pages.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#include "support/parallel.hpp"

namespace surely {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;
constexpr std::size_t lookahead = 2 * huge_page;

std::size_t whole_pages(std::size_t bytes) { return (bytes + huge_page - 1) / huge_page * huge_page; }

// Fresh address space that starts at a huge page.
char* reserve(std::size_t length) {
  void* const found = mmap(nullptr, length + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (found == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(found);
  const std::size_t lead = whole_pages(address) - address;
  char* const start = static_cast<char*>(found) + lead;
  if (lead > 0) munmap(found, lead);
  munmap(start + length, huge_page - lead);
  madvise(start, length, MADV_HUGEPAGE);
  return start;
}

// Only a hint: it changes no contents, and an old kernel refuses it.
void populate(char* page) { madvise(page, huge_page, MADV_POPULATE_WRITE); }

}  // namespace

struct Pages::Mapping {
  char* start;
  std::size_t length;
};

Pages::~Pages() {
  if (mapping_) {
    munmap(data_, mapping_->length);
  } else {
    std::free(data_);
  }
}

void Pages::swap(Pages& other) noexcept {
  std::swap(data_, other.data_);
  std::swap(size_, other.size_);
  mapping_.swap(other.mapping_);
}

void Pages::remap(std::size_t at_least) {
  const std::size_t length = whole_pages(std::max(at_least + lookahead, 2 * size_));
  const auto larger = std::make_shared<Mapping>();
  *larger = {reserve(length), length};
  if (!mapping_) {
    if (size_ > 0) std::memcpy(larger->start, data_, size_);
    std::free(data_);
  } else if (mremap(data_, mapping_->length, length, MREMAP_MAYMOVE | MREMAP_FIXED, larger->start) == MAP_FAILED) {
    munmap(larger->start, length);
    throw std::bad_alloc();
  }
  data_ = larger->start;
  mapping_ = larger;
}

void Pages::grow(std::size_t at_least) {
  if (at_least <= size_) return;
  if (!mapping_ && at_least <= huge_page) {
    const std::size_t size = std::max(at_least, 2 * size_);
    void* const larger = std::realloc(data_, size);
    if (!larger) throw std::bad_alloc();
    data_ = larger;
    size_ = size;
    return;
  }

  if (!mapping_ || whole_pages(at_least) + lookahead > mapping_->length) remap(at_least);
  const std::size_t first = size_ / huge_page;
  size_ = whole_pages(at_least);
  if (const std::size_t fresh = size_ / huge_page - first; fresh > 2) {
    parallel_for(fresh, [&](std::size_t page) { populate(mapping_->start + (first + page) * huge_page); });
  } else {
    offer([wanted = std::weak_ptr(mapping_), offset = size_ + lookahead - huge_page] {
      if (const auto mapping = wanted.lock()) populate(mapping->start + offset);
    });
  }
}

}  // namespace surely
