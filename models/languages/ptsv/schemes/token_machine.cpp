// A scheme as a tree-stack machine, in the style of the geometry of interaction (Clairambault and Murawski, 2019).
//
// A node is one unfolding of a non-terminal, and has a child for each non-terminal in the body of its rule. A token
// marks the subterm in head position. It goes up when it meets a non-terminal and down when it meets a parameter, and
// its state is then a port of the type of the upper node. Affinity lets it cross each port at most once, which is the
// restriction. The memory holds the rule, the child that has the token, and the way that the token took wherever
// several lead to the same place: the occurrence of a shared parameter, and the branch of a choice.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "models/languages/ptsv/schemes/scheme.hpp"

namespace surely::ptsv {
namespace {

using Form = Scheme::Form;
using Op = Operation::Kind;

class SchemeMachine : public TokenMachine {
 public:
  explicit SchemeMachine(SharedScheme scheme)
      : scheme_(std::move(scheme)), types_(scheme_->types), terms_(scheme_->terms) {
    memories_.insert({no_index, 0});
    memories_.insert({no_index, 1});
    links_.resize(terms_.size());
    for (const Scheme::Rule& rule : scheme_->rules) link(rule);
  }

  Control start() override { return {port_state(0, 0), fresh, 0}; }
  Index symbol_of(Index direction) const override { return directions_[direction][0]; }
  bool applies_rule(Control at) const override { return at.memory == fresh && is_port(at.state); }

  std::vector<Transition> transitions(Control at) override {
    const Index port = states_[at.state][1];
    if (applies_rule(at)) return apply_rule(at.symbol, port);
    if (!is_port(at.state)) {
      const Token token{states_[at.state][0], port, true};
      return walk(token, unpack(states_[at.state][2]));
    }

    Recollection memory = unpack(at.memory);
    const Token token = memory.child == no_index ? from_below(port, memory) : Token{memory.child, port, false};
    memory.child = no_index;
    return walk(token, std::move(memory));
  }

  std::string state_name(Index state) const override {
    const KeyTable::Key key = states_[state];
    if (is_port(state)) return fmt::format("{}.{}", scheme_->nonterminals[key[0]], key[1] + 1);
    return "term " + place_of(key[0]);
  }
  std::string memory_name(Index memory) const override {
    if (memory <= finished) return memory == fresh ? "new" : "finished";
    const Recollection known = unpack(memory);
    if (known.child != no_index) return "call " + place_of(known.child);
    return "body " + place_of(scheme_->rules[known.rule].body);
  }
  std::string symbol_name(Index symbol) const override { return scheme_->nonterminals[symbol]; }

 private:
  static constexpr Index fresh = 0, finished = 1;

  // A memory, unpacked.
  struct Recollection {
    Index rule = 0, child = no_index;
    std::map<Index, Index> ways = {};  // from a choice or the first occurrence of a parameter, to the term taken
  };
  struct Token {
    Index term, port;  // a port of the term's type
    bool is_inward;
  };
  struct Link {
    Index offset = 0;        // of its ports, among those of its head, tuple or non-terminal
    Index first = no_index;  // of a parameter that repeats, its first occurrence
    Index direction = 0;     // of a non-terminal
  };
  struct RulePorts {
    std::vector<Index> offsets{0};  // of each, and of the body
    std::vector<Index> first_occurrences;
  };

  Index ports(Index term) const { return types_.ports(terms_[term].type); }
  Index port_state(Index nonterminal, Index port) { return states_.insert({nonterminal, port}).index; }
  bool is_port(Index state) const { return states_[state].size() == 2; }

  std::string place_of(Index term) const {
    const Place place = scheme_->source->place(terms_[term].place);
    return fmt::format("{}:{}", place.line, place.column);
  }

  void link(const Scheme::Rule& rule) {
    RulePorts& parameters = parameters_.emplace_back();
    for (const Type type : rule.parameters)
      parameters.offsets.push_back(parameters.offsets.back() + types_.ports(type));
    parameters.first_occurrences.resize(rule.parameters.size(), no_index);

    std::map<Index, Index> repeats;
    for (Index index = rule.first_term; index <= rule.body; ++index) {
      const Scheme::Subterm& term = terms_[index];
      if (term.form == Form::nonterminal) {
        links_[index].direction = directions_.insert({term.index, repeats[term.index]++}).index;
      } else if (term.form == Form::parameter) {
        Index& first = parameters.first_occurrences[term.index];
        if (first == no_index) first = index;
        if (first != index) links_[index].first = links_[first].first = first;
      } else if (term.form == Form::application || term.form == Form::tuple) {
        Index offset = 0;
        for (const Index part : slots(term)) links_[part].offset = std::exchange(offset, offset + ports(part));
      } else if (term.form == Form::projection) {
        const auto components = types_.components(terms_[term.parts[0]].type);
        for (const Type skipped : components.first(term.index)) links_[term.parts[0]].offset += types_.ports(skipped);
      }
    }
  }

  // The arguments of an application, or the components of a tuple.
  static std::span<const Index> slots(const Scheme::Subterm& term) {
    return std::span(term.parts).subspan(term.form == Form::application ? 1 : 0);
  }

  Token into_slot(const Scheme::Subterm& term, Index port) const {
    const auto all = slots(term);
    const Index part = *(std::ranges::upper_bound(all, port, {}, [&](Index slot) { return links_[slot].offset; }) - 1);
    return {part, port - links_[part].offset, true};
  }

  Index pack(const Recollection& memory) {
    std::vector<Index> key{memory.rule, memory.child};
    for (const auto& [fork, way] : memory.ways) key.insert(key.end(), {fork, way});
    return memories_.insert(key).index;
  }

