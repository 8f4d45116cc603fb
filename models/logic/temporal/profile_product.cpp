// The product of a chain with a visibly pushdown Buchi automaton, without determinising within frames that return.
//
// All that matters of such a frame is its profile. So the weight of each node and exit is shared out among the
// profiles of the runs between them, which is again a monotone polynomial system. A Safra tree follows only the
// positions that never return. A determinised automaton would have a variable for each tree and each two profiles.
#include <algorithm>

#include "models/logic/automata/safra.hpp"
#include "models/logic/automata/vpa.hpp"
#include "models/logic/temporal/property.hpp"
#include "models/logic/temporal/summaries.hpp"
#include "support/progress.hpp"

namespace surely {
namespace {

// What a stretch of letters does to a visibly pushdown Buchi automaton: from each state to each other, whether a run
// leads there, and whether one passes an accepting state. These transition profiles form a finite monoid (Buchi, 1962).
using Profile = Index;

class Profiles {
 public:
  // Making profiles throws AllowanceSpent once it has taken that much work.
  Profiles(Vpa automaton, std::size_t work) : automaton_(std::move(automaton)), work_left_(work) {}
  void lift_allowance() { work_left_ = Allowance().work; }

  const Vpa& automaton() const { return automaton_; }

  // They close only frames that they open; one left open never ends.
  Profile of(std::span<const Letter> letters) {
    start_draft();
    for (Index state = 0; state < size(); ++state) add_way(state, state, plain);
    const Profile identity = table_.insert(draft_).index;

    Profile current = identity;
    std::vector<std::pair<Profile, Letter>> open;  // what came before each frame, and its opening letter
    for (const Letter letter : letters) {
      if (letter.role == Role::inner) {
        current = then(current, of(letter));
      } else if (letter.role == Role::opens) {
        open.emplace_back(std::exchange(current, identity), letter);
      } else {
        ensure(!open.empty(), "a word closes only the frames that it opens");
        current = then(open.back().first, frame(open.back().second, current, letter));
        open.pop_back();
      }
    }

    for (; !open.empty(); open.pop_back()) current = then(open.back().first, then(of(open.back().second), current));
    return current;
  }

  Profile frame(Letter opening, Profile inside, Letter closing) {
    start_draft();
    for (Index from = 0; from < size(); ++from) {
      for (const Vpa::Transition& call : automaton_.enabled(from, opening)) {
        for (Index last = 0; last < size(); ++last) {
          const Index way = table_[inside][call.target * size() + last];
          if (way == none) continue;
          for (const Vpa::Transition& back : automaton_.enabled(last, closing, call.symbol))
            add_way(from, back.target, std::max({arrival(call.target), way, arrival(back.target)}));
        }
      }
    }
    return table_.insert(draft_).index;
  }

  Profile then(Profile first, Profile second) {
    start_draft();
    const KeyTable::Key before = table_[first], after = table_[second];
    const Index states = size();
    for (Index from = 0; from < states; ++from) {
      for (Index middle = 0; middle < states; ++middle) {
        const Index way = before[from * states + middle];
        for (Index to = 0; way != none && to < states; ++to) {
          if (const Index onward = after[middle * states + to]; onward != none)
            add_way(from, to, std::max(way, onward));
        }
      }
    }
    return table_.insert(draft_).index;
  }

  // Appends.
  void successors(Profile profile, Index state, std::vector<Successor>& result) const {
    for (Index to = 0; to < size(); ++to) {
      if (const Index way = table_[profile][state * size() + to]; way != none) result.push_back({to, way == accepting});
    }
  }

 private:
  enum Way : Index { none, plain, accepting };

  Index size() const { return static_cast<Index>(automaton_.states.size()); }
  Index arrival(Index state) const { return automaton_.states[state].accepting ? accepting : plain; }

  void start_draft() {
    const std::size_t entries = std::size_t{size()} * size(), work = 1 + entries / 32;
    if (work > work_left_) throw AllowanceSpent();
    work_left_ -= work;
    draft_.assign(entries, none);
  }

  Profile of(Letter letter) {
    start_draft();
    for (Index from = 0; from < size(); ++from) {
      for (const Vpa::Transition& step : automaton_.enabled(from, letter))
        add_way(from, step.target, arrival(step.target));
    }
    return table_.insert(draft_).index;
  }

  void add_way(Index from, Index to, Index way) {
    draft_[from * size() + to] = std::max(draft_[from * size() + to], way);
  }

  Vpa automaton_;
  std::size_t work_left_;
  KeyTable table_;  // the best way between each two states, row by row
  std::vector<Index> draft_;
};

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
