#include "models/languages/ptsv/ptsv.hpp"

#include "models/languages/ptsv/pushdown/pushdown.hpp"
#include "models/languages/ptsv/schemes/scheme.hpp"
#include "models/languages/ptsv/treestack/treestack.hpp"
#include "support/progress.hpp"

namespace surely {

std::unique_ptr<RecursiveModel> load_ptsv(const SharedSource& source, const Settings& settings) {
  const Phase phase("parse");
  ptsv::Reader reader(source, settings);
  if (reader.kind() == ptsv::Kind::pahors) return model_of(read_scheme(reader));
  if (reader.kind() == ptsv::Kind::rptsa) return model_of(read_tree_stack(reader));
  return model_of(read_pushdown(reader));
}

}  // namespace surely