  Recollection unpack(Index index) const {
    const KeyTable::Key key = memories_[index];
    ensure(index > finished, "a token enters only a node that it has not left for good");
    Recollection memory{key[0], key[1]};
    for (std::size_t i = 2; i < key.size(); i += 2) memory.ways[key[i]] = key[i + 1];
    return memory;
  }

  Transition stay(Coefficient coefficient, const Rational& steps, Index term, Index port, const Recollection& memory) {
    coefficient.steps = steps;
    return {std::move(coefficient), {Op::stay, states_.insert({term, port, pack(memory)}).index}};
  }

  std::vector<Transition> apply_rule(Index nonterminal, Index port) {
    const Choice<Index>& choice = scheme_->alternatives[nonterminal];
    std::vector<Transition> result;
    for (const auto& [coefficient, rule] : choice.options) {
      result.push_back(
          stay(coefficient, 1, scheme_->rules[rule].body, port - parameters_[rule].offsets.back(), {rule}));
    }
    if (!choice.lost.weight.is_zero()) result.push_back({choice.lost, {Op::lose}});
    return result;
  }

  Token from_below(Index port, const Recollection& memory) const {
    const auto& [offsets, first_occurrences] = parameters_[memory.rule];
    const auto parameter = static_cast<std::size_t>(std::ranges::upper_bound(offsets, port) - offsets.begin() - 1);
    if (parameter == first_occurrences.size()) return {scheme_->rules[memory.rule].body, port - offsets.back(), true};
    const Index first = first_occurrences[parameter];
    return {links_[first].first == no_index ? first : memory.ways.at(first), port - offsets[parameter], false};
  }

  Operation down(Index port, const Recollection& memory) {
    const Index nonterminal = scheme_->rules[memory.rule].nonterminal;
    const bool is_last = types_.is_dead_end(scheme_->declared[nonterminal], port);
    return {.kind = Op::down,
            .state = port_state(nonterminal, port),
            .memory = is_last ? finished : pack(memory),
            .is_last = is_last};
  }

  // Follows the token until it leaves the node or meets a choice.
  std::vector<Transition> walk(Token token, Recollection memory) {
    Coefficient cost;
    while (true) {
      const Scheme::Subterm& term = terms_[token.term];
      if (!token.is_inward && term.parent == no_index) {
        return {{cost, down(parameters_[memory.rule].offsets.back() + token.port, memory)}};
      }
      if (token.is_inward && term.parts.empty()) return {{cost, leave_by(token, memory)}};

      const bool is_evaluated = token.is_inward && types_.is_entrance(term.type, token.port);
      if (is_evaluated && term.form == Form::choice) return choose(token, memory, cost.steps + 1);
      if (is_evaluated && term.form == Form::projection) cost.steps += 1;
      token = token.is_inward ? inward(token, memory) : outward(token);
    }
  }

  Operation leave_by(Token token, Recollection& memory) {
    const Scheme::Subterm& leaf = terms_[token.term];
    if (leaf.form == Form::top || leaf.form == Form::omega) return {leaf.form == Form::top ? Op::terminate : Op::lose};
    const Link& link = links_[token.term];
    if (leaf.form == Form::nonterminal) {
      memory.child = token.term;
      return {Op::up, port_state(leaf.index, token.port), pack(memory), link.direction};
    }
    if (link.first != no_index) memory.ways[link.first] = token.term;
    return down(parameters_[memory.rule].offsets[leaf.index] + token.port, memory);
  }

  std::vector<Transition> choose(Token token, Recollection& memory, const Rational& steps) {
    const Scheme::Subterm& term = terms_[token.term];
    std::vector<Transition> result;
    for (const auto& [coefficient, branch] : scheme_->choices[term.index].options) {
      if (types_.order(term.type) > 0) memory.ways[token.term] = branch;
      result.push_back(stay(coefficient, steps, branch, token.port, memory));
    }
    return result;
  }

  Token inward(Token token, const Recollection& memory) const {
    const Scheme::Subterm& term = terms_[token.term];
    if (term.form == Form::tuple) return into_slot(term, token.port);
    if (term.form == Form::choice) return {memory.ways.at(token.term), token.port, true};
    const Index part = term.parts[0];
    const Index offset = term.form == Form::projection ? links_[part].offset : ports(part) - ports(token.term);
    return {part, offset + token.port, true};
  }

  Token outward(Token token) const {
    const Index above = terms_[token.term].parent, offset = links_[token.term].offset;
    const Scheme::Subterm& parent = terms_[above];
    if (parent.form == Form::projection) return {above, token.port - offset, false};
    if (parent.form != Form::application) return {above, token.port + offset, false};
    if (token.term != parent.parts[0]) return {parent.parts[0], token.port + offset, true};
    const Index argument_ports = ports(token.term) - ports(above);
    return token.port < argument_ports ? into_slot(parent, token.port)
                                       : Token{above, token.port - argument_ports, false};
  }

  SharedScheme scheme_;
  const Types& types_;
  const std::vector<Scheme::Subterm>& terms_;
  std::vector<Link> links_;            // of each term
  std::vector<RulePorts> parameters_;  // of each rule
  KeyTable directions_;                // a non-terminal, and how often it came before in its rule
  KeyTable states_;                    // a non-terminal and a port; or a term, a port and the memory to be written
  KeyTable memories_;
};

}  // namespace

std::shared_ptr<TokenMachine> machine_of(SharedScheme scheme) {
  return std::make_shared<SchemeMachine>(std::move(scheme));
}

}  // namespace surely::ptsv
