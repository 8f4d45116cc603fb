#include "models/languages/ppd/abstraction.hpp"

#include <fmt/core.h>

#include <map>

#include "models/languages/ppd/symbolic_round.hpp"
#include "support/errors.hpp"
#include "support/idioms.hpp"

namespace surely::delays {
namespace {

// One try, with fixed cut points and wide variables.
class Abstractor {
 public:
  // This ends the try, and so does LimitReached.
  struct NeedsWidening {
    Index variable;
  };

  Abstractor(RoundSetting& setting, const std::vector<bool>& is_wide)
      : setting_(setting), program_(setting.program), is_wide_(is_wide), seen_(is_wide.size()) {
    for (Index variable = 0; variable < is_wide.size(); ++variable) {
      if (!is_wide[variable]) continue;
      wide_.push_back(variable);
      result_.variables.push_back(program_.variables[variable]);
    }
    if (wide_.size() > most_wide) throw LimitReached("too many variables are unbounded");
    setting.first_unknown = static_cast<Index>(wide_.size());
    if (setting.query) result_.outcomes.emplace();
  }

  Abstraction run() {
    add_cases(0, 0, mapped(program_.initial, [](const Integer& value) { return AffineForm{value}; }));
    for (Index location = 1; location <= keys_.size(); ++location) {
      const auto [instruction, narrow] = keys_[location - 1];
      auto values = mapped(narrow, [](const Integer& value) { return AffineForm{value}; });
      for (Index index = 0; index < wide_.size(); ++index)
        if (setting_.relevance.matters(instruction, wide_[index])) values[wide_[index]] = AffineForm::variable(index);
      add_cases(location, instruction, values);
    }

    result_.locations = {"the start"};
    for (const Key& key : keys_) result_.locations.push_back(description_of(key));

    const auto locate = [wide = wide_, locations = locations_](Index instruction, Values values) {
      AffineState state;
      for (const Index variable : wide) state.values.push_back(std::exchange(values[variable], 0));
      const auto found = locations.find({instruction, std::move(values)});
      if (found == locations.end()) return std::optional<AffineState>();
      state.location = found->second;
      return std::optional(std::move(state));
    };
    return {std::make_shared<const AffineProgram>(std::move(result_)), locate};
  }

 private:
  using Key = std::pair<Index, Values>;  // an instruction, and the values with 0 for the wide ones

  static constexpr std::size_t most_wide = 24, most_values = 64, most_locations = 128, most_cases_of_one = 256,
                               most_outcomes = 20'000, most_unknowns = 64;

  void add_cases(Index source, Index instruction, const std::vector<AffineForm>& values) {
    std::size_t count = 0;
    for_each_case(setting_, instruction, values, source == 0, [&](RoundCase each) {
      outcomes_ += each.outcomes.size();
      if (++count > most_cases_of_one || outcomes_ > most_outcomes || each.unknowns > most_unknowns)
        throw LimitReached("the program has too many cases");
      for (AffineOutcome& outcome : each.outcomes) {
        const std::vector<AffineForm> all = std::exchange(outcome.update, {});
        if (outcome.goes_on()) {
          outcome.target = location_of(outcome.target, all);
          outcome.update = mapped(wide_, [&](Index variable) { return all[variable]; });
        } else if (!all.empty() && result_.outcomes) {
          result_.outcomes->insert(all[0].constant.floor());
          if (!all[0].is_constant() || !all[0].is_integral()) result_.outcomes.reset();
        }
      }
      result_.unknowns = std::max(result_.unknowns, each.unknowns);
      result_.cases.push_back({source, std::move(each.guard), std::move(each.outcomes), each.branches});
    });
  }

  Index location_of(Index instruction, const std::vector<AffineForm>& values) {
    Key key{instruction, Values(values.size())};
    for (Index variable = 0; variable < values.size(); ++variable) {
      if (is_wide_[variable]) continue;
      seen_[variable].insert(key.second[variable] = values[variable].constant.floor());
      if (!values[variable].is_constant() || seen_[variable].size() > most_values) throw NeedsWidening{variable};
    }

    return memoised(locations_, key, [&] {
      if (keys_.size() == most_locations) {
        const auto most = std::ranges::max_element(seen_, {}, [](const auto& seen) { return seen.size(); });
        if (most == seen_.end() || most->size() < 2) throw LimitReached("the program has too many loops");
        throw NeedsWidening{static_cast<Index>(most - seen_.begin())};
      }
      keys_.push_back(key);
      return static_cast<Index>(keys_.size());
    });
  }

  // It names the variables that tell the locations of one instruction apart.
  std::string description_of(const Key& key) const {
    std::string text = fmt::format("line {}", program_.source->place(program_.code[key.first].offset).line);
    for (Index variable = 0; variable < is_wide_.size(); ++variable)
      if (std::ranges::any_of(keys_, [&](const Key& other) {
            return other.first == key.first && other.second[variable] != key.second[variable];
          }))
        text += fmt::format(", {} = {}", program_.variables[variable], key.second[variable].str());
    return text;
  }

  RoundSetting& setting_;
  const Program& program_;
  const std::vector<bool>& is_wide_;
  std::vector<Index> wide_;
  std::vector<std::set<Integer>> seen_;  // the values of each variable at the locations
  std::map<Key, Index> locations_;
  std::vector<Key> keys_;  // of the locations after the start
  std::size_t outcomes_ = 0;
  AffineProgram result_;
};

std::optional<Abstraction> abstraction_with(RoundSetting setting, std::vector<bool> is_wide) {
  for (Index variable = 0; variable < is_wide.size(); ++variable) {
    bool matters = false;
    for (Index position = 0; is_wide[variable] && position < setting.cuts.size(); ++position)
      matters |= setting.cuts[position] && setting.relevance.matters(position, variable);
    is_wide[variable] = matters;
  }

  for (;;) {
    try {
      return Abstractor(setting, is_wide).run();
    } catch (const Abstractor::NeedsWidening& need) {
      is_wide[need.variable] = true;
    } catch (const LimitReached&) {
      return {};
    }
  }
}

}  // namespace

std::optional<Abstraction> abstraction_of(const Program& program, const Relevance& relevance,
                                          const std::vector<bool>& is_wide, const Expression* query) {
  using Kind = Instruction::Kind;
  if (program.has(Kind::call) || !program.parameters.empty()) return {};
  RoundSetting setting{program, relevance, query, program.loop_heads(), 0, 1'000'000};
  if (auto found = abstraction_with(setting, is_wide)) return found;

  // Paths and cases multiply along a long body. Cutting it wherever it branches makes them add up.
  for (Index position = 0; position < program.code.size(); ++position) {
    const Instruction& instruction = program.code[position];
    if (instruction.draws() || instruction.kind == Kind::test || instruction.kind == Kind::choose)
      setting.cuts[position] = true;
  }
  return abstraction_with(setting, is_wide);
}

}  // namespace surely::delays
