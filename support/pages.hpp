// Memory that grows without being copied. The kernel's clearing of fresh pages is a third of the time of a large model,
// so a large block is moved by remapping, lies in huge pages, and has them cleared by threads that are idle.
#pragma once

#include <cstddef>
#include <memory>

namespace surely {

class Pages {
 public:
  Pages() = default;
  Pages(Pages&& other) noexcept { swap(other); }
  Pages& operator=(Pages&& other) noexcept {
    Pages(std::move(other)).swap(*this);
    return *this;
  }
  ~Pages();

  void* data() const { return data_; }
  std::size_t size() const { return size_; }  // in bytes
  void grow(std::size_t at_least);            // keeps the contents, and may move them

 private:
  struct Mapping;

  void swap(Pages& other) noexcept;
  void remap(std::size_t at_least);

  void* data_ = nullptr;
  std::size_t size_ = 0;
  std::shared_ptr<const Mapping> mapping_;  // null while the block is small, and from malloc
};

}  // namespace surely
