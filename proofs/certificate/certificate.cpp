#include "proofs/certificate/certificate.hpp"

#include <fmt/core.h>

#include <cstring>

#include "models/text/encoding.hpp"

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

namespace {

std::string fingerprint_of(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

}  // namespace

std::string fingerprint(const Source& model) { return fingerprint_of(respelled(model.text())); }

bool has_fingerprint(const Source& model, const std::string& wanted) {
  const std::string text = respelled(model.text());
  if (fingerprint_of(text) == wanted) return true;
  const std::string bare = text.substr(0, text.find_last_not_of(" \t\n") + 1);
  return fingerprint_of(bare) == wanted || fingerprint_of(bare + "\n") == wanted;
}

}  // namespace surely::proofs
