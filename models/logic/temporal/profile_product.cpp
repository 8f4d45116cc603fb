#include "models/logic/temporal/profile_product.hpp"

#include "models/logic/automata/profiles.hpp"
#include "models/logic/temporal/summaries.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

// A variable of the chain is the weight of the runs from a node to an exit, and a share of it is the weight of those
// with one profile. A variable of a call is split twice: by the profile of the rest of the frame that the call is in,
// and, for each exit of its entry, by the profile of the whole frame that it opens.
class ProfileWeights {
 public:
  ProfileWeights(const std::shared_ptr<const Chain>& chain, const Vpa& automaton, std::size_t work)
      : chain_(*chain),
        predecessors_(*chain),
        profiles_(automaton, work),
        product_{equations_of(chain), least_mark_is_even, true, chain} {}

  // Shares are found backwards from the exits.
  Product saturate() {
    const Phase phase("profiles");
    for (Node node = 0; node < chain_.size(); ++node) {
      if (chain_.nodes[node].kind == NodeKind::exit) add(Of::rest, node, node, profile_of(Words::empty), {});
    }
    for (Index share = 0; share < shares_.size(); ++share) {
      note_progress(share);
      static_cast<Of>(wholes_[shares_[share][0]][0]) == Of::rest ? extend_rest(share) : extend_frame(share);
    }
    system().seal();
    profiles_.lift_allowance();
    return std::move(product_);
  }

  // The first positions are the nodes of the chain. A move to one that returns needs no tree, and leads there.
  void add_step_chain(Product& product, const std::vector<bool>& diverges) {
    const Phase phase("explore");
    Equations& equations = product.equations;
    SafraTrees trees;
    KeyTable positions;  // a node and a tree
    positions.insert({chain_.start, trees.plant(profiles_.automaton().initial)});
    for (Node node = 0; node < chain_.size(); ++node) product.origins.push_back(node);

    for (Index index = 0; index < positions.size(); ++index) {
      const Node node = positions[index][0];
      const Index tree = positions[index][1];
      const auto add_move = [&](Coefficient coefficient, Variable factor, Profile profile, Node target) {
        if (diverges[target]) {
          const auto [next, priority] =
              trees.step(tree, [&](Index from, auto& to) { profiles_.successors(profile, from, to); });
          if (priority != SafraTrees::idle_priority) coefficient.marks.set(priority);
          target = chain_.size() + positions.insert({target, next}).index;
        }
        equations.moves.push({equations.system.coefficients.intern(coefficient), factor, target});
      };

      const NodeInfo& info = chain_.nodes[node];
      if (info.kind == NodeKind::call) add_move({}, one, profile_of(info.word), info.entry);
      for (const Edge& edge : chain_.edges[node]) {
        if (info.kind == NodeKind::step) {
          add_move(chain_.coefficients[edge.via], one, profile_of(info.word), edge.target);
        } else {
          for_each_share(Of::frame, node, edge.via,
                         [&](Index share) { add_move({}, first_ + share, profile(share), edge.target); });
        }
      }
      equations.moves.close_row();
      equations.leaks.push_back(false);
      const std::vector<Variable> parts(equations.system.parts(node).begin(), equations.system.parts(node).end());
      equations.system.add_budget(parts, one);
      product.origins.push_back(node);
    }

    add_budgets(equations.system);
    equations.start = chain_.size();
    equations.groups = nullptr;
    equations.describe_position = [chain = equations.chain, origins = product.origins](Position at) {
      return chain->describe(origins[at]);
    };
  }

 private:
  enum class Of : Index { rest, frame };

  System& system() { return product_.equations.system; }
  Profile profile(Index share) const { return shares_[share][1]; }

  Profile profile_of(Word word) {
    const auto [known, is_new] = of_words_.try_emplace(word);
    return is_new ? known->second = profiles_.of(chain_.words.letters(word)) : known->second;
  }

