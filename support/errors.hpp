// The three ways to fail: the input is bad, a limit is reached, or surely itself is wrong.
#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace surely {

// A place in a file, as its author sees it. Lines and columns count characters from 1.
struct Place {
  std::string file;
  std::size_t line = 0;
  std::size_t column = 0;
  std::string text;  // the whole line
};

struct Diagnostic {
  std::string message;
  std::optional<Place> place;
  std::vector<std::string> notes;
};

// Bad input or usage: exit status 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message) : InputError(Diagnostic{message, {}, {}}) {}
  explicit InputError(Diagnostic what) : std::runtime_error(what.message), diagnostic(std::move(what)) {}
  Diagnostic diagnostic;
};

// The question is fine but too dear: exit status 3.
class LimitReached : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Throws std::logic_error unless the condition holds. It stays on in release builds: proofs rest on it.
inline void ensure(bool condition, const char* invariant) {
  if (!condition) throw std::logic_error(invariant);
}

}  // namespace surely
