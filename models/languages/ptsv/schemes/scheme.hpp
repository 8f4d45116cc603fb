// Probabilistic affine additive higher-order recursion schemes, typed and checked.
#pragma once

#include "models/languages/common/machines/machine.hpp"
#include "models/languages/ptsv/reader.hpp"
#include "models/languages/ptsv/schemes/types.hpp"

namespace surely::ptsv {

struct Scheme {
  enum class Form { parameter, nonterminal, top, omega, application, tuple, projection, choice };

  // Each term has one parent, and comes before it.
  struct Subterm {
    Form form = Form::top;
    Type type = Types::o;
    Offset place = 0;
    Index index = 0;                // of the parameter, the non-terminal, the component or the choice
    std::vector<Index> parts = {};  // a head and its arguments; components; what is projected; two branches
    Index parent = no_index;
  };
  struct Rule {
    Index nonterminal = 0;
    std::vector<Type> parameters;
    Index first_term = 0, body = 0;  // the rule's terms are these and those between
  };

  SharedSource source;
  Types types;
  Names nonterminals{"non-terminal"};  // the first is the start symbol
  std::vector<Type> declared;
  std::vector<Choice<Index>> alternatives;  // of each non-terminal, among the rules
  std::vector<Rule> rules;
  std::vector<Subterm> terms;
  std::vector<Choice<Index>> choices;  // among terms
};

using SharedScheme = std::shared_ptr<const Scheme>;

Scheme read_scheme(Reader& reader);
std::unique_ptr<RecursiveModel> model_of(Scheme scheme);

// Its symbols are the non-terminals, and a rule is applied exactly where `applies_rule` holds.
class TokenMachine : public Machine {
 public:
  virtual bool applies_rule(Control control) const = 0;
};

std::shared_ptr<TokenMachine> machine_of(SharedScheme scheme);

}  // namespace surely::ptsv
