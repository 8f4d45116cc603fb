// A grammar as a model: its weights checked or rescaled, its pBPA, and a simulator that derives from the rules as
// written.
#include "models/languages/common/language.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "models/languages/common/machines/pushdown.hpp"
#include "models/languages/pcfg/grammar.hpp"
#include "support/idioms.hpp"
#include "support/progress.hpp"

namespace surely::pcfg {
namespace {

// Weights that were saved as doubles miss 1 by too little to show in a short decimal.
std::string sum_text(const Rational& total) {
  const std::string decimal = fmt::format("{:.12g}", total.approximate());
  if (Rational::parse(decimal) == total) return decimal;
  if (total.bits() <= 32) return total.str();
  if ((total - 1).abs() > Rational(1, 1'000'000)) return "about " + decimal;
  return fmt::format("about 1 {} {:.2g}", total < 1 ? '-' : '+', (total - 1).abs().approximate());
}

// It speaks of the nonterminal that is furthest from 1, since that is the likeliest to be a slip and not rounding.
void check_totals(const Grammar& grammar, const Source& source, bool normalise) {
  std::vector<Index> missing;
  for (Index i = 0; i < grammar.definitions.size(); ++i) {
    if (grammar.definitions[i].place != no_index && !grammar.definitions[i].total.is_one()) missing.push_back(i);
  }
  if (missing.empty()) return;

  const Index worst = std::ranges::max(missing, {}, [&](Index i) {
    const Rational& total = grammar.definitions[i].total;
    return std::pair(total.is_zero(), (total - 1).abs());
  });
  const auto& [rules, total, place] = grammar.definitions[worst];
  const std::string &name = grammar.nonterminals[worst], sum = sum_text(total);
  const std::string others = fmt::format("{} other nonterminal{}", missing.size() - 1, missing.size() == 2 ? "" : "s");
  if (normalise && !rules.empty()) {
    return source.warn(place, fmt::format("--normalise rescaled the weights of '{}', which summed to {}{}", name, sum,
                                          missing.size() > 1 ? ", and those of " + others : ""));
  }

  // Warnings are not shown beside an error, and the first may be its cause.
  std::vector<std::string> notes;
  if (!source.warnings().empty())
    notes.push_back(fmt::format("line {}: {}", source.warnings()[0].place->line, source.warnings()[0].message));
  if (missing.size() > 1) notes.push_back(fmt::format("those of {} miss 1 too", others));
  source.fail(place,
              fmt::format("the weights of '{}' sum to {}, not 1{}", name, sum,
                          rules.empty() ? ", so not even --normalise can rescale them" : "; --normalise rescales them"),
              std::move(notes));
}

void warn_of_undefined(const Grammar& grammar, const Source& source) {
  constexpr std::size_t most_candidates = 2000;  // each is compared with each undefined name
  const Sort& names = grammar.nonterminals;
  std::vector<std::string> defined;
  for (Index i = 0; i < names.size() && defined.size() < most_candidates; ++i) {
    if (!grammar.definitions[i].rules.empty()) defined.push_back(names[i]);
  }

  for (Index i = 0; i < names.size(); ++i) {
    if (!grammar.definitions[i].rules.empty() || source.has_warned(names.offset(i))) continue;
    const std::string hint = suggestion(names[i], defined);
    source.warn(
        names.offset(i),
        fmt::format("the nonterminal '{}' has no rule, so a derivation that gets there never terminates{}", names[i],
                    hint.empty() && i != grammar.start ? "; a terminal needs quotation marks" : hint));
  }
}

// Rules that differ only in their terminals become one, so a lexicon adds nothing to the equations.
machines::Pushdown pushdown_of(const Grammar& grammar, const SharedSource& source) {
  machines::Pushdown result;
  result.language = "PCFG";
  result.source = source;
  result.states.intern("");
  result.symbols = grammar.nonterminals;
  result.start = grammar.start;

  for (Index left = 0; left < grammar.definitions.size(); ++left) {
    const auto& [rules, total, place] = grammar.definitions[left];
    if (rules.empty()) continue;
    result.heads.insert({0, left});
    result.symbols.with_rules.insert(left);
    result.rules.push_back({{{}, {0}}, place});

    auto& options = result.rules.back().choice.options;
    KeyTable words;
    for (const Grammar::Rule& rule : rules) {
      const auto word = grammar.right_sides[rule.right];
      const auto [index, is_new] = words.insert(word);
      if (is_new) options.push_back({{0}, {0, {word.begin(), word.end()}}});
      if (!word.empty()) options[index].coefficient.weight += rule.weight;
    }

    // The lexical rules are by far the most, and get what the others leave.
    Rational rest = 1;
    for (auto& option : options) rest -= option.coefficient.weight /= total;
    if (!rest.is_zero()) options[words.find(KeyTable::Key())].coefficient.weight = rest;
  }
  return result;
}

class GrammarModel : public machines::PushdownModel {
 public:
  GrammarModel(Grammar grammar, const SharedSource& source)
      : PushdownModel(pushdown_of(grammar, source)), grammar_(std::move(grammar)) {}

 private:
  Run run(const Labelling* labelling, Random& random, std::size_t max_steps) const override {
    std::call_once(has_cumulative_, [&] { accumulate(); });
    Run result;
    std::vector<Index> pending{grammar_.start};  // the leftmost is last

    for (std::size_t step = 0; step < max_steps && !pending.empty(); ++step) {
      const Index left = take_last(pending);
      if (labelling) result.trace.push_back({Role::inner, labelling->at(0, left)});
      const std::vector<double>& sums = cumulative_[left];
      if (sums.empty()) {
        result.end = Run::End::stuck;
        return result;
      }

      const double drawn = std::uniform_real_distribution<double>()(random);
      const auto rule = std::upper_bound(sums.begin(), sums.end() - 1, drawn) - sums.begin();
      const auto right = grammar_.right_sides[grammar_.definitions[left].rules[rule].right];
      pending.insert(pending.end(), right.rbegin(), right.rend());
      result.time += 1;
    }
    if (pending.empty()) result.end = Run::End::terminated;
    return result;
  }

  void accumulate() const {
    for (const Grammar::Definition& definition : grammar_.definitions) {
      std::vector<double>& sums = cumulative_.emplace_back();
      for (double sum = 0; const Grammar::Rule& rule : definition.rules)
        sums.push_back(sum += (rule.weight / definition.total).approximate());
    }
  }

  const Grammar grammar_;
  mutable std::once_flag has_cumulative_;
  mutable std::vector<std::vector<double>> cumulative_;  // the probabilities of the rules of each nonterminal
};

Language::Sign recognise(const Clue& clue) {
  return Language::proof_if(clue.starts_file && starts_grammar(clue.scanner.source(), clue.scanner.offset()));
}

std::unique_ptr<RecursiveModel> load(const SharedSource& source, const Settings& settings) {
  const Phase phase("parse");
  if (settings.free || !settings.values.empty())
    throw InputError(fmt::format("'{}' is a grammar, which has no parameters", source->name()));
  Grammar grammar = read_grammar(*source);
  check_totals(grammar, *source, settings.normalise);
  warn_of_undefined(grammar, *source);
  return std::make_unique<GrammarModel>(std::move(grammar), source);
}

}  // namespace
}  // namespace surely::pcfg

namespace surely {

extern const Language pcfg_language{"a grammar", "", {".pcfg"}, pcfg::recognise, pcfg::load};

}  // namespace surely
