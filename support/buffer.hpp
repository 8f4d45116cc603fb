// A vector of plain values for arrays that may be huge. Unlike std::vector it never copies them to grow.
#pragma once

#include <algorithm>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "support/pages.hpp"

#include "support/idioms.hpp"

namespace surely {

template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size, T value = {}) { resize(size, value); }
  Buffer(const Buffer& other) { append(other); }
  Buffer(Buffer&& other) noexcept : pages_(std::move(other.pages_)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(const Buffer& other) {
    if (this == &other) return *this;
    clear();
    append(other);
    return *this;
  }
  Buffer& operator=(Buffer&& other) noexcept {
    pages_ = std::move(other.pages_);
    size_ = std::exchange(other.size_, 0);
    return *this;
  }
  ~Buffer() { static_assert(std::is_trivially_copyable_v<T>); }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() { return static_cast<T*>(pages_.data()); }
  const T* begin() const { return static_cast<const T*>(pages_.data()); }
  T* end() { return begin() + size_; }
  const T* end() const { return begin() + size_; }
  T& operator[](std::size_t at) { return begin()[at]; }
  const T& operator[](std::size_t at) const { return begin()[at]; }
  T& back() { return end()[-1]; }
  const T& back() const { return end()[-1]; }

  // Adds that many values, which the caller must set, and gives the first.
  T* extend(std::size_t count) {
    if ((size_ + count) * sizeof(T) > pages_.size()) pages_.grow((size_ + count) * sizeof(T));
    return begin() + std::exchange(size_, size_ + count);
  }
  void push_back(T value) { *extend(1) = value; }
  void append(std::span<const T> values) {  // from elsewhere
    T* next = extend(values.size());
    for (const T& value : values) *next++ = value;
  }
  void resize(std::size_t size, T value = {}) {
    if (const std::size_t old = size_; size > old) std::fill_n(extend(size - old), size - old, value);
    size_ = size;
  }
  void assign(std::size_t size, T value) {
    clear();
    resize(size, value);
  }
  void pop_back() { --size_; }
  void clear() { size_ = 0; }

 private:
  Pages pages_;
  std::size_t size_ = 0;
};

// For code that is generic in its type of number.
template <class T>
using Array = std::conditional_t<std::is_trivially_copyable_v<T>, Buffer<T>, std::vector<T>>;

}  // namespace surely
