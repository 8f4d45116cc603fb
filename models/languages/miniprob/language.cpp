// MiniProb, the language of POPACheck, as a recursive model.
#include "models/languages/common/language.hpp"
#include "models/languages/miniprob/labels.hpp"

namespace surely {
namespace {

class MiniProb : public RecursiveModel {
 public:
  explicit MiniProb(miniprob::Program program)
      : program_(std::make_shared<const miniprob::Program>(std::move(program))) {}

  std::string language() const override { return "MiniProb"; }
  Header header() const override { return program_->header; }
  Meanings meanings(const std::string& name) const override { return miniprob::meanings(*program_, name); }
  Equations termination() const override { return miniprob::termination_equations(program_); }
  Equations posterior(const SharedSource& expression) const override {
    return miniprob::posterior_equations(program_, expression, version);
  }
  std::optional<Chain> observed(const std::vector<Atom>& atoms) const override {
    return miniprob::observed_chain(program_, atoms);
  }
  bool has_frames() const override { return true; }
  Simulator simulator(const std::vector<Atom>& atoms) const override {
    return miniprob::make_simulator(*program_, atoms);
  }

 private:
  std::shared_ptr<const miniprob::Program> program_;
};

// Only MiniProb defines or calls a function at the start of a statement.
Language::Sign recognise(const Clue& clue) {
  const std::string_view name = clue.name;
  if (!clue.starts_statement || name.empty() || clue.after.at(":=")) return Language::Sign::none;

  const bool is_header = name == "probabilistic" || name == "program" || name == "formula" || name == "include";
  return Language::proof_if(is_header || (name != "if" && name != "while" && name != "observe" && clue.after.at("(")));
}

std::unique_ptr<RecursiveModel> load(const SharedSource& source, const Settings& settings) {
  return std::make_unique<MiniProb>(miniprob::parse_program(source, settings));
}

}  // namespace

extern const Language miniprob_language{"a MiniProb program",     "", {".pomc"}, recognise, load,
                                        miniprob::expand_includes};

}  // namespace surely
