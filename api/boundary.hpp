// What every call of the public interface does on its way in and out, and what its answers hold.
#pragma once

#include <fmt/core.h>

#include <cfenv>

#include "render/render.hpp"
#include "surely/surely.hpp"

namespace surely::api {

struct Answer::State {
  engine::Answer answer;
  engine::Assignment values = {};
  std::vector<Diagnostic> warnings = {};
  std::optional<render::Report> verified = {};  // what the checker prints, if it gave the answer
};

inline std::string text_of(const Diagnostic& diagnostic) {
  const auto& place = diagnostic.place;
  std::string text = place ? fmt::format("{}:{}:{}: ", place->file, place->line, place->column) : "";
  text += diagnostic.message;
  for (const std::string& note : diagnostic.notes) text += "\n  " + note;
  return text;
}

inline std::vector<std::string> texts_of(const std::vector<Diagnostic>& diagnostics) {
  std::vector<std::string> texts;
  texts.reserve(diagnostics.size());
  for (const Diagnostic& diagnostic : diagnostics) texts.push_back(text_of(diagnostic));
  return texts;
}

// The proofs in hardware arithmetic need IEEE's defaults, and a caller may round otherwise or flush to zero.
class DefaultArithmetic {
 public:
  DefaultArithmetic() { ensure(std::fegetenv(&callers_) == 0 && std::fesetenv(FE_DFL_ENV) == 0, "IEEE arithmetic"); }
  ~DefaultArithmetic() { std::fesetenv(&callers_); }

 private:
  std::fenv_t callers_{};
};

template <class Work>
auto guarded(const Work& work) {
  try {
    const DefaultArithmetic arithmetic;
    return work();
  } catch (const InputError& error) {
    throw Error(Error::Kind::input, text_of(error.diagnostic));
  } catch (const proofs::Rejected& fault) {
    throw Error(Error::Kind::input, fmt::format("the certificate is refused: {}", fault.what()));
  } catch (const LimitReached& limit) {
    throw Error(Error::Kind::limit, limit.what());
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& bug) {
    throw Error(Error::Kind::internal, bug.what());
  }
}

}  // namespace surely::api
