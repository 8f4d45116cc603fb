#include "algebra/cad/workspace.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <unordered_map>

#include "support/errors.hpp"
#include "support/idioms.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"

namespace surely::cad {
namespace {

constexpr std::size_t max_chains = 4096;

Polynomial exact_quotient(const Polynomial& a, const Polynomial& b) {
  auto quotient = a.divided_by(b);
  ensure(quotient.has_value(), "the divisions of the subresultant algorithm are exact");
  return std::move(*quotient);
}

// How many monomials of that degree there are in that many variables.
double monomials(double degree, double variables) {
  double count = 1;
  for (double i = 1; i <= std::min(degree, variables); ++i) count *= (std::max(degree, variables) + i) / i;
  return count;
}

// The resultant's terms are bounded by its degrees, by its total degree, and by the products that can occur.
double resultant_work(const Polynomial& a, const Polynomial& b, Variable variable) {
  const auto real = [](auto number) { return static_cast<double>(number); };
  const double m = real(a.degree(variable));
  const double n = real(b.degree(variable));
  double box = 1;
  double others = 0;
  for (const Variable v : (a.primitive() + b.primitive() * Rational(3, 2)).variables()) {
    if (v == variable) continue;
    box *= n * real(a.degree(v)) + m * real(b.degree(v)) + 1;
    ++others;
  }

  const double terms = std::min({box, monomials(real(a.total_degree() * b.total_degree()), others),
                                 monomials(n, real(a.size()) - 1) * monomials(m, real(b.size()) - 1)});
  const double words = 1 + (n * real(a.bits()) + m * real(b.bits())) / 128;
  return 20 + std::pow(terms, 1.5) * m * n * words / 100;
}

// Collins and Brown's sequence, with Lazard's formula across gaps. Signs are ignored.
std::vector<Polynomial> subresultant_chain(const Polynomial& a, const Polynomial& b, Variable variable) {
  std::vector<Polynomial> members{b};
  Polynomial principal = leading_coefficient(b, variable).pow(a.degree(variable) - b.degree(variable));
  for (Polynomial next = pseudo_divide(a, b, variable, false).remainder; !next.is_zero();) {
    const Polynomial last = members.back();
    const slong gap = last.degree(variable) - next.degree(variable);
    members.push_back(exact_quotient(leading_coefficient(next, variable).pow(gap - 1) * next, principal.pow(gap - 1)));
    if (next.degree(variable) == 0) break;
    next = exact_quotient(pseudo_divide(last, next, variable, false).remainder,
                          principal.pow(gap) * leading_coefficient(last, variable));
    principal = leading_coefficient(members.back(), variable);
  }
  return members;
}

[[noreturn]] void run_out() {
  throw LimitReached("the cylindrical decomposition needs more work than its limit allows");
}

}  // namespace

// Which chains it holds at some moment depends on timing, so it has no say in what is charged.
class Workspace::Chains {
 public:
  std::vector<Polynomial> of(const Polynomial& a, const Polynomial& b, Variable variable, std::size_t hash) {
    std::unique_lock lock(mutex_);
    if (const auto known = chains_.find(hash); known != chains_.end()) {
      const Chain& chain = known->second;
      if (chain.variable == variable && chain.a == a && chain.b == b) return chain.members;
    }

    lock.unlock();
    std::vector<Polynomial> members = subresultant_chain(a, b, variable);
    lock.lock();
    if (chains_.size() >= max_chains) chains_.clear();
    chains_.insert_or_assign(hash, Chain{a, b, variable, members});
    return members;
  }

 private:
  struct Chain {
    Polynomial a, b;
    Variable variable;
    std::vector<Polynomial> members;
  };

  std::mutex mutex_;
  std::unordered_map<std::size_t, Chain> chains_;
};

// Runs steps side by side, and charges the whole for each once all before it are charged.
class Workspace::Division : Pinned {
 public:
  Division(Workspace& whole, std::size_t first, std::size_t count)
      : whole_(whole), outcomes_(count), charged_(first), end_(count), left_(whole.limit_ - whole.spent_) {
    whole_.is_divided_ = true;
  }
  ~Division() { whole_.is_divided_ = false; }

  std::size_t find_first(const Step& step) {
    const std::size_t first = charged_;
    parallel_for(outcomes_.size() - first, [&](std::size_t offset) { run(step, first + offset); });
    const StepResult& last = outcomes_[end_ - 1];
    if (last.is_too_dear) run_out();
    if (last.failure) std::rethrow_exception(last.failure);
    return last.found ? end_ - 1 : outcomes_.size();
  }

