// One attempt to make a chain of a program, by a given plan.
//
// A step node runs from its state through at most one draw, and on to the next draw, choice, call or loop head. Beyond
// its threshold, a counter is the height of the stack: a node then stands for a ray of states, which the evaluator
// shows to behave alike. Only a loop head pushes or pops, so the exits are few.
#pragma once

#include "models/forms/chains/explorer.hpp"
#include "models/forms/chains/unfolding.hpp"
#include "models/languages/ppd/evaluator.hpp"
#include "models/languages/ppd/states.hpp"

namespace surely::delays {

struct Plan {
  std::shared_ptr<const Program> program;
  Interest interest;
  std::shared_ptr<const Relevance> relevance;
  // With it, the chain is endless. It gets the atoms that hold, and gives those that it shows after that kind of end.
  std::function<Valuation(Valuation, bool is_rejected)> at_end = {};

  std::size_t work = 0;
  std::size_t reach = ~std::size_t{0};  // the loop heads and entries among later nodes are the rim
  bool unfolds_calls = false;
  std::optional<Symmetry> symmetry = {};

  std::vector<Index> counters = {};
  Values line = {};  // if the variables move together with the one counter: by how much
  std::map<Index, Integer> thresholds =
      {};  // by side. A ray starts where the variable, or else its negative, is that large
  Integer period = 1;

  // Each is held at the cap, and what it would gain beyond is paid in steps. So values below the cap are exact.
  AffineForm accumulators = {};
  Integer cap = 0;
  Values origins = {};  // from which the cap of each variable is counted

  Integer cap_of(Index variable) const { return origins[variable] + cap; }
  Integer threshold(Index side) const { return thresholds.contains(side) ? thresholds.at(side) : side % 2; }
};

struct CapTooLow {};  // an accumulator falls, or is lost, at its cap

class Translation : Explorer {
 public:
  explicit Translation(const Plan& plan);

  // Throws AllowanceSpent, CapTooLow, or Irregular for a ray on `side()`.
  Unfolding run();

  Index side() const { return side_; }
  Index size() const { return states_->size(); }
  std::vector<bool> wide_variables() const;  // those that were still breaking records in the later half of the states
  const Values& farthest(Index variable) const { return records_[variable].state; }  // where it set its last record
  const Values& least_at_end() const { return least_at_end_.empty() ? program_.initial : least_at_end_; }
  const std::vector<std::pair<Node, Ray>>& rim() const { return rim_; }  // with states that runs really reach

 private:
  using Tag = States::Tag;

  // A run on its way from one node to the next.
  struct Cursor : Ray {
    Index steps = 0;
    Value paid = {};  // a cost, or for a posterior what the accumulators gain
    bool is_rejected = false;
    surely::Word word = Words::empty;
  };
  struct Record {
    Integer least, greatest;
    Node set_by = 0;
    Values state = {};
  };

  NodeInfo expand(Node node, std::vector<surely::Edge>& edges) override;
  Node resume(Node call, Node exit) override;
  NodeInfo expand_state(Node node, Ray state, std::vector<surely::Edge>& edges);
  Node after(Node exit);
  static Integer first_part(const States::Meaning& push);

  const Instruction& at(const Ray& state) const { return program_.code[state.instruction]; }
  bool draws(const Ray& state) const;
  bool rests(const Cursor& cursor) const;
  void perform(Cursor& cursor, Dice* dice);
  void store(Cursor& cursor, const Instruction& assignment, Value value) const;
  Ray returned(const Ray& callee, Node call) const;
  Value value_of(const Expression& expression, const Ray& state, Dice* dice = nullptr);
  Valuation atoms_at(const Ray& state);

  surely::Edge edge_to(Cursor cursor, const Rational& weight, bool is_in_frame);
  Index coefficient(const Rational& weight, Index steps, const Rational& paid);
  Node end_of(Cursor& cursor);
  void forget(Ray& state) const;
  Node node_of(Ray state);
  Node node_of_ray(Ray ray);
  Node pushed(const Integer& units, Node node, bool by_halves);

  const Plan& plan_;
  const Program& program_;
  std::shared_ptr<States> states_;
  Evaluator evaluator_;
  std::vector<bool> heads_;
  Unfolding result_;

  Index side_ = 0;
  std::size_t rays_ = 0;
  std::vector<Record> records_;
  Values least_at_end_;
  std::map<Node, Values> reached_;  // of a state that a symmetry has moved, where a rim will need the real one
  std::vector<std::pair<Node, Ray>> rim_;
};

}  // namespace surely::delays
