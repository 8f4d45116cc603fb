#include "cli/frame/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "support/errors.hpp"

namespace surely {

bool write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor, text.data(), text.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) text.remove_prefix(written);
  }
  return true;
}

bool is_special(const std::string& path) {
  std::error_code absent;
  return std::filesystem::exists(path, absent) && !std::filesystem::is_regular_file(path, absent);
}

void require_writable(const std::string& path) {
  std::error_code absent;
  const std::filesystem::path folder = std::filesystem::weakly_canonical(path, absent).parent_path();
  if (is_special(path) || access(folder.empty() ? "." : folder.c_str(), W_OK) == 0) return;
  throw InputError(fmt::format("cannot write '{}': {}", path, std::strerror(errno)));
}

void write_atomically(const std::string& path, std::string_view content) {
  namespace fs = std::filesystem;
  std::error_code absent;
  // A device or a pipe is written in place, and a symbolic link is followed: renaming would replace them.
  const bool in_place = is_special(path);
  const std::string target = fs::is_regular_file(path, absent) ? fs::canonical(path, absent).string() : path;
  const std::string draft = in_place ? target : fmt::format("{}.{}.part", target, getpid());
  const int file = open(draft.c_str(), in_place ? O_WRONLY : O_WRONLY | O_CREAT | O_EXCL, 0666);
  struct stat old {};
  if (file >= 0 && !in_place && stat(target.c_str(), &old) == 0) fchmod(file, old.st_mode & 0777);
  int cause = file < 0 || !write_all(file, content) ? errno : 0;
  if (file >= 0 && close(file) != 0 && cause == 0) cause = errno;
  if (cause == 0 && !in_place && rename(draft.c_str(), target.c_str()) != 0) cause = errno;
  if (cause == 0) return;
  if (file >= 0 && !in_place) unlink(draft.c_str());
  throw InputError(fmt::format("cannot write '{}': {}", path, std::strerror(cause)));
}

bool takes_escapes(int descriptor) {
  const char* terminal = std::getenv("TERM");
  return isatty(descriptor) && !(terminal && std::string_view(terminal) == "dumb");
}

bool takes_colour(int descriptor) { return takes_escapes(descriptor) && !std::getenv("NO_COLOR"); }

}  // namespace surely
