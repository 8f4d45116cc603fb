#include "models/ptsv/weights.hpp"

#include <fmt/core.h>

namespace surely::ptsv {
namespace {

std::string brief(const Rational& value) {
  return value.bits() <= 256 ? value.str() : fmt::format("about {:.17g}", value.approximate());
}

}  // namespace

std::vector<std::string> Weights::names() const {
  std::vector<std::string> result;
  for (const auto& [name, value] : values_) result.push_back(name);
  return result;
}

Rational Weights::value(const Arithmetic& expression) const {
  return expression.value(*source_, [&](const Arithmetic::Item& item) {
    const auto found = values_.find(item.name);
    if (found != values_.end()) return found->second;
    source_->fail(item.offset, fmt::format("no let binds '{}'{}", item.name, suggestion(item.name, names())));
  });
}

void Weights::bind(const std::string& name, const Arithmetic& value) {
  const auto fixed = settings_.values.find(name);
  Rational result = fixed == settings_.values.end() ? this->value(value) : fixed->second;
  values_[name] = std::move(result);
}

void Weights::check_settings() const {
  for (const auto& [name, value] : settings_.values) {
    if (binds(name)) continue;
    throw InputError(fmt::format("{} has no let named '{}'{}", source_->name(), name, suggestion(name, names())));
  }
}

std::vector<Coefficient> Weights::distribution(const std::vector<Arithmetic>& weights, const std::string& owner) {
  std::vector<Coefficient> result;
  Rational sum;
  const Arithmetic* excess = nullptr;
  for (const Arithmetic& weight : weights) {
    result.push_back({value(weight)});
    const Rational& share = result.back().weight;
    if (share.sign() < 0) source_->fail(weight.offset, fmt::format("this weight is {}, below 0", brief(share)));
    if (share > 1) source_->fail(weight.offset, fmt::format("this weight is {}, above 1", brief(share)));
    if ((sum += share) > 1 && !excess) excess = &weight;
  }
  if (excess) source_->fail(excess->offset, fmt::format("the weights of {} sum to {}, above 1", owner, brief(sum)));
  if (sum < 1) {
    source_->warn(
        weights.front().offset,
        fmt::format("the weights of {} sum to {}; the rest is lost, and never terminates", owner, brief(sum)));
  }
  result.push_back({1 - sum});
  return result;
}

Rational Weights::score(const Arithmetic& score) {
  Rational result = value(score);
  if (result.sign() < 0) source_->fail(score.offset, fmt::format("this score is {}, below 0", brief(result)));
  return result;
}

}  // namespace surely::ptsv
