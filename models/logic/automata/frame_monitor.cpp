#include "models/logic/automata/frame_monitor.hpp"

#include <algorithm>
#include <unordered_map>

namespace surely {
namespace {

class Flat : public FrameMonitor {
 public:
  explicit Flat(std::unique_ptr<Monitor> monitor) : monitor_(std::move(monitor)) {}

  Index initial() override { return monitor_->initial(); }
  Monitor::Step read(Index state, Letter letter) override {
    return letter.role == Role::unwinds ? Monitor::Step{state, {}} : monitor_->step(state, letter.atoms);
  }
  Index resume(Index /*before*/, Valuation /*opening*/, Index handed) override { return handed; }
  bool accepts(const Marks& recurring) const override { return monitor_->accepts(recurring); }
  bool steps_only() const override { return false; }

 private:
  std::unique_ptr<Monitor> monitor_;
};

// A node is one of the chain's with the state before its word. An exit has the state after it, and its marks, instead:
// callers can tell no more.
class ProductExplorer : Explorer {
 public:
  ProductExplorer(std::shared_ptr<const Chain> base, FrameMonitor& monitor)
      : base_(std::move(base)), monitor_(monitor), returns_(base_->edges.items().begin(), base_->edges.items().end()) {
    for (Node node = 0; node < base_->size(); ++node) {
      if (base_->nodes[node].kind == NodeKind::call) std::ranges::sort(returns_of(node), {}, &Edge::via);
    }
  }

  ProductChain build(Allowance allowance) {
    chain.coefficients = base_->coefficients;
    chain.words = base_->words;
    chain.source = base_->source;
    Chain result = explore(node_of(base_->start, monitor_.initial()), allowance);

    std::vector<Node> origins;
    for (Node node = 0; node < nodes_.size(); ++node) origins.push_back(nodes_[node][0]);
    result.describe = [base = base_, origins](Node node) { return base->describe(origins[node]); };
    return {std::move(result), std::move(origins)};
  }

 private:
  std::span<Edge> returns_of(Node call) {
    return std::span(returns_).subspan(base_->edges.start(call), base_->edges[call].size());
  }

  Node node_of(Node origin, Index state) {
    const NodeInfo& info = base_->nodes[origin];
    if (info.kind != NodeKind::exit) return nodes_.insert({origin, state}).index;
    const Letter letter = info.word == Words::empty ? Letter{Role::unwinds} : base_->words.last(info.word);
    const auto [handed, marks] = monitor_.read(state, letter);
    const auto [known, is_new] = mark_numbers_.try_emplace(marks, static_cast<Index>(exit_marks_.size()));
    if (is_new) exit_marks_.push_back(marks);
    return nodes_.insert({origin, handed, known->second}).index;
  }

  Monitor::Step read(Index state, Word word) {
    Marks marks;
    std::vector<std::pair<Index, Valuation>> open;
    for (const Letter letter : base_->words.letters(word)) {
      const Monitor::Step step = monitor_.read(state, letter);
      if (open.empty() || !monitor_.steps_only()) marks |= step.marks;
      if (letter.role == Role::opens) open.emplace_back(state, letter.atoms);
      state = step.state;
      if (letter.role == Role::opens || letter.role == Role::inner) continue;
      ensure(!open.empty(), "a word closes only the frames that it opens");
      state = monitor_.resume(open.back().first, open.back().second, state);
      open.pop_back();
    }
    return {state, marks};
  }

  NodeInfo expand(Node node, std::vector<Edge>& edges) override {
    const Node origin = nodes_[node][0];
    NodeInfo info = base_->nodes[origin];
    if (info.kind == NodeKind::exit) {
      chain.marks.push_back(exit_marks_[nodes_[node][2]]);
      return info;
    }

    const auto [state, marks] = read(nodes_[node][1], info.word);
    chain.marks.push_back(marks);
    if (info.kind == NodeKind::call) {
      ensure(info.word != Words::empty || !monitor_.steps_only(), "a model with frames shows each of its calls");
      info.entry = node_of(info.entry, state);
    } else {
      for (const Edge& edge : base_->edges[origin]) edges.push_back({edge.via, node_of(edge.target, state)});
    }
    return info;
  }

  Node resume(Node call, Node exit) override {
    const Node origin = nodes_[call][0];
    const Valuation opening = base_->words.last(base_->nodes[origin].word).atoms;
    const Node target = std::ranges::lower_bound(returns_of(origin), nodes_[exit][0], {}, &Edge::via)->target;
    return node_of(target, monitor_.resume(nodes_[call][1], opening, nodes_[exit][1]));
  }

  std::shared_ptr<const Chain> base_;
  FrameMonitor& monitor_;
  std::vector<Edge> returns_;  // the edges of the chain, with those of each call in the order of their exits
  KeyTable nodes_;
  std::unordered_map<Marks, Index> mark_numbers_;
  std::vector<Marks> exit_marks_;
};

}  // namespace

std::unique_ptr<FrameMonitor> ignoring_frames(std::unique_ptr<Monitor> monitor) {
  return std::make_unique<Flat>(std::move(monitor));
}

ProductChain product_chain(std::shared_ptr<const Chain> chain, FrameMonitor& monitor, Allowance allowance) {
  return ProductExplorer(std::move(chain), monitor).build(allowance);
}

}  // namespace surely
