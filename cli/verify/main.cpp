// surely-verify: checks a certificate against a model, and prints what it has proved. It links no solver.
#include <fmt/core.h>

#include <cstring>
#include <filesystem>
#include <fstream>

#include "cli/frame/program.hpp"
#include "models/text/encoding.hpp"
#include "render/render.hpp"

namespace surely::proofs {
namespace {

bool is_ascii(std::string_view bytes) {
  std::uint64_t seen = 0, word = 0;
  for (; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    seen |= word;
  }
  for (const unsigned char byte : bytes) seen |= byte;
  return (seen & 0x8080808080808080) == 0;
}

// A certificate may be larger than any model, so a file that is as surely wrote it is not decoded.
std::string read_text(Invocation& call, const std::string& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (path != "-" && !error) {
    std::string bytes(size, '\0');
    const bool is_read = !std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)).fail();
    if (is_read && bytes.starts_with("surely") && is_ascii(bytes)) return bytes;
  }
  return respelled(call.read(path)->text());  // its own texts are escaped, so only the words around them change
}

Report run_verify(Invocation& call) {
  if (call.arguments.has("digits")) throw InputError("the certificate fixes the digits");
  const SharedSource model = call.read(call.arguments.operands[0]);
  const std::string& path = call.arguments.operands[1];
  try {
    const Certificate certificate = read_certificate(read_text(call, path));
    return render::report_of(certificate, verify(model, certificate));
  } catch (const Rejected& fault) {
    std::string cause = fault.what();
    std::ranges::replace(cause, '\n', ' ');
    throw Refusal(fmt::format("'{}' is refused: {}", path, cause));
  }
}

}  // namespace
}  // namespace surely::proofs

int main(int argc, char** argv) {
  const surely::Command command{"",
                                "Checks a certificate of surely against the model, and prints what it proves.",
                                {"MODEL", "CERTIFICATE"},
                                {},
                                {"surely-verify data/walk.ptsv data/walk.cert"},
                                surely::proofs::run_verify};
  return surely::run_program({"surely-verify", {command}}, argc, argv);
}
