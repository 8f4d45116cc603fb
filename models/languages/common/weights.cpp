#include "models/languages/common/weights.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/forms/parameters.hpp"

namespace surely {
namespace {

using Item = Arithmetic::Item;

std::string brief(const Rational& value) {
  return value.bits() <= 256 ? value.str() : fmt::format("about {:.17g}", value.approximate());
}

}  // namespace

Weights::Weights(SharedSource source, Settings settings, std::string keyword)
    : source_(std::move(source)), settings_(std::move(settings)), keyword_(std::move(keyword)) {}

const RationalFunction& Weights::look_up(const Item& name) const {
  const auto found = values_.find(name.name);
  if (found != values_.end()) return found->second;
  source_->fail(name.offset,
                fmt::format("no {} binds '{}'{}", keyword_, name.name, suggestion(name.name, keys_of(values_))));
}

RationalFunction Weights::combine(const Item& operation, const RationalFunction& a, const RationalFunction& b) const {
  if (a.total_degree() + b.total_degree() > max_degree || std::max(a.size(), b.size()) > max_terms ||
      a.bits() + b.bits() > Arithmetic::max_bits) {
    source_->fail(operation.offset,
                  fmt::format("this function of the parameters is beyond the limits of degree {}, {} terms and {} bits",
                              max_degree, max_terms, Arithmetic::max_bits));
  }

  if (operation.kind != Arithmetic::Kind::divide) return Arithmetic::ring_operation(operation.kind, a, b);
  if (b.is_zero()) source_->fail(operation.offset, "this divides by zero");
  settings_.free->note_divisor(b.numerator());
  return a / b;
}

RationalFunction Weights::value(const Arithmetic& expression) const {
  const auto is_free = [&](const Item& item) { return !item.name.empty() && !look_up(item).constant(); };
  if (!settings_.free || std::ranges::none_of(expression.postfix, is_free)) {
    return expression.value(*source_, [&](const Item& name) { return *look_up(name).constant(); });
  }
  return expression.fold<RationalFunction>(
      [&](const Item& item) { return item.name.empty() ? RationalFunction(item.number) : look_up(item); },
      [&](const Item& operation, const RationalFunction& a, const RationalFunction& b) {
        return combine(operation, a, b);
      });
}

bool Weights::is_overridden(const std::string& name) {
  if (const auto fixed = settings_.values.find(name); fixed != settings_.values.end()) {
    values_[name] = fixed->second;
    return true;
  }
  const Index parameter = settings_.free ? settings_.free->find(name) : no_index;
  if (parameter != no_index) values_[name] = Polynomial::variable(parameter);
  return parameter != no_index;
}

void Weights::bind(const std::string& name, const Arithmetic& value) {
  if (!is_overridden(name)) values_.insert_or_assign(name, this->value(value));
}

void Weights::declare(const ParameterRange& range, Offset place) {
  const auto fixed = settings_.values.find(range.name);
  if (fixed != settings_.values.end() && !range.admits(fixed->second)) {
    source_->fail(place,
                  fmt::format("{} = {} is outside its range {}", range.name, brief(fixed->second), range.interval()));
  }

  if (!is_overridden(range.name)) {
    if (!settings_.free) {
      source_->fail(
          place, fmt::format("'{0}' has no value; give one with --set {0}=VALUE, or ask `surely regions`", range.name));
    }
    settings_.free->ranges.push_back(range);
    is_overridden(range.name);
  }

  // The parameter is free, so the range that is asked about must lie within the declared one.
  if (fixed != settings_.values.end()) return;
  const ParameterRange& asked = settings_.free->ranges[settings_.free->find(range.name)];
  const auto is_within = [&](const Rational& end, bool is_included) {
    return is_included ? range.admits(end) : range.lower <= end && end <= range.upper;
  };
  if (!is_within(asked.lower, asked.includes_lower) || !is_within(asked.upper, asked.includes_upper)) {
    source_->fail(place,
                  fmt::format("{} in {} is not within its range {}", range.name, asked.interval(), range.interval()));
  }
}

void Weights::check_settings() const {
  std::vector<std::string> given = settings_.free ? settings_.free->names() : std::vector<std::string>();
  for (const auto& [name, value] : settings_.values) given.push_back(name);
  for (const std::string& name : given) {
    if (binds(name)) continue;
    throw InputError(
        fmt::format("{} has no {} named '{}'{}", source_->name(), keyword_, name, suggestion(name, keys_of(values_))));
  }
}

Coefficient Weights::coefficient(const RationalFunction& weight) const {
  const std::optional<Rational> constant = weight.constant();
  return constant ? Coefficient{*constant} : settings_.free->coefficient(weight);
}

std::vector<Coefficient> Weights::distribution(const std::vector<Arithmetic>& weights, const std::string& owner) const {
  std::vector<Coefficient> result;
  RationalFunction sum;
  const Arithmetic* excess = nullptr;
  for (const Arithmetic& weight : weights) {
    const RationalFunction share = value(weight);
    if (const auto known = share.constant(); known && (*known < 0 || *known > 1)) {
      source_->fail(weight.offset,
                    fmt::format("this weight is {}, {}", brief(*known), *known < 0 ? "below 0" : "above 1"));
    }
    result.push_back(coefficient(share));
    sum = sum + share;
    if (!excess && sum.constant().value_or(0) > 1) excess = &weight;
  }

  if (const auto total = sum.constant(); total && *total > 1) {
    source_->fail(excess->offset, fmt::format("the weights of {} sum to {}, above 1", owner, brief(*total)));
  }
  result.push_back(coefficient(1 - sum));
  return result;
}

std::vector<Coefficient> Weights::lossy_distribution(const std::vector<Arithmetic>& weights,
                                                     const std::string& owner) const {
  std::vector<Coefficient> result = distribution(weights, owner);
  const Coefficient& lost = result.back();
  if (lost.weight.is_zero()) return result;
  const std::string sum =
      lost.symbol == no_index
          ? brief(1 - lost.weight)
          : (1 - lost.weight * settings_.free->functions()[lost.symbol]).str(settings_.free->names());
  source_->warn(weights.front().offset,
                fmt::format("the weights of {} sum to {}; the rest is lost, and never terminates", owner, sum));
  return result;
}

Rational Weights::score(const Arithmetic& score) const {
  const Coefficient found = coefficient(value(score));
  if (found.weight.sign() < 0)
    source_->fail(score.offset, fmt::format("this score is {}, below 0", brief(found.weight)));
  return found.symbol == no_index ? found.weight : 1;
}

ParameterRange read_range(Scanner& scanner, std::string name, const std::function<Rational()>& read_end) {
  const auto end = [&] {
    if (read_end) return read_end();
    return read_arithmetic(scanner).value(scanner.source(), [&](const Arithmetic::Item& item) -> Rational {
      scanner.fail(item.offset, "the ends of a range are numbers");
    });
  };
  const Offset start = scanner.offset();
  ParameterRange range{std::move(name), 0, 0, scanner.accept("[")};
  if (!range.includes_lower && !scanner.accept("(")) scanner.expected("a range such as [0, 1] or (0, 1/2]");
  range.lower = end();
  scanner.expect(",");
  range.upper = end();
  range.includes_upper = scanner.accept("]");
  if (!range.includes_upper && !scanner.accept(")")) scanner.expected("']' or ')'");
  if (range.is_empty()) scanner.fail(start, "this range is empty");
  return range;
}

}  // namespace surely
