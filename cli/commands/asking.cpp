#include "cli/commands/asking.hpp"

#include "render/render.hpp"
#include "render/scheduler_file.hpp"

namespace surely {
namespace {

// These need no more than a checkpoint, so a limit leaves them too.
void write_illustrations(Invocation& call, const engine::Answer& answer) {
  const Arguments& arguments = call.arguments;
  if (const auto path = arguments.text("plot")) {
    const auto until = arguments.rational("plot-until");
    if (const auto svg = render::svg_of(answer, until ? std::optional(until->approximate()) : std::nullopt))
      call.write(*path, *svg);
  }

  const auto* deadline = std::get_if<engine::DeadlineResult>(&answer.result);
  if (const auto path = arguments.text("export-scheduler"); path && deadline)
    call.write(*path, render::scheduler_file(answer, arguments.assignments("set")));
  if (const auto path = arguments.text("export-graph"); path && deadline)
    call.write(*path, render::graphviz(*deadline));
}

void write_residual(Invocation& call, Report& report, const std::optional<engine::ResidualQuestion>& residual) {
  const auto path = call.arguments.text("residual");
  if (!path) return;
  if (residual) call.write(*path, residual->script);
  report.json()["residual"] = residual ? Json(*path) : Json();
  report.row("residual question",
             residual ? *path + ", satisfiable exactly if " + residual->meaning : "none, so no file is written");
}

}  // namespace

SharedModel model_of(Invocation& call) {
  SharedSource source = call.read(call.arguments.operands.at(0));
  return std::make_shared<const engine::Model>(std::move(source), call.arguments.assignments("set"),
                                               call.arguments.has("normalise"));
}

delays::Adversary adversary_of(const Arguments& arguments) {
  using Class = delays::Adversary::Class;
  return {arguments.choice("schedulers", {"history", "words"}) == "words" ? Class::words : Class::history,
          arguments.has("angelic")};
}

std::optional<delays::Scheduler> given_scheduler(Invocation& call, const engine::Model& model) {
  const auto given = call.arguments.text("under");
  if (!given) return {};
  if (given->find_first_not_of("LR") == std::string::npos) return *given;
  const delays::Program& program = *model.program();
  return render::read_scheduler(program, *call.read(*given));
}

engine::Answer ask(Invocation& call, const SharedModel& model, engine::Query query) {
  const Arguments& arguments = call.arguments;
  if (arguments.has("fragment") && !arguments.has("proof")) throw InputError("--fragment needs --proof");
  const engine::Extras extras{arguments.has("certificate"), arguments.has("proof"), arguments.has("plot"),
                              arguments.has("residual")};

  call.set_salvage([&call](const engine::Answer& proved) { write_illustrations(call, proved); });
  engine::Answer answer =
      engine::ask({model, std::move(query), arguments.digits(), arguments.has("exact"), extras}, call.context);
  if (answer.stopped) throw LimitReached(*answer.stopped);
  return answer;
}

Report respond(Invocation& call, const SharedModel& model, engine::Query query) {
  const engine::Answer answer = ask(call, model, std::move(query));

  // The answer is printed even if a file then cannot be written. One with evidence has its checkpoint already.
  if (!answer.evidence) call.context.checkpoint(answer);
  write_illustrations(call, answer);
  if (const auto path = call.arguments.text("certificate")) call.write(*path, text_of(answer.evidence->certificate));
  if (const auto path = call.arguments.text("proof"))
    call.write(*path, render::latex_of(answer, call.arguments.has("fragment")));

  Report report = render::report_of(answer);
  write_residual(call, report, answer.residual);
  return report;
}

}  // namespace surely
