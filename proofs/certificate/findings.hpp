// The verdicts and numbers of an answer, by name. The engine and the checker each derive their own.
#pragma once

#include <algorithm>
#include <string_view>

#include "algebra/number.hpp"

namespace surely::proofs {

struct Finding {
  std::string key;  // as in the command's JSON, or for a part of a field "outcome:3", "moments:2" or "tail:rate"
  std::variant<Verdict, Number> value;
  std::optional<Threshold> threshold = {};  // the comparison that it is about
  std::optional<Integer> outcome = {};      // the value that has this probability

  static Finding of_outcome(const Integer& value, const Number& probability) {
    return {"outcome:" + value.str(), probability, {}, value};
  }
  const Number* number() const { return std::get_if<Number>(&value); }
  bool is_known() const {  // it is decided, or bounded
    return number() ? !std::holds_alternative<Unknown>(*number()) : std::get<Verdict>(value) != Verdict::undecided;
  }
};

struct Findings : std::vector<Finding> {
  using std::vector<Finding>::vector;

  const Finding* find(std::string_view key) const {
    const auto found = std::ranges::find(*this, key, &Finding::key);
    return found == end() ? nullptr : &*found;
  }

  Verdict verdict(std::string_view key) const {  // undecided if there is none
    return find(key) ? std::get<Verdict>(find(key)->value) : Verdict::undecided;
  }

  // Unknown if there is none.
  Number number(std::string_view key) const { return find(key) ? *find(key)->number() : Unknown{}; }

  void add_threshold(std::string key, const std::optional<Threshold>& asked, Verdict verdict) {
    if (asked) push_back({std::move(key), verdict, asked});
  }
};

}  // namespace surely::proofs
