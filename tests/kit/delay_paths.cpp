#include "tests/kit/delay_paths.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/languages/ppd/evaluator.hpp"

namespace surely::testing {
namespace {

using delays::Conditional;
using Kind = delays::Instruction::Kind;

// Replays a list of draws, and notes how many outcomes the first draw beyond it has.
struct Script : delays::Dice {
  Script(const delays::Program& source, const std::vector<Index>& list) : program(source), draws(list) {}

  Index next(Index count) {
    if (used++ == draws.size()) open_outcomes = count;
    return used <= draws.size() ? draws[used - 1] : 0;
  }
  Integer below(const Integer& count, Offset) override {
    probability /= count;
    return next(static_cast<Index>(*count.small()));
  }
  Index outcome(const delays::Distribution& distribution) override {
    const Index drawn = next(static_cast<Index>(distribution.chances.size()));
    probability *= *program.chances[distribution.chances[drawn]].constant();
    return drawn;
  }
  Index outcome(std::span<const Rational> weights) override {
    const Index drawn = next(static_cast<Index>(weights.size()));
    probability *= weights[drawn];
    return drawn;
  }

  const delays::Program& program;
  const std::vector<Index>& draws;
  std::size_t used = 0;
  Index open_outcomes = 0;
  Rational probability = 1;
};

Conditional operator+(const Conditional& a, const Conditional& b) {
  return {a.ended + b.ended, a.violated + b.violated};
}

class Generator {
 public:
  Generator(unsigned seed, std::vector<std::string> parameters)
      : state_(seed * 2654435761U + 17), parameters_(std::move(parameters)) {
    observes_ = below(3) == 0;
  }

  std::string program() {
    std::string text;
    for (const std::string& name : parameters_) text += fmt::format("param {} in (0, 1);\n", name);
    text += branch(0) + " [" + chance() + "] ";
    text += branch(0) + "\n";
    text += branch(1) + " [] ";
    text += branch(1) + "\n";
    return text + statement(2);
  }

 private:
  unsigned below(std::size_t count) {
    state_ = state_ * 6364136223846793005ULL + 1442695040888963407ULL;
    return static_cast<unsigned>((state_ >> 33) % count);
  }
  std::string one_of(const std::vector<std::string>& texts) { return texts[below(texts.size())]; }
  std::string chance() {
    return !parameters_.empty() && below(3) > 0 ? one_of(parameters_) : one_of({"1/2", "1/3", "0.9"});
  }
  std::string test() { return one_of({"x < 2", "x == y", "y > 0", "(x + y) % 2 == 0", "x != 1"}); }

  std::string branch(int depth) {
    std::string text = "{ " + one_of({"", "", "@2 ", "@3 ", "@1/2 "});
    text += statement(0);
    if (depth > 0 && below(2) == 0) text += "; " + statement(depth);
    return text + " }";
  }

  std::string statement(int depth) {
    const unsigned kind = depth == 0 ? below(5) : 5 + below(5);
    if (kind < 3) return one_of({"skip", "x := x + 1", "y := 1 - y", "x := x + unif(0, 1)", "z := z + x"});
    if (kind == 3) return "y := bernoulli(" + chance() + ")";
    if (kind == 4) return observes_ ? "observe(" + test() + ")" : one_of({"x := 2", "halt", "y := x"});
    const std::string first = branch(depth - 1), second = branch(depth - 1);
    if (kind == 5) return fmt::format("if ({}) {} else {}", test(), first, second);
    if (kind == 6) return fmt::format("while ({}) {{ {} [] {} }}", test(), first, second);
    if (kind == 7) return fmt::format("while ({}) {}", test(), first);
    return fmt::format("{} [{}] {}", first, kind == 8 ? chance() : "", second);
  }

