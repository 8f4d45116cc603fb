#include "proofs/certificate/step_reader.hpp"

#include <algorithm>

namespace surely::proofs {

// The count may be a lie, so the list grows only as its items are found.
template <class Item>
void StepReader::parse(std::vector<Item>& items) {
  const Index count = words_.index();
  for (Index i = 0; i < count; ++i) parse(i < items.size() ? items[i] : items.emplace_back());
  items.resize(count);
}

template <class Item>
Item StepReader::parsed() {
  Item item{};
  parse(item);
  return item;
}

StepReader::Kind StepReader::next() {
  try {
    const std::string_view keyword = words_.word();
    if (const Kind kind = bound_step(keyword); kind != Kind::other) return kind;
    if (keyword == "field" && !std::exchange(field_, words_.field())) return Kind::first_field;
    other_ = other_step(keyword);
    return Kind::other;
  } catch (const Rejected& fault) {
    throw words_.located(fault);
  }
}

StepReader::Kind StepReader::bound_step(std::string_view keyword) {
  if (keyword == "lower") {
    parse(lower_.variables);
    parse(lower_.values);
    parse(lower_.direction);
    return Kind::lower;
  }

  if (keyword == "upper") {
    parse(upper_.variables);
    parse(upper_.values);
    return Kind::upper;
  }

  if (keyword == "between") {
    upper_.variables = lower_.variables = {words_.index()};
    for (std::vector<Dyadic>* values : {&lower_.values, &upper_.values}) {
      values->resize(1);
      parse(values->front());
    }
    lower_.direction.clear();
    return Kind::between;
  }

  if (keyword != "substitute") return Kind::other;
  parse(substitution_.bits);
  parse(substitution_.variables);
  return Kind::substitution;
}

witness::Step StepReader::other_step(std::string_view keyword) {
  using namespace witness;
  using Elements = std::vector<FieldElement>;
  if (keyword == "budget") return Budget{words_.index(), parsed<Dyadic>()};
  if (keyword == "solution") return Solution{words_.index(), parsed<Elements>(), parsed<Elements>()};
  if (keyword == "field") return Extension{parsed<FieldElement>()};
  if (keyword == "deficit") return Deficit{words_.index()};
  if (keyword == "balance") return Balance{words_.index()};
  if (keyword == "contraction") return Contraction{words_.index(), parsed<std::vector<Dyadic>>()};
  if (keyword == "martingale") return Martingale{words_.index(), parsed<std::vector<Rational>>()};
  if (keyword == "counter") return Counter{words_.index()};
  require(keyword == "remainder", "expected a step or 'qed'");
  return Remainder{words_.index(), words_.index()};
}

std::size_t count_steps(const Excerpt& steps) {
  std::size_t count = 0;
  StepReader(steps).read([&](const auto& /*step*/) { ++count; });
  return count;
}

std::size_t size_after_groups(const Excerpt& steps) {
  Excerpt rest = steps;
  for (const std::string_view keyword : {"deficit", "balance", "contraction", "martingale", "counter"}) {
    for (std::size_t at = 0; (at = rest.find(keyword)) != std::string_view::npos;)
      rest.text.remove_prefix(at + keyword.size());
  }
  return rest.text.size();
}

}  // namespace surely::proofs
