#include "models/logic/temporal/verification.hpp"

#include <fmt/core.h>

#include "models/logic/temporal/endless.hpp"
#include "support/progress.hpp"

namespace surely {

Verification::Verification(Product product) : product_(std::move(product)) {
  if (product_->model_chain) plain_ = equations_of(product_->model_chain);
}

Verification::Verification(Chain chain, Formula formula, Version version)
    : plain_(equations_of(std::make_shared<const Chain>(std::move(chain)))),
      formula_(std::move(formula)),
      version_(version) {}

Verification Verification::of_formula(const RecursiveModel& model, const Formula& written, bool through_automaton) {
  const Formula formula = with_names_of(model, written);
  if (!model.has_frames()) require_ltl(formula, model.language());
  auto chain = through_automaton ? std::nullopt : model.observed(formula.atoms);
  return chain ? Verification(std::move(*chain), with_merged_untils(formula, model.version), model.version)
               : Verification(product_with_formula(model, formula));
}

Verification Verification::of_automaton(const RecursiveModel& model, const SharedSource& automaton) {
  return Verification(product_with_automaton(model, automaton));
}

Likelihood Verification::analyse(const std::vector<bool>& diverges, bool quantitative) {
  if (product_) {
    if (product_->complete) product_->complete(*product_, diverges);
    std::vector<bool> in_product = plain_ ? std::vector<bool>() : diverges;
    for (const Node origin : product_->origins) in_product.push_back(diverges[origin]);
    return acceptance(product_->equations, in_product, product_->accepts, product_->steps_only, quantitative, account_);
  }

  const Phase phase("types");
  const backward::EndlessPart part(*plain_->chain, *formula_, diverges, quantitative, version_);
  Likelihood result{!part.holding.empty(), !part.failing.empty(), no_index, part.failing_path()};
  account_ = part.account();
  if (quantitative && result.can_hold && result.can_fail)
    result.probability = backward::add_probability(part, *plain_, account_);
  return result;
}

std::vector<PathStep> Verification::describe(const std::vector<Position>& path, std::size_t most) {
  const Equations& equations = measured();
  const auto node_at = [&](Position position) -> const NodeInfo& {
    return plain_->chain->nodes[product_ ? product_->origins[position] : position];
  };

  // A chain shows the positions that have a letter, and a tree stack those that enter a node, and its last.
  std::vector<Position> shown;
  for (const Position position : path) {
    const bool repeats = !shown.empty() && shown.back() == position;  // as a return does when it ends a query too
    const bool is_silent = plain_
                               ? node_at(position).word == Words::empty || repeats
                               : equations.is_node(position) && equations.chain->nodes[position].kind != NodeKind::call;
    if (!is_silent || (!plain_ && position == path.back())) shown.push_back(position);
  }

  std::vector<PathStep> steps;
  for (std::size_t i = 0; i < shown.size(); ++i) {
    if (shown.size() > most && i == most / 2) {
      steps.push_back({{}, fmt::format("({} more steps)", shown.size() - most)});
      i += shown.size() - most;
    }
    PathStep& step = steps.emplace_back(PathStep{{}, equations.describe_position(shown[i])});
    if (plain_ && node_at(shown[i]).place != no_index)
      step.place = plain_->chain->source->place(node_at(shown[i]).place);
  }
  return steps;
}

}  // namespace surely