  std::uint64_t state_;
  std::vector<std::string> parameters_;
  bool observes_ = false;
};

}  // namespace

// If F is the law so far, the next is the solution of G' = rate * (F - G) with G(0) = 0.
ExpPolynomial convolution(const std::vector<Rational>& rates) {
  ExpPolynomial law = 1;
  for (const Rational& rate : rates) {
    ExpPolynomial next;
    for (const ExpPolynomial::Part& part : law.parts()) {
      const Rational gap = part.rate + rate;
      for (slong power = 0; power <= part.polynomial.degree(); ++power) {
        Rational coefficient = part.polynomial.coefficient(power) * rate;
        if (gap.is_zero()) next += ExpPolynomial::term(coefficient / (power + 1), power + 1, 0, part.rate);
        for (slong k = power; k >= 0 && !gap.is_zero(); coefficient *= -k--) {
          coefficient /= gap;
          next += ExpPolynomial::term(coefficient, k, 0, part.rate);
        }
      }
    }
    law = next - next.at(0) * ExpPolynomial::term(1, 0, 0, -rate);
  }
  return law;
}

struct PathTree::Run {
  delays::Values values;
  Index position = 0;
  slong time = 0;
  Rational probability = 1;
  std::vector<Rational> rates = {};
  std::vector<Index> draws = {};  // made so far by the current instruction
};

PathTree::PathTree(const delays::Program& program, const Rational& running_bound, const Rational& bound)
    : program_(program), running_bound_(running_bound), bound_(bound) {
  root_ = grow({program.initial});
}

std::size_t PathTree::grow(Run run) {
  Node node;
  for (;;) {
    const delays::Instruction& instruction = program_.code[run.position];
    if (run.probability.is_zero() || run.time + instruction.takes_time() > running_bound_) break;
    Script script(program_, run.draws);
    Integer value = 1;
    if (!instruction.expression.code.empty())
      value = delays::Evaluator(program_).value(instruction.expression, run.values, &script);
    if (instruction.kind == Kind::flip) value = script.outcome(program_.distributions[instruction.operand]) == 0;
    if (instruction.kind == Kind::choose) value = script.next(2) == 0;
    if (script.open_outcomes > 0) {
      node.is_choice = instruction.kind == Kind::choose;
      for (run.draws.push_back(0); run.draws.back() < script.open_outcomes; ++run.draws.back())
        node.children.push_back(grow(run));
      break;
    }
    run.draws.clear();
    run.probability *= script.probability;
    run.time += instruction.takes_time();
    ++run.position;
    if (instruction.kind == Kind::stop || (instruction.kind == Kind::observe && value == 0)) {
      std::ranges::sort(run.rates);
      if (!laws_.contains(run.rates)) laws_[run.rates] = convolution(run.rates);
      (instruction.kind == Kind::stop ? node.value.ended : node.value.violated) =
          laws_[run.rates].at(bound_ - run.time) * run.probability;
      break;
    }
    if (instruction.kind == Kind::wait) run.rates.push_back(program_.rates[instruction.operand]);
    if (instruction.kind == Kind::assign) {
      run.values[instruction.operand] = value;
    } else if (instruction.kind == Kind::jump || value == 0) {
      run.position = instruction.target;
    }
  }
  nodes_.push_back(std::move(node));
  return nodes_.size() - 1;
}

// Adds up the leaves under the word. False if some run meets a choice beyond it.
bool PathTree::follow(std::size_t node, std::string_view word, Conditional& sum) const {
  const Node& here = nodes_[node];
  if (here.is_choice) return !word.empty() && follow(here.children[word[0] == 'R'], word.substr(1), sum);
  if (here.children.empty()) sum = sum + here.value;
  return std::ranges::all_of(here.children, [&](std::size_t child) { return follow(child, word, sum); });
}

std::map<std::string, Conditional> PathTree::words() const {
  std::map<std::string, Conditional> result;
  for (std::vector<std::string> open{""}; !open.empty();) {
    const std::string word = open.back();
    open.pop_back();
    if (Conditional sum; follow(root_, word, sum)) {
      result[word] = sum;
    } else {
      open.insert(open.end(), {word + 'L', word + 'R'});
    }
  }
  return result;
}

// The pairs (T, V) of all schedulers below the node, but for those that another beats in both.
std::vector<Conditional> PathTree::outcomes(std::size_t node, int direction) const {
  const Node& here = nodes_[node];
  std::vector<Conditional> result;
  if (!here.is_choice) result.push_back(here.value);
  for (const std::size_t child : here.children) {
    std::vector<Conditional> all = here.is_choice ? result : std::vector<Conditional>{};
    for (const Conditional& outcome : outcomes(child, direction)) {
      if (here.is_choice) all.push_back(outcome);
      for (std::size_t i = 0; !here.is_choice && i < result.size(); ++i) all.push_back(result[i] + outcome);
    }
    const auto beats = [&](const Conditional& a, const Conditional& b) {
      return (a.ended - b.ended).sign() * direction <= 0 && (a.violated - b.violated).sign() * direction <= 0;
    };
    result.clear();
    for (const Conditional& outcome : all) {
      if (std::ranges::any_of(result, [&](const Conditional& kept) { return beats(kept, outcome); })) continue;
      std::erase_if(result, [&](const Conditional& kept) { return beats(outcome, kept); });
      result.push_back(outcome);
    }
  }
  return result;
}

Conditional PathTree::optimum(const delays::Adversary& adversary) const {
  std::vector<Conditional> candidates;
  if (adversary.schedulers == delays::Adversary::Class::history) {
    candidates = outcomes(root_, adversary.direction());
  } else {
    for (const auto& entry : words()) candidates.push_back(entry.second);
  }
  return *std::ranges::min_element(candidates, [&](const Conditional& a, const Conditional& b) {
    return (a.ended * b.accepted() - b.ended * a.accepted()).sign() * adversary.direction() < 0;
  });
}

std::string random_delay_program(unsigned seed, const std::vector<std::string>& parameters) {
  return Generator(seed, parameters).program();
}

}  // namespace surely::testing
