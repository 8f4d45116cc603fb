// The part of the parser that reads parameters, constants and variables, and applies the settings. Private to it.
#pragma once

#include <algorithm>

#include "models/languages/common/weights.hpp"
#include "models/languages/ppd/code_writer.hpp"
#include "models/languages/ppd/evaluator.hpp"

namespace surely::delays {

class DeclarationParser : protected CodeWriter {
 public:
  DeclarationParser(const SharedSource& source, const Settings& settings) : CodeWriter(source), settings_(settings) {}

 protected:
  bool in_procedure() const { return current_ != no_index; }

  bool at_declaration() {
    return in_.looks_ahead([&] {
      return accept_opening(in_, {"param", "rparam", "const", "int", "nat", "bool", "real", "default"});
    });
  }

  void declaration() {
    const Offset offset = in_.offset();
    const std::string word = in_.name("a declaration");
    if (word == "real") in_.fail(offset, "variables hold integers; 'real' is not offered");
    if (in_procedure() && word != "int" && word != "nat" && word != "bool")
      in_.fail(offset, fmt::format("'{}' must stand at the top of the file", word));

    if (word == "default") {
      in_.expect("rate");
      if (default_rate_) in_.fail(offset, "the default rate is declared twice");
      default_rate_ = rate_value();
    } else {
      do {
        word.ends_with("param") ? parameter(word == "param") : word == "const" ? constant() : variable(word);
      } while (in_.accept(","));
    }
    in_.accept(";");
  }

  std::string new_name(std::string_view what) {
    const Offset offset = in_.offset();
    std::string name = in_.name(what);
    if (is_keyword(name)) in_.fail(offset, fmt::format("'{}' is a keyword, so it cannot be declared", name));
    if (expressions_.is_declared(name, in_procedure())) in_.fail(offset, fmt::format("'{}' is declared twice", name));
    settable_.push_back(name);
    return name;
  }

  void parameter(bool has_range) {
    const Offset offset = in_.offset();
    const std::string name = new_name("the parameter's name");
    if (has_range) in_.expect("in");
    const Offset range = has_range ? in_.offset() : offset;
    const Parameter declared{has_range ? read_range(in_, name, [&] { return expressions_.constant("a range"); })
                                       : ParameterRange{name, 0, 1, true, true},
                             offset};

    const auto setting = settings_.find(name);
    if (setting == settings_.end()) return expressions_.declare_parameter(declared);
    if (has_range && !declared.admits(setting->second))
      in_.fail(range, fmt::format("{} = {} is outside its range {}", name, setting->second.str(), declared.interval()));
    program_.constants.insert(*setting);
  }

  void constant() {
    const std::string name = new_name("the constant's name");
    if (!in_.accept("=")) in_.expect(":=");
    const Rational value = expressions_.constant("a constant");
    program_.constants[name] = settings_.contains(name) ? settings_.at(name) : value;
  }

  Type type(std::string_view word) {
    Type result = word == "bool" ? Type{0, 1} : word == "nat" ? Type{0} : Type{};
    const Offset offset = in_.offset();
    if (!in_.accept("[")) return result;

    result.least = std::max(result.least, std::optional(expressions_.constant("a range").ceil()));
    in_.expect(",");
    if (!in_.accept("inf")) result.greatest = expressions_.constant("a range").floor();
    in_.expect("]");
    if (result.greatest && result.greatest < result.least) in_.fail(offset, "this range is empty");
    return result;
  }

  void variable(std::string_view word) {
    const Offset offset = in_.offset();
    const std::string name = new_name("the variable's name");
    const Type declared = type(word);
    const Index index =
        in_procedure() ? expressions_.declare_local(name, declared) : expressions_.assigned_variable(name, offset);
    if (!in_procedure()) program_.types[index] = declared;

    // Without a value it starts at 0, or as near to that as its range allows.
    const Integer start = declared.least > 0 ? *declared.least : std::min(declared.greatest.value_or(0), Integer(0));
    program_.initial[index] = start;
    Expression value = literal(start);
    if (in_procedure()) store(index, value, offset);
    if (in_.accept("=") || in_.accept(":=")) {
      value = expressions_.integer("a declaration");
      if (in_procedure()) store(index, value, offset);
    }
    if (in_procedure()) return;

    if (const auto setting = settings_.find(name); setting != settings_.end()) {
      if (!setting->second.is_integer())
        in_.fail(offset, fmt::format("'{}' is an integer, so it cannot be set to {}", name, setting->second.str()));
      value = literal(setting->second);
    }
    program_.initial[index] = Evaluator(program_).value(expressions_.stored_in(index, value, offset), program_.initial);
  }

  void check_settings() const {
    for (const auto& [name, value] : settings_) {
      if (std::ranges::find(settable_, name) != settable_.end()) continue;
      throw InputError(fmt::format("--set names '{}', which {} does not declare{}", name, in_.source().name(),
                                   suggestion(name, settable_)));
    }
  }

  Index current_ = no_index;  // the procedure that is being read

 private:
  const Settings& settings_;
  std::vector<std::string> settable_;
};

}  // namespace surely::delays
