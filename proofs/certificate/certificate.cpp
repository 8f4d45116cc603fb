#include "proofs/certificate/certificate.hpp"

#include <fmt/core.h>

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

std::string fingerprint(const Source& model) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const unsigned char byte : model.text()) hash = (hash ^ byte) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

}  // namespace surely::proofs
