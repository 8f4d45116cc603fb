// The .ptsv format: pushdown automata, tree-stack automata and higher-order recursion schemes.
#include "models/languages/common/language.hpp"
#include "models/languages/ptsv/schemes/scheme.hpp"
#include "models/languages/ptsv/treestack/treestack.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

Language::Sign recognise(const Clue& clue) {
  const Scanner& token = clue.scanner;
  if (clue.starts_file && (token.at("(*") || token.at("let") || token.at("%"))) return Language::Sign::proof;
  return token.rest().starts_with("%BEGIN") ? Language::Sign::hint : Language::Sign::none;
}

std::unique_ptr<RecursiveModel> load(const SharedSource& source, const Settings& settings) {
  const Phase phase("parse");
  ptsv::Reader reader(source, settings);
  if (reader.kind() == ptsv::Kind::pahors) return model_of(read_scheme(reader));
  if (reader.kind() == ptsv::Kind::rptsa) return model_of(read_tree_stack(reader));
  return std::make_unique<machines::PushdownModel>(read_pushdown(reader));
}

}  // namespace

extern const Language ptsv_language{"a .ptsv model", "", {".ptsv"}, recognise, load};

}  // namespace surely
