#include "proofs/certificate/certificate.hpp"

#include <fmt/core.h>

#include <cstring>

namespace surely::proofs {

Question Question::at(const Assignment& point) const {
  Question result = *this;
  result.command = bound ? "deadline" : "termination";
  if (command == "curve") {
    require(bound && point.size() == 1 && point.contains("t") && point.at("t") >= *bound,
            "a point of a curve is a time t from the running bound on");
    result.bound = point.at("t");
    return result;
  }
  for (const auto& coordinate : point)
    require(result.settings.insert(coordinate).second, "a sample moves a parameter that the question fixes");
  return result;
}

Excerpt Excerpt::of(std::string text) {
  const auto whole = std::make_shared<const std::string>(std::move(text));
  return {whole, *whole};
}

std::size_t Excerpt::find(std::string_view part) const {
  const void* found = text.empty() ? nullptr : memmem(text.data(), text.size(), part.data(), part.size());
  return found ? static_cast<const char*>(found) - text.data() : std::string_view::npos;
}

std::string fingerprint(const Source& model) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const unsigned char byte : model.text()) hash = (hash ^ byte) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

}  // namespace surely::proofs
