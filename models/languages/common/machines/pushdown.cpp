// A pushdown automaton as a recursive chain. A node is a state with a word that is still to be popped: the empty word
// is an exit, one symbol is a step, and a longer word calls its first symbol. Words share their suffixes.

#include "models/languages/common/machines/pushdown.hpp"
#include "models/forms/chains/explorer.hpp"

namespace surely::machines {
namespace {

using SharedPushdown = std::shared_ptr<const Pushdown>;

// Two symbols of endless chains, which loop for ever.
constexpr Index done_symbol = no_index - 1, stuck_symbol = no_index - 2;
constexpr Index empty_word = no_index;

struct Nodes {
  SharedPushdown automaton;
  KeyTable words;  // a symbol and the word below it
  KeyTable nodes;  // a state and a word

  std::string describe(Node node) const {
    constexpr int most_symbols = 8;
    std::string text = automaton->states[nodes[node][0]];
    Index word = nodes[node][1];
    if (word == empty_word) return text.empty() ? "the end" : text;
    for (int count = 0; word != empty_word; word = words[word][1]) {
      const Index symbol = words[word][0];
      if (symbol >= stuck_symbol) return count > 0 ? text : symbol == done_symbol ? "done" : "stuck";
      if (++count > most_symbols) return text + " ...";
      text += (text.empty() ? "" : " ") + automaton->symbols[symbol];
    }
    return text;
  }
};

class PushdownExplorer : public Explorer {
 public:
  // With a labelling, the chain is endless.
  PushdownExplorer(const SharedPushdown& automaton, const Labelling* labelling)
      : automaton_(*automaton), labelling_(labelling) {
    table_->automaton = automaton;
  }

  Chain build() {
    chain.source = automaton_.source;
    chain.describe = [table = table_](Node node) { return table->describe(node); };
    return explore(node_of(0, push(automaton_.start, labelling_ ? push(done_symbol, empty_word) : empty_word)));
  }

 private:
  Index push(Index symbol, Index word) { return table_->words.insert({symbol, word}).index; }
  Node node_of(Index state, Index word) {
    const bool has_ended = word != empty_word && table_->words[word][0] >= stuck_symbol;
    return table_->nodes.insert({has_ended ? 0 : state, word}).index;
  }
  Word letter(Valuation atoms) { return chain.words.append(Words::empty, {Role::inner, atoms}); }

  NodeInfo expand(Node node, std::vector<Edge>& edges) override {
    const Index state = table_->nodes[node][0], word = table_->nodes[node][1];
    if (word == empty_word) return {.kind = NodeKind::exit};
    const Index symbol = table_->words[word][0];
    if (table_->words[word][1] != empty_word) {
      return {.kind = NodeKind::call, .entry = node_of(state, push(symbol, empty_word))};
    }
    if (symbol < stuck_symbol) return apply_rules(state, symbol, edges);
    edges.push_back({Coefficients::unit, node});
    return {.word = letter(symbol == done_symbol ? labelling_->done : labelling_->stuck)};
  }

  NodeInfo apply_rules(Index state, Index symbol, std::vector<Edge>& edges) {
    const auto& [choice, place] = automaton_.at(state, symbol);
    for (const auto& [coefficient, rewrite] : choice.options) {
      Index word = empty_word;
      for (std::size_t i = rewrite.word.size(); i-- > 0;) word = push(rewrite.word[i], word);
      edges.push_back({chain.coefficients.intern(coefficient), node_of(rewrite.state, word)});
    }

    // An endless chain loses nothing: it goes on to `stuck`.
    const bool loses = !choice.lost.weight.is_zero();
    if (!labelling_) return {.leaks = loses, .word = letter(0), .place = place};
    if (loses) edges.push_back({chain.coefficients.intern(choice.lost), node_of(0, push(stuck_symbol, empty_word))});
    return {.word = letter(labelling_->at(state, symbol)), .place = place};
  }

  Node resume(Node call, Node exit) override {
    return node_of(table_->nodes[exit][0], table_->words[table_->nodes[call][1]][1]);
  }

  const Pushdown& automaton_;
  const Labelling* labelling_;
  std::shared_ptr<Nodes> table_ = std::make_shared<Nodes>();
};

}  // namespace

const Pushdown::Rules& Pushdown::at(Index state, Index symbol) const {
  static const Rules none;
  const Index head = heads.find({state, symbol});
  if (head != no_index) return rules[head];
  if (has_states()) states.warn_if_without_rules(*source, state);
  symbols.warn_if_without_rules(*source, symbol);
  return none;
}

std::string Pushdown::describe(Index state, Index symbol) const {
  return has_states() ? states[state] + " " + symbols[symbol] : symbols[symbol];
}

Equations PushdownModel::termination() const {
  return equations_of(std::make_shared<Chain>(PushdownExplorer(automaton_, nullptr).build()));
}

std::optional<Chain> PushdownModel::observed(const std::vector<Atom>& atoms) const {
  const Labelling labelling = label(atoms);
  return PushdownExplorer(automaton_, &labelling).build();
}

std::optional<std::string> PushdownModel::tree_stack() const { return automaton_text(machine_of(automaton_)); }

Run PushdownModel::run(const Labelling* labelling, Random& random, std::size_t max_steps) const {
  Run result;
  Index state = 0;
  std::vector<Index> stack{automaton_->start};

  for (std::size_t step = 0; step < max_steps && result.end == Run::End::cut_short; ++step) {
    const Index top = stack.back();
    if (labelling) result.trace.push_back({Role::inner, labelling->at(state, top)});
    if (const auto* option = automaton_->at(state, top).choice.draw(random)) {
      result.time += 1;
      state = option->action.state;
      stack.pop_back();
      stack.insert(stack.end(), option->action.word.rbegin(), option->action.word.rend());
      if (stack.empty()) result.end = Run::End::terminated;
    } else {
      result.end = Run::End::stuck;
    }
  }
  return result;
}

}  // namespace surely::machines
