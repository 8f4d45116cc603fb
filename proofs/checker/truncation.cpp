#include "proofs/checker/truncation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "proofs/certificate/distribution.hpp"

namespace surely::proofs {
namespace {

constexpr int guard_digits = 3;

Number between(const Number& low, const Number& high) {
  if (std::holds_alternative<Infinite>(low)) return low;
  if (!enclosure_of(low) || !enclosure_of(high)) return Unknown{};
  const auto *a = std::get_if<Exact>(&low), *b = std::get_if<Exact>(&high);
  if (a && b && a->rational && a->rational == b->rational) return low;
  return Enclosure{enclosure_of(low)->lower, enclosure_of(high)->upper};
}

Ball ball_of(const Number& number, int digits) {
  require(enclosure_of(number), "a closure has no bounds");
  return {enclosure_of(number)->lower, enclosure_of(number)->upper, 2 * precision_for(digits)};
}

Enclosure probability_between(const Ball& low, const Ball& high) {
  return {std::max(low.lower(), Dyadic()), std::min(high.upper(), Dyadic::from(1))};
}

}  // namespace

Truncation::Truncation(Unfolding open, std::optional<Supermartingale> supermartingale, Question question)
    : open_(std::move(open)), supermartingale_(std::move(supermartingale)), question_(std::move(question)) {
  if (std::ranges::any_of(open_.rim, [](const Unfolding::Rim& rim) { return !rim.state; })) supermartingale_.reset();
  if (supermartingale_ && !supermartingale_->is_for_every_scheduler() && terminates() != question_.angelic)
    supermartingale_.reset();
}

Prospects Truncation::prospects(const Unfolding::Rim& rim) const {
  if (!supermartingale_) return {1, {}, {}};
  Prospects result = supermartingale_->at(*rim.state);
  if (!supermartingale_->is_for_every_scheduler() && !question_.angelic) result.cost.reset();
  return result;
}

Integer Truncation::value_of_rim() const {
  Integer greatest = std::ranges::max_element(open_.ends, {}, &Unfolding::End::value)->value;
  if (open_.abstraction && open_.abstraction->outcomes && !open_.abstraction->outcomes->empty())
    greatest = std::max(greatest, *open_.abstraction->outcomes->rbegin());
  return greatest + 1;
}

// Where termination is proved, the lower closure ends at once, and by a failed observation if there can be one.
Unfolding Truncation::closure(std::size_t index) const {
  Unfolding result = closed(open_, [&](const Unfolding::Rim& rim) -> Closure {
    if (index + 1 < closure_count()) return {{terminates()}, open_.observes};
    const auto [probability, time, cost] = prospects(rim);
    if (probability.is_zero()) return {{probability}};
    if (is_posterior()) return {{probability, cost.value_or(0) / probability}};
    return {{probability, time.value_or(0), {}, no_index, cost.value_or(0) / probability}};
  });
  if (!is_posterior()) return result;
  result.ends[0].value = value_of_rim();
  result.outcomes = no_index;
  return result;
}

Question Truncation::question_of(std::size_t index) const {
  Question result{.command = question_.command, .digits = question_.digits + guard_digits};
  result.angelic = question_.angelic;
  if (index == 0) std::tie(result.within, result.quantile) = std::tie(question_.within, question_.quantile);
  return result;
}

Findings Truncation::combined(const std::vector<Findings>& closures) const {
  return is_posterior() ? posterior(closures[0]) : termination(closures[0], closures[1]);
}

Argument Truncation::argument() const {
  const std::string part = fmt::format("the first {} states", open_.chain->size());
  if (supermartingale_) return {supermartingale_->name() + ", and " + part, supermartingale_->terms(), true};
  return {fmt::format("{} alone, which give only bounds: {}", part, open_.argument.name), {}, true};
}

Findings Truncation::termination(const Findings& low, const Findings& high) const {
  const int digits = question_.digits;
  const auto both = [&](const char* key) { return between(low.number(key), high.number(key)); };
  bool bounds_time = true, bounds_cost = true;
  for (const Unfolding::Rim& rim : open_.rim) {
    const Prospects known = prospects(rim);
    bounds_time &= known.time.has_value();
    bounds_cost &= known.cost && !known.probability.is_zero();
  }

  // An angel may keep away from the rim.
  const bool is_certain = terminates() || low.verdict("ast") == Verdict::yes;
  const Verdict ast = is_certain ? Verdict::yes : high.verdict("ast") == Verdict::no ? Verdict::no : Verdict::undecided;
  const Proved probability{is_certain ? Exact::of(1, digits) : both("probability"), {}, ast == Verdict::no};
  Findings findings{{"probability", probability.number}};
  if (open_.observes && !open_.has_choices) {
    const auto share = [&](const Findings& all, bool rejected) {
      if (!all.find("rejected")) return rejected ? Ball() : ball_of(all.number("probability"), digits);
      return ball_of(all.number(rejected ? "rejected" : "returned"), digits);
    };
    findings.push_back({"returned", probability_between(share(low, false), share(high, false))});
    findings.push_back({"rejected", probability_between(share(high, true), ball_of(high.number("probability"), digits) -
                                                                               share(low, false))});
  }
  const auto add_threshold = [&](const char* key, const std::optional<Threshold>& threshold, const Proved& value) {
    if (threshold) findings.add_threshold(key, threshold, value.meets(*threshold));
  };
  add_threshold("threshold", question_.threshold, probability);

  // Without a supermartingale it is the upper closure that ends at once, and the lower one that takes for ever.
  const Number soonest = (terminates() ? low : high).number("expected_time");
  const Number latest = !terminates() ? low.number("expected_time")
                        : bounds_time ? high.number("expected_time")
                                      : Unknown{};
  const bool is_soonest = terminates() || !supermartingale_ || std::holds_alternative<Infinite>(soonest);
  const Number time = is_soonest ? between(soonest, latest) : Unknown{};
  const Verdict past = std::holds_alternative<Infinite>(time) ? Verdict::no
                       : enclosure_of(time)                   ? Verdict::yes
                                                              : Verdict::undecided;
  findings.insert(findings.end(), {{"ast", ast}, {"past", past}, {"expected_time", time}});
  if (past == Verdict::undecided && is_soonest) findings.push_back({"expected_time_at_least", soonest});
  add_threshold("time_threshold", question_.time_threshold, {time});

  if (!open_.has_choices) {
    const Number terminating = is_certain ? time : bounds_time ? both("terminating_time") : Unknown{};
    Number conditional = terminating;
    if (!is_certain && enclosure_of(terminating)) {
      const Enclosure ratio = Enclosure::of(ball_of(terminating, digits) / ball_of(probability.number, digits));
      conditional =
          ratio.upper.is_finite() ? Number(Enclosure{std::max(ratio.lower, Dyadic()), ratio.upper}) : Unknown{};
    }
    findings.insert(findings.end(), {{"terminating_time", terminating}, {"conditional_time", conditional}});
    add_threshold("terminating_time_threshold", question_.terminating_time_threshold, {terminating});
  }

  if (open_.has_costs) {
    findings.push_back({"expected_cost",
                        between(low.number("expected_cost"), bounds_cost ? high.number("expected_cost") : Unknown{})});
    if (!findings.back().is_known()) findings.push_back({"expected_cost_at_least", low.number("expected_cost")});
  }
  add_distribution(findings, low);
  return findings;
}

// The least time after which a run can be at the rim, by Dijkstra's algorithm.
Rational Truncation::horizon() const {
  const Chain& chain = *open_.chain;
  std::vector<bool> is_done(chain.size());
  for (std::set<std::pair<Rational, Node>> queue{{0, chain.start}};;) {
    const auto [time, node] = queue.extract(queue.begin()).value();
    if (chain.nodes[node].leaks) return time;
    if (is_done[node]) continue;
    is_done[node] = true;
    for (const Edge& edge : chain.edges[node]) queue.emplace(time + chain.coefficients[edge.via].steps, edge.target);
  }
}

// Before the horizon, the finite part is the whole program.
void Truncation::add_distribution(Findings& findings, const Findings& low) const {
  const DistributionQuestion asked = distribution_question(question_);
  DistributionAnswer found;
  if (asked.within && *asked.within < horizon()) found.within = low.number("within");
  if (asked.quantile) {
    const Number quantile = low.number("quantile");
    if (Threshold{Relation::less, horizon()}.decide(quantile) == Verdict::yes) found.quantile = quantile;
    if (Threshold{Relation::less, *asked.quantile}.decide(findings.number("probability")) == Verdict::yes)
      found.quantile = Infinite{};
  }
  std::ranges::copy(findings_of(asked, found, question_.digits), std::back_inserter(findings));
}

// All that are possible, if those are few. Otherwise the least that were seen; but if lesser ones keep coming, the
// first.
std::set<Integer> Truncation::listed_values() const {
  if (open_.abstraction && open_.abstraction->outcomes) return *open_.abstraction->outcomes;
  std::vector<Unfolding::End> ends = open_.ends;
  std::erase_if(ends, [](const Unfolding::End& end) { return end.is_open || end.rejected; });
  if (!ends.empty() && std::ranges::min(ends, {}, &Unfolding::End::value).node < open_.chain->size() / 4)
    std::ranges::sort(ends, {}, &Unfolding::End::value);

  std::set<Integer> values;
  for (std::size_t i = 0; i < std::min<std::size_t>(ends.size(), open_.outcomes); ++i) values.insert(ends[i].value);
  return values;
}

Findings Truncation::posterior(const Findings& high) const {
  const int digits = question_.digits;
  const Precision precision = 2 * precision_for(digits);
  const auto ball = [&](const std::string& key) { return high.find(key) ? ball_of(high.number(key), digits) : Ball(); };
  const Ball rim = ball("remainder");
  const auto widened = [&](const Ball& seen) { return probability_between(seen, seen + rim); };

  Findings findings;
  const std::set<Integer> listed = listed_values();
  for (const Integer& value : listed)
    findings.push_back(Finding::of_outcome(value, widened(ball("outcome:" + value.str()))));

  Ball returned, remainder, total;
  for (const Finding& finding : high) {
    if (!finding.outcome) continue;
    const Ball probability = ball_of(*finding.number(), digits);
    returned += probability;
    total += probability * Ball(*finding.outcome, precision);
    if (!listed.contains(*finding.outcome)) remainder += probability;
  }
  const bool is_finite = open_.abstraction && open_.abstraction->outcomes;
  if (!is_finite) findings.push_back({"remainder", widened(remainder)});

  const Number returns = terminates() && !open_.observes ? Number(Exact::of(1, digits)) : widened(returned);
  findings.push_back({"returned", returns});
  findings.push_back({"rejected", open_.observes ? Number(widened(ball("rejected"))) : Exact::of(0, digits)});

  // What the runs through the rim can add to the total, or take from it.
  std::optional<Ball> doubt;
  const auto has_bound = [&](const Unfolding::Rim& each) {
    const Prospects known = prospects(each);
    return known.cost && !known.probability.is_zero();
  };
  if (is_finite && !listed.empty()) {
    doubt = rim * Ball(std::max(-*listed.begin(), *listed.rbegin()), precision);
  } else if (std::ranges::all_of(open_.rim, has_bound) && enclosure_of(high.number("mean"))) {
    doubt = ball("mean") * ball("returned") - total - rim * Ball(value_of_rim(), precision);
  }
  if (doubt) arb_add_error(total.get(), doubt->get());
  const Enclosure mean = Enclosure::of(total / ball_of(returns, digits));
  findings.push_back({"mean", doubt && mean.upper.is_finite() ? Number(mean) : Unknown{}});
  return findings;
}

}  // namespace surely::proofs
