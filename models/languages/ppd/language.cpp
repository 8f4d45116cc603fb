// pGCL as a recursive model. Its waits count only for deadlines, which read the program itself.
#include <fmt/core.h>

#include <algorithm>

#include "models/languages/common/language.hpp"
#include "models/languages/ppd/planning.hpp"
#include "models/languages/ppd/simulator.hpp"

namespace surely {
namespace delays {
namespace {

class Pgcl : public RecursiveModel, Unfolder {
 public:
  explicit Pgcl(Program program) : program_(std::make_shared<const Program>(std::move(program))) {}

  std::string language() const override { return "pGCL"; }
  Header header() const override { return {.expression = program_->query}; }
  const Unfolder* unfolder() const override { return this; }

  Meanings meanings(const std::string& name) const override {
    const auto found = std::ranges::find(program_->variables, name);
    return {found != program_->variables.end(), name == "done" || name == "rejected"};
  }

  Equations termination() const override {
    return equations_of(required(plan_for(Interest{.costs = true}), "equations"));
  }

  std::optional<Chain> observed(const std::vector<Atom>& atoms) const override {
    Plan plan = plan_for(Interest{guards_of(atoms)});
    plan.at_end = end_labels(atoms);
    return *required(std::move(plan), "a temporal property").chain;
  }

  Simulator simulator(const std::vector<Atom>& atoms) const override {
    const Labeller label = [program = program_, guards = guards_of(atoms), at_end = end_labels(atoms)](
                               const Values& values, Run::End end) {
      Valuation holding = 0;
      for (std::size_t i = 0; i < guards.size(); ++i)
        holding |= Valuation{Evaluator(*program).value(guards[i], values) != 0} << i;
      return end == Run::End::cut_short ? holding : at_end(holding, end == Run::End::rejected);
    };
    return [program = program_, label = atoms.empty() ? Labeller() : label](Random& random, std::size_t max_steps) {
      return run_once(*program, random(), max_steps, label);
    };
  }

 private:
  std::optional<Unfolding> whole(const Aim& aim, std::size_t work, std::size_t tried) const override {
    return whole_unfolding(plan_for(aim), aim.expression ? aim.outcomes : 0, work, tried);
  }

  Unfolding truncated(const Aim& aim, std::size_t reach) const override {
    return truncated_unfolding(plan_for(aim), aim.expression ? aim.outcomes : 0, reach);
  }

  Plan plan_for(Interest interest) const {
    auto relevance = std::make_shared<const Relevance>(*program_, interest);
    return {program_, std::move(interest), std::move(relevance)};
  }

  Plan plan_for(const Aim& aim) const {
    if (!aim.expression) return plan_for(Interest{.costs = true});
    refuse_choices("a posterior");
    return plan_for(Interest{.at_end = parse_query(*program_, aim.expression)});
  }

  void refuse_choices(std::string_view what) const {
    const auto choice = std::ranges::find(program_->code, Instruction::Kind::choose, &Instruction::kind);
    if (choice == program_->code.end()) return;
    program_->source->fail(choice->offset, fmt::format("for {}, a program must not have the choice '[]'", what),
                           {"`surely termination` and `surely deadline` answer for the worst scheduler"});
  }

  Unfolding required(Plan plan, std::string_view what) const {
    refuse_choices(what);
    if (std::optional<Unfolding> found = whole_unfolding(std::move(plan), 0, max_work)) return std::move(*found);
    throw LimitReached(
        fmt::format("for {}, a program must have finitely many states or one counter, and this one "
                    "shows neither within the limit of work",
                    what));
  }

  // A built-in atom has the guard 0.
  std::vector<Expression> guards_of(const std::vector<Atom>& atoms) const {
    return mapped(atoms, [&](const Atom& atom) {
      const Meanings meaning = meanings(atom.text);
      if (meaning.is_built_in && !meaning.is_own) return Expression{{{Expression::Op::literal}}};
      return parse_query(*program_, atom.source, atom.offset, atom.end);
    });
  }

  std::function<Valuation(Valuation, bool)> end_labels(const std::vector<Atom>& atoms) const {
    Valuation done = 0, rejected = 0;
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      if (atoms[i].is_own && meanings(atoms[i].text).is_own) continue;
      done |= Valuation{atoms[i].text == "done"} << i;
      rejected |= Valuation{atoms[i].text == "rejected"} << i;
    }
    return [=](Valuation holding, bool is_rejected) { return holding | done | (is_rejected ? rejected : 0); };
  }

  std::shared_ptr<const Program> program_;
};

Language::Sign recognise(const Clue& clue) {
  const std::string_view name = clue.name;
  if (clue.scanner.at(":=") || clue.scanner.at("@") || (clue.scanner.at("}") && clue.after.at("[")))
    return Language::Sign::proof;

  // MiniProb may define a function of one of these names, but then its brackets are empty or hold a type.
  if (clue.starts_statement && (name == "tick" || name == "loop") && clue.after.at("(")) {
    Scanner after = clue.after;
    after.expect("(");
    const bool is_call = after.at_number() || (after.at_name() && (after.skip_token(), after.at(")")));
    return Language::proof_if(is_call);
  }
  const bool declares = name == "int" || name == "nat" || name == "proc" || name == "rparam" || name == "const";
  if (clue.starts_statement && declares && clue.after.at_name()) return Language::Sign::proof;

  // These two words may also name something in MiniProb.
  return name == "skip" || name == "halt" ? Language::Sign::hint : Language::Sign::none;
}

std::unique_ptr<RecursiveModel> load(const SharedSource& source, const surely::Settings& settings) {
  if (settings.free) throw InputError("for a pGCL program, `regions` needs --bound, and asks about a deadline");
  Program program = parse_program(source, settings.values);
  program.require_no_parameters();
  return std::make_unique<Pgcl>(std::move(program));
}

}  // namespace
}  // namespace delays

extern const Language ppd_language{"a pGCL program", "", {".ppd", ".pgcl"}, delays::recognise, delays::load};

}  // namespace surely
