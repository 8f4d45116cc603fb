// A question can be stopped from outside, and then gives what is proved.
#include <doctest/doctest.h>

#include "engine/context.hpp"
#include "render/render.hpp"
#include "tests/kit/families.hpp"
#include "tests/kit/run.hpp"

namespace surely::engine {
namespace {

std::shared_ptr<const Model> model_in(const std::string& path, Assignment values = {}) {
  return std::make_shared<const Model>(std::make_shared<Source>(Source::read(testing::project_path(path))), values);
}

std::shared_ptr<const Model> model_with(const std::string& text) {
  return std::make_shared<const Model>(std::make_shared<Source>("model", text));
}

TEST_CASE("an answer holds its numbers, its closed form and its certificate as values") {
  Context context;
  const Question question{model_in("data/branching.pomc"), Termination{}, 12, true, {.certificate = true}};
  const Answer answer = ask(question, context);
  CHECK(answer.is_complete());
  CHECK(answer.findings.verdict("ast") == Verdict::no);

  const Expr form = std::get<Exact>(answer.findings.number("probability")).closed_form;
  CHECK(form.kind() == Expr::Kind::quotient);
  CHECK(form.parts()[1].number() == 2);
  REQUIRE(answer.evidence);
  CHECK(proofs::verify(question.model->source, answer.evidence->certificate)[0].findings.verdict("ast") == Verdict::no);
}

// Each of these would take minutes or more.
TEST_CASE("every long question unwinds when it is stopped, and the next one is answered") {
  const auto source = [](const char* text) { return std::make_shared<Source>("text", text); };
  const std::vector<Question> questions{
      {model_with("u32 n; main() { bool b; b = true; while (b) { n = n + 1; b = true {1 : 2} n < 0; } }"),
       Posterior{source("n")}},
      {model_with(families::many_components(200'000)), Termination{}, 20'000},
      {model_in("data/hare.ppd"), Deadline{5000}},
      {model_in("data/hare-observe.ppd"), Curve{90}},
      {model_in("data/hare-parametric.ppd"), Regions{.bound = 70, .effort = 1e6}},
      {model_in("data/walk.ptsv"), Simulation{.runs = 1'000'000'000'000}},
      {model_in("data/hare.ppd"), Simulation{.runs = 1'000'000'000'000}}};
  for (std::size_t i = 0; i < questions.size(); ++i) {
    for (const int patience : {1, 25}) {
      CAPTURE(i);
      Context context({}, [ticks = 0, patience](Context& watched, double) mutable {
        if (++ticks == patience) watched.stop("enough");
      });
      const Answer answer = ask(questions[i], context);
      CHECK(answer.stopped == "enough");
      CHECK(!answer.is_complete());
      CHECK(render::report_of(answer).json()["stopped"] == "enough");
    }
  }

  Context context;
  const Answer next = ask({model_in("data/walk.ptsv", {{"p", Rational(2, 3)}}), Termination{}}, context);
  CHECK(std::get<Exact>(next.findings.number("probability")).rational == Rational(1, 2));
}

TEST_CASE("a question that is stopped keeps its last checkpoint") {
  Context context({}, [](Context& watched, double) {
    if (std::holds_alternative<RegionsResult>(watched.proved().result)) watched.stop("enough");
  });
  const Answer answer = ask({model_in("data/hare-parametric.ppd"), Regions{.bound = 36, .effort = 1e6}}, context);
  CHECK(answer.stopped == "enough");
  CHECK(!std::get<RegionsResult>(answer.result).decomposition.regions.empty());
}

TEST_CASE("a time limit stops a question without ending the process") {
  Context context({.seconds = 0.02});
  const Answer answer = ask({model_in("data/walk.ptsv"), Simulation{.runs = 1'000'000'000'000}}, context);
  CHECK(answer.stopped == "the time limit of 0.02 s was reached");
}

TEST_CASE("a parameter that is named like a function or a connective cannot be mistaken for it") {
  for (const std::string name : {"exp", "sqrt", "or"}) {
    const std::string text = "param " + name + " in (0, 1); { skip } [" + name + "] { while (true) {} }";
    Context context;
    const Answer answer = ask({model_with(text), Regions{.bound = 3}}, context);
    const std::string function = render::report_of(answer).json()["regions"][0]["function"];
    CHECK(function.starts_with("Symbol('" + name + "')*("));
    CHECK(function.find("exp(-") != std::string::npos);
  }
}

}  // namespace
}  // namespace surely::engine
