#include "proofs/certificate/distribution.hpp"

#include "proofs/certificate/words.hpp"

namespace surely::proofs {

void add_to_question(Question& question, const DistributionQuestion& asked) {
  if (asked.moments > 0) question.moments = std::to_string(asked.moments);
  if (asked.within) question.within = asked.within->str();
  if (asked.quantile) question.quantile = asked.quantile->str();
  question.tail = asked.tail;
}

DistributionQuestion distribution_question(const Question& question) {
  DistributionQuestion asked{.tail = question.tail};
  require(question.moments.empty() || (parse_whole(question.moments, asked.moments, 10) && asked.moments > 0),
          "expected a number of moments");
  if (!question.within.empty()) asked.within = rational_of(question.within);
  if (!question.quantile.empty()) asked.quantile = rational_of(question.quantile);
  asked.check();
  return asked;
}

Findings findings_of(const DistributionQuestion& asked, const DistributionAnswer& found, int digits) {
  Findings findings;
  for (Index i = 0; i < asked.moments; ++i)
    findings.push_back({"moments:" + std::to_string(i + 1), i < found.moments.size() ? found.moments[i] : Unknown{}});
  if (asked.moments > 0) findings.push_back({"variance", found.variance});
  if (asked.within) findings.push_back({"within", found.within, Threshold{Relation::at_most, *asked.within}});
  if (asked.quantile) findings.push_back({"quantile", found.quantile, Threshold{Relation::at_least, *asked.quantile}});
  if (asked.tail) findings.push_back({"tail", found.has_tail});
  if (found.tail) {
    findings.push_back({"tail:factor", Exact::of(found.tail->factor, digits)});
    findings.push_back({"tail:rate", Exact::of(found.tail->rate, digits)});
  }
  return findings;
}

bool is_undefined(const Finding& finding, const DistributionAnswer& found) {
  return found.never_terminates && (finding.key == "variance" || finding.key.starts_with("moments:"));
}

}  // namespace surely::proofs
