// The Hanoi Omega-Automata format (Babiak and others, 2015).
#include <fmt/core.h>

#include <map>
#include <set>

#include "models/logic/automata/omega.hpp"
#include "models/text/encoding.hpp"
#include "models/text/expressions.hpp"

namespace surely {
namespace {

const std::vector<Notation<Operator>> label_operators{{{"|"}, Fixity::left, 1, Operator::disjunction},
                                                      {{"&"}, Fixity::left, 2, Operator::conjunction},
                                                      {{"!"}, Fixity::prefix, 3, Operator::negation}};
const std::vector<Notation<Operator>> acceptance_operators(label_operators.begin(), label_operators.end() - 1);

// A label or an acceptance condition. They differ in their variables.
struct ConditionReader : ExpressionReader<Operator, Index> {
  ConditionReader(Scanner& in, const Table& table, Conditions& conditions, std::function<Index()> read_variable)
      : ExpressionReader(in, table), into(conditions), variable(std::move(read_variable)) {}

  Index operand() override {
    return in_.accept("t") ? into.constant(true) : in_.accept("f") ? into.constant(false) : variable();
  }

  Index apply(const Use& use, Operands operands) override {
    return into.make(use.op, operands[0], operands.size() > 1 ? operands[1] : no_index);
  }

  Conditions& into;
  std::function<Index()> variable;
};

struct Numeral {
  Index number = 0;
  Offset offset = 0;
};

class HoaParser {
 public:
  HoaParser(const SharedSource& source, const RecursiveModel* model)
      : in_(*source, {.line_comments = {}, .name_starts = "_@", .name_continues = "-.", .comments_nest = true}),
        model_(model) {
    result_.source = source;
  }

  OmegaAutomaton parse() {
    in_.expect("HOA");
    in_.expect(":");
    if (!in_.accept("v1") && !in_.accept("v1.1")) in_.expected("the version 'v1'");
    while (!marker_length("--BODY--")) header_item();
    if (!headers_.contains("Acceptance")) in_.fail("the header has no 'Acceptance:' line");
    finish_header();

    in_.advance(marker_length("--BODY--"));
    while (!marker_length("--END--")) state();
    in_.advance(marker_length("--END--"));
    if (in_.at("HOA")) in_.fail("a second automaton starts here, but a property is one automaton");
    if (!in_.at_end()) in_.expected("nothing after '--END--'");
    return std::move(result_);
  }

 private:
  // A marker may touch the word after it, though a name may hold dashes.
  std::size_t marker_length(std::string_view marker) const {
    if (spelled_length(in_.rest(), "--ABORT--")) in_.fail("the tool that wrote this automaton gave up here");
    return spelled_length(in_.rest(), marker);
  }

  Numeral integer(std::string_view what) {
    const std::string_view digits = in_.rest().substr(0, in_.rest().find_first_not_of("0123456789"));
    if (digits.empty()) in_.expected(what);
    if (digits.size() > 9) in_.fail("this number has more than the limit of 9 digits");
    const Numeral result{static_cast<Index>(std::stoul(std::string(digits))), in_.offset()};
    in_.advance(digits.size());
    return result;
  }

  Index below(const Numeral& numeral, std::size_t count, std::string_view what, std::string_view header) const {
    if (numeral.number < count) return numeral.number;
    in_.fail(numeral.offset, fmt::format("there is no {} {}: '{}:' declares {}", what, numeral.number, header, count));
  }

  void header_item() {
    const Offset at = in_.offset();
    const std::string name = in_.name("a header line or '--BODY--'");
    in_.expect(":");
    const bool is_single = name == "States" || name == "AP" || name == "Acceptance";
    if (is_single && !headers_.insert(name).second) in_.fail(at, fmt::format("'{}:' is given twice", name));

    if (name == "States") {
      state_count_ = integer("the number of states").number;
    } else if (name == "Start") {
      starts_.push_back(target());
    } else if (name == "AP") {
      propositions();
    } else if (name == "Alias") {
      alias();
    } else if (name == "Acceptance") {
      set_count_ = integer("the number of acceptance sets").number;
      result_.accepted =
          ConditionReader(in_, acceptance_operators, result_.acceptance, [&] { return recurrence(); }).read();
    } else if (name == "State") {
      in_.fail(at, "expected '--BODY--' before the first state");
    } else if (name[0] >= 'A' && name[0] <= 'Z') {
      in_.fail(at, fmt::format("the header '{}:' is unknown, and may change the automaton's meaning{}", name,
                               suggestion(name, {"States", "Start", "AP", "Alias", "Acceptance"})));
    } else {
      skip_values();
    }
  }

  void skip_values() {
    const auto at_header = [&] { return in_.looks_ahead([&] { return in_.skip_token(), in_.at(":"); }); };
    while (in_.at("\"") || in_.at("!") || in_.at_number() || (in_.at_name() && !at_header()))
      in_.at_number() ? static_cast<void>(in_.number()) : in_.skip_token();
  }

  void propositions() {
    const Numeral count = integer("the number of atomic propositions");
    while (in_.at("\"")) {
      const Offset at = in_.offset();
      const std::size_t earlier = result_.atoms.size();
      if (intern_atom(result_.atoms, quoted_atom(result_.source, in_.quoted(), model_)) < earlier) {
        in_.fail(at, "this atomic proposition is listed twice");
      }
    }
    if (count.number == result_.atoms.size()) return;
    in_.fail(count.offset,
             fmt::format("'AP:' announces {} atomic propositions, but lists {}", count.number, result_.atoms.size()));
  }

  void alias() {
    if (!in_.peek_name().starts_with('@')) in_.expected("an alias such as '@a'");
    if (aliases_.contains(std::string(in_.peek_name()))) in_.fail("this alias is defined twice");
    std::string name = in_.name("an alias");
    const Index meaning = read_guard();
    aliases_.emplace(std::move(name), meaning);
  }

