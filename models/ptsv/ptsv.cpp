#include "models/ptsv/ptsv.hpp"

#include "models/pushdown/pushdown.hpp"
#include "support/progress.hpp"

namespace surely {

std::unique_ptr<RecursiveModel> load_ptsv(const SharedSource& source, const Settings& settings) {
  const Phase phase("parse");
  ptsv::Reader reader(source, settings);
  if (reader.kind() == ptsv::Kind::pahors || reader.kind() == ptsv::Kind::rptsa) reader.fail("expected pPDA or pBPA");
  return model_of(read_pushdown(reader));
}

}  // namespace surely