  void add(Of kind, Node node, Node exit, Profile profile, const Term& term) {
    const auto [whole, is_new_whole] = wholes_.insert({static_cast<Index>(kind), node, exit});
    if (is_new_whole) extended_.push_back(no_index);
    const auto [share, is_new] = shares_.insert({whole, profile});
    if (is_new) system().add_variables();
    system().add_term(first_ + share, term);
  }

  template <class Visit>
  void for_each_share(Of kind, Node node, Node exit, const Visit& visit) {
    const Index whole = wholes_.find({static_cast<Index>(kind), node, exit});
    if (whole != no_index) lists_.for_each(extended_[whole], visit);
  }

  // A share joins its list only here, so each frame meets each continuation once. Gives its node and its exit.
  std::pair<Node, Node> announce(Index share) {
    const Index whole = shares_[share][0];
    lists_.prepend(extended_[whole], share);
    return {wholes_[whole][1], wholes_[whole][2]};
  }

  void join(Node call, Node exit, Index frame, Index rest) {
    add(Of::rest, call, exit, profiles_.then(profile(frame), profile(rest)),
        {Coefficients::unit, first_ + frame, first_ + rest});
  }

  void extend_rest(Index share) {
    const std::pair<Node, Node> ends = announce(share);
    const Node exit = ends.second;
    for (const Edge& edge : predecessors_.edges[ends.first]) {
      const NodeInfo& from = chain_.nodes[edge.target];
      if (from.kind == NodeKind::call) {
        for_each_share(Of::frame, edge.target, edge.via, [&](Index frame) { join(edge.target, exit, frame, share); });
      } else {
        add(Of::rest, edge.target, exit, profiles_.then(profile_of(from.word), profile(share)),
            {system().coefficients.intern(chain_.coefficients[edge.via]), first_ + share});
      }
    }

    // Far fewer whole frames differ than their insides, so these are summed before any product is formed.
    const Word last = chain_.nodes[exit].word;
    const Letter closing = last == Words::empty ? Letter{Role::unwinds} : chain_.words.last(last);
    for (const Node call : predecessors_.callers[ends.first]) {
      ensure(chain_.nodes[call].word != Words::empty, "a model with frames shows each of its calls");
      add(Of::frame, call, exit, profiles_.frame(chain_.words.last(chain_.nodes[call].word), profile(share), closing),
          {Coefficients::unit, first_ + share});
    }
  }

  void extend_frame(Index share) {
    const std::pair<Node, Node> ends = announce(share);
    const Node next = std::ranges::find(chain_.edges[ends.first], ends.second, &Edge::via)->target;
    for (const Node exit : chain_.exits[next])
      for_each_share(Of::rest, next, exit, [&](Index rest) { join(ends.first, exit, share, rest); });
  }

  // A critical component gets its upper bounds from these. They come last, since position p must be budget p.
  void add_budgets(System& target) const {
    for (Index whole = 0; whole < wholes_.size(); ++whole) {
      std::vector<Variable> parts;
      lists_.for_each(extended_[whole], [&](Index share) { parts.push_back(first_ + share); });
      const Node node = wholes_[whole][1];
      const bool is_frame = static_cast<Of>(wholes_[whole][0]) == Of::frame;
      target.add_budget(parts, chain_.variable(is_frame ? chain_.nodes[node].entry : node, wholes_[whole][2]));
    }
  }

  const Chain& chain_;
  backward::Predecessors predecessors_;
  Profiles profiles_;
  Product product_;
  Variable first_ = system().size();  // of the first share
  KeyTable wholes_;                   // what is shared out: its kind, a node and an exit
  KeyTable shares_;                   // a whole and a profile
  std::vector<Index> extended_;       // of each whole, a list of shares
  Lists lists_;
  std::map<Word, Profile> of_words_;
};

}  // namespace

Product profile_product(const std::shared_ptr<const Chain>& chain, const Vpa& automaton, std::size_t work) {
  const auto weights = std::make_shared<ProfileWeights>(chain, automaton, work);
  Product product = weights->saturate();
  product.complete = [weights](Product& own, const std::vector<bool>& diverges) {
    weights->add_step_chain(own, diverges);
  };
  return product;
}

}  // namespace surely