  // Both bounds only fall, so a part that is stopped would in the end have been too dear or not needed.
  bool allows(const Workspace& part) const { return part.index_ < end_ && part.spent_ <= left_; }

 private:
  struct StepResult {
    std::unique_ptr<Workspace> part;  // from the end of its step until it is charged
    bool found = false, is_too_dear = false;
    std::exception_ptr failure;
  };

  void run(const Step& step, std::size_t index) {
    if (index >= end_) return;
    StepResult outcome;
    Workspace& part = *(outcome.part = std::make_unique<Workspace>(0));
    part.chains_ = whole_.chains_;
    part.division_ = this;
    part.index_ = index;
    try {
      outcome.found = step(index, part);
    } catch (...) {
      outcome.failure = std::current_exception();
    }

    const std::lock_guard lock(mutex_);
    if (outcome.found || outcome.failure) end_ = std::min<std::size_t>(end_, index + 1);
    outcomes_[index] = std::move(outcome);
    while (charged_ < end_ && outcomes_[charged_].part) charge(outcomes_[charged_++]);
  }

  void charge(StepResult& outcome) {
    const std::unique_ptr<Workspace> part = std::move(outcome.part);
    if (!allows(*part)) {
      outcome.is_too_dear = true;
      end_ = charged_;
      return;
    }
    if (whole_.paid_.size() >= max_chains) whole_.paid_.clear();

    // A chain that an earlier step paid for is not charged twice.
    double work = part->spent_;
    for (const auto& [hash, price] : part->paid_) {
      if (!whole_.paid_.try_emplace(hash, price).second) work -= price;
    }
    whole_.spent_ += std::max(work, 0.0);
    left_ = whole_.limit_ - whole_.spent_;
    note_progress(whole_.cells_ += part->cells_);
  }

  Workspace& whole_;
  std::mutex mutex_;
  std::vector<StepResult> outcomes_;
  std::size_t charged_;           // the steps before it are
  std::atomic<std::size_t> end_;  // the steps from it on are not needed
  std::atomic<double> left_;
};

Workspace::Workspace(double work_limit) : limit_(work_limit), chains_(std::make_shared<Chains>()) {}

void Workspace::spend(double work) {
  ensure(!is_divided_, "a step works in its own part of a workspace");
  spent_ += work;
  if (!(division_ ? division_->allows(*this) : spent_ <= limit_)) run_out();
}

void Workspace::spend_on_resultant(const Polynomial& a, const Polynomial& b, Variable variable) {
  spend(resultant_work(a, b, variable));
}

void Workspace::count_cells(std::size_t count) {
  spend(10 * static_cast<double>(count));
  cells_ += count;
  if (!division_) note_progress(cells_);
}

std::size_t Workspace::find_first(std::size_t count, const Step& step) {
  const double start = spent_;
  for (std::size_t index = 0; index < count; ++index) {
    if (!division_ && index + 1 < count && spent_ - start > work_worth_threads) {
      return Division(*this, index, count).find_first(step);
    }
    if (step(index, *this)) return index;
  }
  return count;
}

std::vector<Polynomial> Workspace::subresultants(const Polynomial& a, const Polynomial& b, Variable variable) {
  const std::size_t hash = (a.hash() * 31 + b.hash()) * 31 + variable;
  if (!paid_.contains(hash)) {
    const double price = resultant_work(a, b, variable);
    spend(price);
    if (paid_.size() >= max_chains) paid_.clear();
    paid_.emplace(hash, price);
  }
  return chains_->of(a, b, variable, hash);
}

Polynomial leading_coefficient(const Polynomial& polynomial, Variable variable) {
  return polynomial.coefficient(variable, std::max<slong>(0, polynomial.degree(variable)));
}

PseudoDivision pseudo_divide(const Polynomial& a, const Polynomial& b, Variable variable, bool with_quotient) {
  const slong degree = b.degree(variable);
  const Polynomial leading = leading_coefficient(b, variable);
  const Polynomial x = Polynomial::variable(variable);
  const Polynomial tail = b - leading * x.pow(degree);
  PseudoDivision result{0, a};
  for (slong power = a.degree(variable); power >= degree; --power) {
    const Polynomial top = result.remainder.coefficient(variable, power) * x.pow(power - degree);
    result.remainder = (result.remainder - top * x.pow(degree)) * leading - top * tail;
    if (with_quotient) result.quotient = result.quotient * leading + top;
  }
  return result;
}

}  // namespace surely::cad
