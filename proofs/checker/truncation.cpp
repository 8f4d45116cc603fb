#include "proofs/checker/truncation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "proofs/certificate/distribution.hpp"

namespace surely::proofs {
namespace {

constexpr int guard_digits = 2;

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
}

Prospects Truncation::prospects(const Unfolding::Rim& rim) const {
  return supermartingale_ ? supermartingale_->at(*rim.state) : Prospects{1, {}, {}};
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
    if (is_posterior() || probability.is_zero()) return {{probability}};
    return {{probability, time.value_or(0), {}, no_index, cost.value_or(0) / probability}};
  });
  if (is_posterior()) result.ends[0] = {result.ends[0].node, false, value_of_rim()};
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

Findings Truncation::posterior(const Findings& high) const {
  const int digits = question_.digits;
  const bool is_finite = open_.abstraction && open_.abstraction->outcomes;
  std::map<Integer, Ball> seen;
  if (is_finite) {
    for (const Integer& value : *open_.abstraction->outcomes) seen[value];
  }
  for (const Finding& finding : high) {
    if (finding.outcome) seen[*finding.outcome] = ball_of(*finding.number(), digits);
  }
  const Ball rim = seen[value_of_rim()];
  seen.erase(value_of_rim());

  Findings findings;
  Ball returned, remainder, total(0, 2 * precision_for(digits)), weight;
  for (const auto& [value, probability] : seen) {
    const Enclosure bounds = probability_between(probability, probability + rim);
    is_finite || findings.size() < open_.outcomes ? findings.push_back(Finding::of_outcome(value, bounds))
                                                  : void(remainder += probability);
    returned += probability;
    weight += ball_of(bounds, digits);
    total += ball_of(bounds, digits) * Ball(value, total.precision());
  }
  if (!is_finite) findings.push_back({"remainder", probability_between(remainder, remainder + rim)});

  const Ball rejected = ball_of(high.number("rejected"), digits);
  const Enclosure mean = Enclosure::of(total / weight);
  findings.push_back({"returned", terminates() && !open_.observes ? Number(Exact::of(1, digits))
                                                                  : probability_between(returned, returned + rim)});
  findings.push_back(
      {"rejected", open_.observes ? Number(probability_between(rejected, rejected + rim)) : Exact::of(0, digits)});
  findings.push_back({"mean", is_finite && mean.upper.is_finite() ? Number(mean) : Unknown{}});
  return findings;
}

}  // namespace surely::proofs
