// What every recursive model offers, whatever its language. A new language implements this and nothing else.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <random>

#include "algebra/number.hpp"
#include "models/forms/chains/unfolding.hpp"
#include "models/text/source.hpp"

namespace surely {

// An atomic proposition as a formula or an automaton spells it, without quotes. The model gives it its meaning.
struct Atom {
  std::string text;
  SharedSource source;
  Offset offset = 0, end = 0;  // of the text
  bool is_own = false;         // it is quoted, so it means the model's name and not the built-in atom of that name

  bool is_expression() const { return text.find_first_of("[<=>") != std::string::npos; }
};

// What a name may stand for in a property of some model.
struct Meanings {
  bool is_own = false;       // a function, a state or anything else that the file names
  bool is_built_in = false;  // an atom that every model of the language has, such as `done`
};

// A deterministic automaton over valuations, whose states may be made on demand. It is complete.
class Monitor {
 public:
  struct Step {
    Index state;
    Marks marks;
  };

  virtual ~Monitor() = default;
  virtual Index initial() = 0;
  virtual Step step(Index state, Valuation atoms) = 0;
  virtual bool accepts(const Marks& recurring) const = 0;  // given the marks that a run sees infinitely often
};

class Parameters;

// A certificate names variables by their numbers, so a translation keeps the numbering of every version of the format.
using Version = Index;
constexpr Version latest_version = 3;

// What the user fixes from outside the file.
struct Settings {
  std::map<std::string, Rational> values;  // a name that the model lacks is an InputError
  std::shared_ptr<Parameters> free = {};   // with these, coefficients have symbols, and only `termination` may be asked
  Version version = latest_version;
  bool normalise = false;  // only for a grammar: the weights of each nonterminal are divided by their sum
};

// What the file itself asks.
struct Header {
  enum class Query { termination, qualitative, quantitative } query = Query::termination;
  std::optional<Threshold> threshold = {};
  std::optional<Offset> formula = {};  // where it starts in the model's source; a ';' ends it
  std::string expression = {};         // if it asks for a posterior
};

struct Run {
  enum class End { terminated, rejected, stuck, cut_short } end = End::cut_short;
  double time = 0;
  std::vector<Letter> trace;  // only if atoms were given. After the end it has the letter that repeats for ever.
};

using Random = std::mt19937_64;
using Simulator = std::function<Run(Random& random, std::size_t max_steps)>;

class RecursiveModel {
 public:
  virtual ~RecursiveModel() = default;

  Version version = latest_version;  // that of the settings; every translation of this model follows it

  virtual std::string language() const = 0;  // such as "MiniProb" or "pPDA"
  virtual Header header() const { return {}; }
  virtual Meanings meanings(const std::string& /*name*/) const { return {}; }

  // The runs that return from the start position are those that terminate.
  virtual Equations termination() const = 0;

  // The same, with the whole distribution of the time. `termination` need only keep its mean.
  virtual Equations timed_termination() const { return termination(); }

  // The same, with an outcome for each value that the expression has on return.
  virtual Equations posterior(const SharedSource& /*expression*/) const {
    throw InputError("a posterior needs a MiniProb or pGCL program, and this model is a " + language());
  }

  // Only where the data are unbounded. It then serves `termination` and `posterior`.
  virtual const Unfolder* unfolder() const { return nullptr; }

  // The endless chain whose letters evaluate these atoms; nothing for a model beyond pushdown automata.
  virtual std::optional<Chain> observed(const std::vector<Atom>& /*atoms*/) const { return {}; }
  virtual bool has_frames() const { return false; }  // its letters open and close frames, as POTL and CaRet need

  // Only for a model without a chain: its endless product with a monitor. The start has no parts, no position leaks,
  // and each coefficient carries the marks of its move.
  virtual Equations product(const std::vector<Atom>& /*atoms*/, Monitor& /*monitor*/) const {
    throw std::logic_error("a model with a chain is multiplied through it");
  }

  // The text of an rPTSA with the same termination probability and times, for a pushdown automaton or a scheme.
  virtual std::optional<std::string> tree_stack() const { return {}; }

  // Runs the model by its operational semantics, sharing nothing with the translations. The model must outlive it.
  virtual Simulator simulator(const std::vector<Atom>& atoms) const = 0;
};

}  // namespace surely
