#include "solvers/affine/search.hpp"

#include "solvers/affine/exponentials.hpp"

namespace surely::affine {
namespace {

// Each attempt has work of its own, so that a hopeless one does not starve the next.
template <class Attempt>
auto within_limit(const Attempt& attempt) {
  Work work(20'000'000);
  try {
    return attempt(work);
  } catch (const Work::Exhausted&) {
    return decltype(attempt(work))();
  }
}

std::optional<Invariants> safe_invariants(const AffineProgram& program, bool relates_pairs) {
  return within_limit([&](Work& work) -> std::optional<Invariants> {
    Invariants invariants = find_invariants(program, relates_pairs, work);
    for (const auto& each : invariants.cases)
      if (each.rule->reaches(AffineOutcome::error)) return {};
    return invariants;
  });
}

// The non-negative function that is least at the start, of those that pay for each case by their expected fall.
std::optional<AffineFunction> least_potential(const Invariants& invariants, AffineForm (*price)(const AffineCase&),
                                              Work& work) {
  FunctionSearch search(invariants, work);
  search.require_nonnegative_function();
  for (const auto& each : invariants.cases)
    search.require_on(each.premises, search.fall(*each.rule).add(price(*each.rule), {-1}));
  if (!search.minimise(search.start())) return {};
  return search.solution();
}

AffineForm time_price(const AffineCase& rule) { return {rule.duration()}; }

AffineForm cost_price(const AffineCase& rule) {
  AffineForm sum;
  for (const AffineOutcome& outcome : rule.outcomes) sum.add(outcome.cost, outcome.probability);
  return sum;
}

std::optional<AffineClaim> propose_ranking(const Invariants& invariants, Work& work) {
  const std::optional<AffineFunction> rank = least_potential(invariants, time_price, work);
  if (!rank) return {};
  return AffineClaim{{}, {*rank}, {}, {}, std::vector<Index>(invariants.program->cases.size())};
}

// Each component ranks as many of the remaining cases as any can. Such functions may be added and scaled, so at the
// optimum a case is ranked in full or not at all.
std::optional<AffineClaim> propose_lexicographic(const Invariants& invariants, Work& work) {
  AffineClaim claim;
  claim.owners.resize(invariants.program->cases.size());
  for (std::vector<Invariants::Possible> left = invariants.cases; !left.empty();) {
    FunctionSearch search(invariants, work);
    search.require_nonnegative_function();
    std::map<Index, AffineForm> shares;
    AffineForm total;
    for (const auto& each : left) {
      const AffineForm& share = shares[each.index] = search.nonnegative_variable();
      total.add(share);
      search.require_nonnegative(AffineForm{1} - share);
      search.require_on(each.premises, search.fall(*each.rule).add(time_price(*each.rule), share * -1));
      claim.owners[each.index] = static_cast<Index>(claim.ranks.size());
    }

    search.minimise(total * -1);
    if (!std::erase_if(left, [&](const auto& each) { return search.value(shares[each.index]).is_one(); })) return {};
    search.require_zero(total - AffineForm{search.value(total)});
    search.minimise(search.start());
    claim.ranks.push_back(search.solution());
  }
  return claim;
}

using Proposer = std::optional<AffineClaim> (*)(const Invariants&, Work&);

std::optional<Supermartingale> proved(const std::shared_ptr<const AffineProgram>& program,
                                      std::optional<Invariants> invariants, Proposer propose, Index avoided = 0) {
  if (!invariants) return {};
  std::erase_if(invariants->cases, [&](const auto& each) { return each.rule->branches & avoided; });
  std::optional<AffineClaim> claim = within_limit([&](Work& work) { return propose(*invariants, work); });
  if (!claim) return {};
  claim->invariants = invariants->at;
  claim->avoided = avoided;

  const auto is_free = [](const auto& each) { return cost_price(*each.rule) == AffineForm(); };
  if (std::ranges::all_of(invariants->cases, is_free)) {
    claim->costs.emplace_back(program->locations.size());
  } else if (auto cost = within_limit([&](Work& work) { return least_potential(*invariants, cost_price, work); })) {
    claim->costs.push_back(std::move(*cost));
  }

  return within_limit([&](Work& work) {
    std::optional<Simplex> region;
    Inequalities known;
    const auto prover = [&](const Inequalities& premises, const AffineForm& form) {
      work.spend(4 * premises.size());
      if (!region || premises != known) region.emplace(work, invariants->dimension(), known = premises);
      region->minimise(form);
      return region->multipliers();
    };
    return Supermartingale::checked(program, claim->numbers(*program), prover);
  });
}

std::optional<Supermartingale> proved_for_one_scheduler(const std::shared_ptr<const AffineProgram>& program,
                                                        const std::optional<Invariants>& invariants, bool is_angelic) {
  Index branches = 0;
  for (const AffineCase& each : program->cases) branches |= each.branches;
  const Index lefts = (branches | branches >> 1) & 0x55;

  // Each subset of the choices takes its left branch, and the others their right one.
  for (Index subset = lefts; lefts != 0; subset = (subset - 1) & lefts) {
    // One that terminates has exponential supermartingales too, but they are nowhere below 1.
    const Index avoided = subset << 1 | (lefts ^ subset);
    auto ranked = proved(program, invariants, propose_ranking, avoided);
    if (ranked && is_angelic) return ranked;
    if (auto found = ranked || is_angelic ? std::nullopt : proved(program, invariants, propose_exponentials, avoided))
      return found;
    if (subset == 0) break;
  }
  return {};
}

}  // namespace
}  // namespace surely::affine

namespace surely {

std::optional<Supermartingale> find_supermartingale(std::shared_ptr<const AffineProgram> program,
                                                    std::optional<bool> is_angelic) {
  using namespace affine;
  std::optional<Invariants> invariants = safe_invariants(*program, false);
  if (auto found = proved(program, invariants, propose_ranking)) return found;

  std::optional<Invariants> finer = safe_invariants(*program, true);
  if (finer && (!invariants || finer->at != invariants->at)) {
    invariants = std::move(finer);
    if (auto found = proved(program, invariants, propose_ranking)) return found;
  }
  if (auto found = is_angelic == true ? proved_for_one_scheduler(program, invariants, true) : std::nullopt)
    return found;
  if (auto found = proved(program, invariants, propose_lexicographic)) return found;
  if (auto found = proved(program, invariants, propose_exponentials)) return found;
  return is_angelic != false ? std::nullopt : proved_for_one_scheduler(program, invariants, false);
}

}  // namespace surely
