#include "tests/kit/parsers.hpp"

#include "models/languages/exponential/expression.hpp"
#include "models/languages/registry.hpp"
#include "models/languages/smtlib/script.hpp"
#include "models/logic/automata/omega.hpp"
#include "models/logic/automata/vpa.hpp"
#include "models/logic/temporal/formula.hpp"
#include "proofs/certificate/step_reader.hpp"
#include "render/scheduler_file.hpp"

namespace surely::testing {
namespace {

using Reader = void (*)(const SharedSource&);

void read_scheduler(const SharedSource& source) {
  static const delays::Program program = delays::parse_program(std::make_shared<Source>(
      "program", "while (n < 3) {\n{ @1 n := n + 1 } [] { @2 n := dist(1/2: n, 1/2: n + 2) } }"));
  render::read_scheduler(program, *source);
}

const std::map<std::string, Reader>& readers() {
  static const std::map<std::string, Reader> all{
      {"language", [](const SharedSource& source) { language_of(*source); }},
      {"miniprob", [](const SharedSource& source) { miniprob_language.load(source, {}); }},
      {"ptsv", [](const SharedSource& source) { ptsv_language.load(source, {}); }},
      {"labelled", [](const SharedSource& source) { labelled_language.load(source, {}); }},
      {"pcfg", [](const SharedSource& source) { pcfg_language.load(source, {.values = {}, .normalise = true}); }},
      {"ppd", [](const SharedSource& source) { delays::parse_program(source); }},
      {"formula", [](const SharedSource& source) { parse_formula(source, 0, false); }},
      {"hoa", [](const SharedSource& source) { parse_hoa(source); }},
      {"vpa", [](const SharedSource& source) { parse_vpa(source); }},
      {"smtlib", [](const SharedSource& source) { smt::read_script(*source); }},
      {"expression", [](const SharedSource& source) { read_exponential_polynomial(*source); }},
      {"scheduler", read_scheduler}};
  return all;
}

}  // namespace

bool parses(const std::string& format, std::string_view bytes) {
  try {
    if (format == "certificate") {
      for (const proofs::Proof& proof : proofs::read_certificate(std::string(bytes)).proofs) {
        proofs::count_steps(proof.steps);
        proofs::count_steps(proof.product_steps);
      }
    } else {
      readers().at(format)(std::make_shared<Source>("input", bytes));
    }
    return true;
  } catch (const proofs::Rejected&) {
    return false;
  } catch (const InputError&) {
    return false;
  } catch (const LimitReached&) {
    return false;
  }
}

}  // namespace surely::testing
