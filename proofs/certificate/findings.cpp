#include "proofs/certificate/findings.hpp"

#include <algorithm>

namespace surely::proofs {

bool Finding::is_known() const {
  return number() ? !std::holds_alternative<Unknown>(*number()) : std::get<Verdict>(value) != Verdict::undecided;
}

const Finding* Findings::find(std::string_view key) const {
  const auto found = std::ranges::find(*this, key, &Finding::key);
  return found == end() ? nullptr : &*found;
}

Verdict Findings::verdict(std::string_view key) const {
  return find(key) ? std::get<Verdict>(find(key)->value) : Verdict::undecided;
}

Number Findings::number(std::string_view key) const { return find(key) ? *find(key)->number() : Unknown{}; }

}  // namespace surely::proofs