  // Header lines come in any order, so their numbers are checked only now.
  void finish_header() {
    for (const Numeral& atom : early_atoms_) below(atom, result_.atoms.size(), "atomic proposition", "AP");
    for (const Numeral& start : starts_) result_.starts.push_back({state_of(start), start.offset});
    in_body_ = true;
  }

  Index read_guard() {
    return ConditionReader(in_, label_operators, result_.guards, [&] { return proposition(); }).read();
  }

  Index proposition() {
    if (!in_.peek_name().starts_with('@')) {
      const Numeral atom = integer("the number of an atomic proposition");
      if (!in_body_) early_atoms_.push_back(atom);
      if (in_body_) below(atom, result_.atoms.size(), "atomic proposition", "AP");
      return result_.guards.make(Operator::atom, atom.number);
    }
    const auto found = aliases_.find(std::string(in_.peek_name()));
    if (found == aliases_.end())
      in_.fail(fmt::format("the alias '{}' is not defined{}", in_.peek_name(),
                           suggestion(in_.peek_name(), keys_of(aliases_))));
    in_.name("an alias");
    return found->second;
  }

  // Each set, or complement of a set, that the condition mentions becomes a mark.
  Index recurrence() {
    const bool finitely = in_.accept("Fin");
    if (!finitely && !in_.accept("Inf")) in_.expected("'Inf', 'Fin', 't' or 'f'");
    in_.expect("(");
    const bool complemented = in_.accept("!");
    const Index mark = marks_.insert({acceptance_set(), complemented}).index;
    if (mark >= OmegaAutomaton::max_marks) {
      in_.fail(fmt::format("this condition uses more than the limit of {} sets", OmegaAutomaton::max_marks));
    }
    in_.expect(")");
    const Index recurs = result_.acceptance.make(Operator::atom, mark);
    return finitely ? result_.acceptance.make(Operator::negation, recurs) : recurs;
  }

  Index acceptance_set() { return below(integer("an acceptance set"), set_count_, "acceptance set", "Acceptance"); }

  Numeral target() {
    const Numeral state = integer("a state number");
    if (in_.at("&")) in_.fail("alternating automata are not supported");
    return state;
  }

  Index state_of(const Numeral& numeral) {
    const auto [index, is_new] = states_.insert({below(numeral, state_count_, "state", "States")});
    if (is_new) result_.transitions.emplace_back();
    return index;
  }

  std::optional<Index> label() {
    if (!in_.accept("[")) return {};
    const Index condition = read_guard();
    in_.expect("]");
    return condition;
  }

  std::set<Index> signature(std::set<Index> sets) {
    if (!in_.accept("{")) return sets;
    while (!in_.accept("}")) sets.insert(acceptance_set());
    return sets;
  }

  Marks marks_of(const std::set<Index>& sets) const {
    Marks marks;
    for (Index mark = 0; mark < marks_.size(); ++mark) marks[mark] = sets.contains(marks_[mark][0]) != marks_[mark][1];
    return marks;
  }

  void state() {
    if (!in_.accept("State")) in_.expected("'State:' or '--END--'");
    in_.expect(":");
    const std::optional<Index> state_guard = label();
    const Numeral numeral = integer("a state number");
    const Index from = state_of(numeral);
    if (!described_.insert({from}).is_new) in_.fail(numeral.offset, "this state is described twice");
    if (in_.at("\"")) in_.quoted();
    const std::set<Index> state_sets = signature({});

    std::vector<OmegaAutomaton::Transition> edges;
    while (in_.at("[") || in_.at_number()) {
      const Offset at = in_.offset();
      if (state_guard && in_.at("[")) in_.fail("a state with a label has no labels on its edges");
      const Index guard = label().value_or(state_guard.value_or(no_index));
      if (!edges.empty() && (guard == no_index) != (edges[0].guard == no_index)) {
        in_.fail(at, "either all the edges of a state have labels, or none has");
      }
      const Index to = state_of(target());
      edges.push_back({guard, to, marks_of(signature(state_sets)), at});
    }

    if (!edges.empty() && edges[0].guard == no_index) label_implicitly(edges, numeral.offset);
    result_.transitions[from] = std::move(edges);
  }

  // Bit i of an edge's number is the truth of proposition i.
  void label_implicitly(std::vector<OmegaAutomaton::Transition>& edges, Offset at) {
    const std::size_t atoms = result_.atoms.size();
    if (atoms >= 32 || edges.size() != std::size_t{1} << atoms) {
      in_.fail(at, fmt::format("without labels this state needs 2^{} edges, but it has {}", atoms, edges.size()));
    }
    Conditions& guards = result_.guards;
    for (std::size_t number = 0; number < edges.size(); ++number) {
      Index& guard = edges[number].guard = guards.constant(true);
      for (Index i = 0; i < atoms; ++i) {
        const Index atom = guards.make(Operator::atom, i);
        guard =
            guards.make(Operator::conjunction, guard, number >> i & 1 ? atom : guards.make(Operator::negation, atom));
      }
    }
  }

  Scanner in_;
  const RecursiveModel* model_;
  OmegaAutomaton result_;
  std::set<std::string> headers_;
  std::map<std::string, Index> aliases_;
  std::vector<Numeral> starts_, early_atoms_;
  KeyTable states_, described_;
  KeyTable marks_;  // a set, and whether it is complemented
  Index state_count_ = no_index, set_count_ = 0;
  bool in_body_ = false;
};

}  // namespace

OmegaAutomaton parse_hoa(const SharedSource& source, const RecursiveModel* model) {
  return HoaParser(source, model).parse();
}

}  // namespace surely
