// Files as people save them, limits, and output that fails.
#include <doctest/doctest.h>

#include <filesystem>

#include "tests/kit/parsers.hpp"
#include "tests/kit/run.hpp"

namespace surely::testing {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using Words = std::vector<std::string>;

const std::string endless = "simulate data/walk.ptsv --runs 1000000000";

bool has(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }
std::string example(const std::string& name) { return read_file(project_path("data/" + name)); }

// In the script, $surely is the program and $1 the argument.
Finished shell(const std::string& script, const std::string& argument = "") {
  return run({"bash", "-c", "surely=$0; " + script, built_path("surely"), argument});
}

std::string replaced(std::string text, const std::string& old, const std::string& fresh) {
  for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos; at += fresh.size()) {
    text.replace(at, old.size(), fresh);
  }
  return text;
}

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

Words saved_forms(const std::string& text, const std::string& comment) {
  return {"\xEF\xBB\xBF" + text,
          "\xFF\xFE" + utf16(replaced(text, "\n", "\r\n"), false),
          utf16(text, true),
          text + replaced(comment, "X", "caf\xE9"),
          replaced(text, "\n", "\r"),
          text.substr(0, text.size() - 1),
          replaced(text, " ", "\t"),
          replaced(text, " ", "\u00A0"),
          replaced(replaced(text, " ", "\u200A"), "\n", "\u2060\n"),
          replaced(replaced(replaced(text, "->", "→"), " - ", " − "), "\"", "”")};
}

TEST_CASE("each format gives one answer however it is saved, named or piped") {
  struct Sample {
    std::string file, comment;
    Words call;  // the file comes last
  };
  const std::vector<Sample> samples{
      {"branching.pomc", "// X", {}},
      {"walk.ptsv", "// X", {}},
      {"walk.pvpa", "// X", {}},
      {"retry.popa", "// X", {}},
      {"sums.pcfg", "# X", {}},
      {"send.ppd", "// X", {"deadline", "--bound", "8"}},
      {"hare-parametric.ppd", "// X", {"simulate", "--bound", "20", "--set", "y1=0,y2=0", "--runs", "10"}},
      {"quadratic.smt2", "; X", {"decide"}},
      {"finitely-many-failures.hoa", "/* X */", {"check", "data/retry.pomc", "--automaton"}},
      {"repeatedly-bounded.vpa", "// X", {"check", "data/walk.pvpa", "--automaton"}}};
  for (const Sample& sample : samples) {
    CAPTURE(sample.file);
    const auto answer = [&](const std::string& path, const std::string& input = "") {
      Words words = sample.call;
      words.insert(words.end(), {path, "--json"});
      return run_surely(words, input).out;
    };
    const std::string text = example(sample.file);
    const std::string clean = answer("data/" + sample.file);
    REQUIRE_MESSAGE((clean.starts_with('{') && !has(clean, "\"error\"")), clean);
    for (const std::string& form : saved_forms(text, sample.comment))
      CHECK(answer(scratch_file("my file", form)) == clean);
    for (const char* name : {"wrong.ptsv", "wrong.ppd"}) CHECK(answer(scratch_file(name, text)) == clean);
    CHECK(answer("-", text) == clean);
    CHECK(has(answer("-", ""), "\"error\""));
  }
}

TEST_CASE("a certificate is verified with a byte-order mark, in UTF-16 or from a pipe") {
  const std::string text = example("walk.cert");
  for (const std::string& form : {"\xEF\xBB\xBF" + text, "\xFF\xFE" + utf16(replaced(text, "\n", "\r\n"), false),
                                  replaced(text, " ", "\u00A0")}) {
    CHECK(run({built_path("surely-verify"), "data/walk.ptsv", scratch_file("my proof", form)}).status == 0);
    CHECK(run({built_path("surely-verify"), "data/walk.ptsv", "-"}, form).status == 0);
  }
  CHECK(shell("$surely-verify <(printf %s \"$(cat data/walk.ptsv)\") <(cat data/walk.cert)").status == 0);
}

TEST_CASE("a slip is named") {
  const std::vector<std::pair<Words, std::string>> slips{
      {{"termnation", "data/walk.ptsv"}, "did you mean 'termination'?"},
      {{"batch", "termnation", "data/walk.ptsv"}, "did you mean 'termination'?"},
      {{"data/walk.ptsv", "--exatc"}, "did you mean '--exact'?"},
      {{"data/walk.ptsv", "-exact"}, "did you mean '--exact'?"},
      {{"data/walk.ptsv", "–exact"}, "did you mean '--exact'?"},
      {{"data/walk.ptsv", "--digits"}, "--digits needs a value"},
      {{"data/walk.ptsv", "--set", "p=1e-9999999"}, "an exponent in --set is beyond the limit"},
      {{"deadline", "data/hare.ppd", "--bound", "20", "--schedulers", "1e9999999"}, "--schedulers takes"},
      {{"data/walk.ptsv", "--digits", "5", "--digits", "6"}, "--digits is given more than once"},
      {{"deadline", "data/hare.ppd", "--bound", "100000", "--certificate", "absent/x"}, "cannot write 'absent/x'"},
      {{"data/walk.ptsv", "--certificate", scratch_path("x"), "--proof", scratch_path("./x")}, "name the same file"},
      {{scratch_file("1.pomc", "f() { bool b; b = ture; }")}, "did you mean 'true'?"},
      {{scratch_file("2.pomc", "f() { u2 b; b = unifrom(1, 2); }")}, "did you mean 'uniform'?"},
      {{scratch_file("3.pomc", "f() { whlie (true) { } }")}, "did you mean 'while'?"},
      {{"data/walk.cert"}, "surely-verify"},
      {{"check", "data/walk.ptsv", "--formula", "Gd ¬ stuck"}, "write '~ (T Ud ~ a)'"},
      {{"data"}, "Is a directory"},
      {{built_path("surely")}, "not a text file"},
      {{"deadline", "data/walk.ptsv", "--bound", "3"}, "reads a program with delays"},
      {{"check", "-", "--automaton", "-"}, "only once"}};
  for (const auto& [words, cause] : slips) {
    const Finished outcome = run_surely(words, example("walk.pvpa"));
    CHECK(outcome.status == 2);
    CHECK_MESSAGE(has(outcome.err, cause), outcome.err);
  }
}

TEST_CASE("limits end a call with status 3, even inside one long arithmetic operation") {
  const auto stopped = [](const Finished& outcome) {
    CHECK(outcome.status == 3);
    return json::parse(outcome.out).at("stopped").get<std::string>();
  };
  CHECK(has(stopped(shell("$surely roots 'exp(x) - 3*x' --digits 1000000 --timeout 0.1 --json")), "time limit"));
  CHECK(has(stopped(shell("$surely " + endless + " --memory 1 --json")), "memory limit"));
  CHECK(has(stopped(shell("$surely roots '(x + 1e1000)^900 - 2' --memory 40 --json")), "memory limit"));
}

TEST_CASE("a time limit holds while an output waits for its reader") {
  CHECK(
      shell(R"(rm -f "$1"; mkfifo "$1"; timeout -s KILL 60 $surely convert data/walk.ptsv --output "$1" --timeout 0.1)",
            scratch_path("pipe"))
          .status == 3);
}

TEST_CASE("a time limit leaves a plot of the boxes that are printed") {
  const std::string path = scratch_path("boxes.svg");
  // A slow machine may need more time for its first boxes.
  for (int seconds = 1; seconds <= 64 && !fs::exists(path); seconds *= 4) {
    const Finished outcome =
        run_surely({"regions", "data/jobs.ptsv", "--param", "p in [0,1]", "--param", "q in [0,1]", "--effort", "0",
                    "--boxes", "1000000000", "--timeout", std::to_string(seconds), "--plot", path, "--json"});
    CHECK(outcome.status == 3);
    CHECK(fs::exists(path) == json::parse(outcome.out).contains("regions"));
  }
  REQUIRE(fs::exists(path));
  CHECK(has(read_file(path), "undecided"));
}

TEST_CASE("an interrupt ends a call or a batch with what it has") {
  // Opening the pipe for writing returns once the job reads its model, and so has its handlers.
  const auto interrupted = [](const std::string& call) {
    return shell("rm -f \"$1\"; mkfifo \"$1\"; $surely " + call + " & exec 3>\"$1\"; kill -INT $!; wait $!",
                 scratch_path("pipe"));
  };
  const Finished single = interrupted("\"$1\" --json");
  CHECK(single.status == 3);
  CHECK(json::parse(single.out).at("stopped") == "interrupted");
  const Finished batch = interrupted("batch data/walk.ptsv \"$1\" data/walk.ptsv --jobs 1 --columns ast,stopped");
  CHECK(batch.status == 3);
  CHECK(batch.out == "ast,stopped\nyes,\n,interrupted\n");
}

TEST_CASE("output that is lost is an error") {
  const std::string closed_pipe = "rm -f \"$1\"; mkfifo \"$1\"; exec 3<>\"$1\" 4>\"$1\" 3<&-; ";
  for (const std::string call : {"data/walk.ptsv", "batch data/walk.ptsv", "--help"}) {
    const Finished full = shell("$surely " + call + " >/dev/full");
    CHECK(full.status == 2);
    CHECK(has(full.err, "No space left"));
    const Finished closed = shell(closed_pipe + "$surely " + call + " >&4", scratch_path("pipe"));
    CHECK(closed.status == 2);
    CHECK(has(closed.err, "Broken pipe"));
  }
  CHECK(run_surely({"convert", "data/walk.ptsv", "--output", "/dev/full"}).status == 2);
}

TEST_CASE("a write that fails half way leaves the old file, and nothing else") {
  fs::create_directory(scratch_path("small disk"));
  const std::string path = scratch_file("small disk/plot.svg", "old");
  CHECK(shell("ulimit -f 1; $surely curve data/send.ppd --running-bound 6 --plot \"$1\"", path).status == 2);
  CHECK(read_file(path) == "old");
  CHECK(std::distance(fs::directory_iterator(scratch_path("small disk")), {}) == 1);
}

TEST_CASE("a file that is replaced keeps its permissions") {
  const std::string path = scratch_file("private.txt", "old");
  fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
  CHECK(run_surely({"convert", "data/walk.ptsv", "--output", path}).status == 0);
  CHECK(fs::status(path).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
  CHECK(read_file(path) == run_surely({"convert", "data/walk.ptsv"}).out);
}

TEST_CASE("a formula is shown without its comments") {
  const Finished outcome = run_surely({"check", "data/walk.ptsv", "--formula", "F done // Or stuck\n And /* */ T"});
  CHECK(has(outcome.out, " F done And T\n"));
}

TEST_CASE("an arrow pasted into a formula is an implication") {
  const auto verdict = [](const char* formula) {
    return ask({"check", "data/walk.ptsv", "--formula", formula}).at("almost_surely");
  };
  CHECK(verdict("F stuck → F done") == "yes");
  CHECK(verdict("F done → F stuck") == "no");
}

TEST_CASE("symbols that a page prints for plain tokens are read as those") {
  const std::string plain =
      "%BEGIN PAHORS type S : o G : o -> o F : o & o -> o %END PAHORS type %BEGIN PAHORS grammar "
      "S := F <\\top, \\Omega> [1/2] G \\top. G x := x. F k := \\pi(1) k [1/3] \\pi(2) k. %END PAHORS grammar";
  const std::string printed = replaced(replaced(replaced(plain, "\\top", "⊤"), "\\Omega", "Ω"), "\\pi", "π");
  const json answer = ask({scratch_file("plain", plain), "--exact"});
  CHECK(has(answer.at("probability").dump(), "\"2/3\""));
  CHECK(ask({scratch_file("printed", printed), "--exact"}) == answer);
  CHECK(ask({"roots", "xˆ2 − 2"}).at("roots") == ask({"roots", "x^2 - 2"}).at("roots"));
  CHECK(ask({"check", "data/walk.ptsv", "--formula", "G ˜ stuck"}).at("almost_surely") == "yes");
}

TEST_CASE("curly quotation marks between plain ones are text") {
  const std::string script = "(set-info :source \"the “case (a” of it\") (declare-const x Real) (assert (< x x))";
  CHECK(has(run_surely({"decide", "-"}, script).out, "unsat"));
  const auto verdict = [](const std::string& automaton) {
    return ask({"check", "data/retry.pomc", "--automaton", scratch_file("named.hoa", automaton)}).at("probability");
  };
  const std::string automaton = example("finitely-many-failures.hoa");
  CHECK(verdict(replaced(automaton, "HOA: v1", "HOA: v1 tool: \"the “best” one\"")) == verdict(automaton));
}

TEST_CASE("an option without effect gets a warning") {
  const Finished outcome = run_surely({"check", "data/retry.pomc", "--automaton", "data/finitely-many-failures.hoa",
                                       "--method", "backward", "--qualitative", "--quantitative"});
  CHECK(outcome.status == 0);
  CHECK(has(outcome.err, "--method is for formulas"));
  CHECK(has(outcome.err, "--qualitative has no effect"));
}

TEST_CASE("an included file may have a dash or a curly quote in its name") {
  scratch_file("Bob’s–lib.inc", "f() { }");
  CHECK(ask({scratch_file("includes.pomc", "main() { f(); } include = “Bob’s–lib.inc”;")})["ast"] == "yes");
}

TEST_CASE("a name that infix would misread stays in SMT-LIB") {
  const std::string script = "(declare-const x Real) (declare-const x-1 Real) (assert (> (* x-1 x-1) x))";
  const json answer = json::parse(run_surely({"decide", "-", "--eliminate", "--json"}, script).out);
  CHECK(answer.at("condition") == answer.at("formula"));
}

TEST_CASE("a name in one language may be a keyword of another") {
  CHECK(run_surely({"termination", "-"}, "bool halt, skip; main() { halt = true; }").status == 0);
  CHECK(run_surely({"simulate", "-", "--runs", "1"}, "int formula = 2; x := formula").status == 0);
  CHECK(run_surely({"regions", "-", "--bound", "3"}, "param p in (0, 1); skip").status == 0);
  CHECK(run_surely({"regions", "-", "--bound", "3"}, "param p in (0, 1); @1 formula := bernoulli(p)").status == 0);
  CHECK(run_surely({"simulate", "-", "--runs", "1"}, "program := 1").status == 0);
}

TEST_CASE("no output overwrites the model, under any of its names") {
  const std::string model = scratch_file("precious.ptsv", example("walk.ptsv"));
  fs::create_symlink(model, model + ".link");
  for (const std::string words : {R"("$1" --output "$1")", R"("$1" --output "$1.link")", R"(- --output "$1" <"$1")"}) {
    const Finished outcome = shell("$surely convert " + words, model);
    CHECK(outcome.status == 2);
    CHECK(has(outcome.err, "an input of this command"));
  }
  CHECK(read_file(model) == example("walk.ptsv"));
}

TEST_CASE("names cannot drive the terminal") {
  const std::string name = "\033]0;title\a\xC2\x9B\xE2\x80\xAE\xE2\x80\xAC";
  const std::string path = scratch_file(name, "main() { " + name + " }");
  for (const Words& words : {Words{path}, Words{path, "--json"}, Words{"batch", path, "--csv"},
                             Words{"check", "data/walk.ptsv", "--formula", "F \"" + name + "\""}}) {
    const Finished outcome = run_surely(words);
    CHECK(has(outcome.out + outcome.err, "]0;title"));
    for (const char* control : {"\033", "\a", "\xC2\x9B", "\xE2\x80"}) CHECK(!has(outcome.out + outcome.err, control));
  }
}

TEST_CASE("deep nesting is refused by every reader, and overflows no stack") {
  const std::string deep(200'000, '(');
  const std::vector<std::pair<std::string, std::string>> texts{{"miniprob", "main() { bool b; b = " + deep},
                                                               {"ptsv", "let p = " + deep},
                                                               {"ppd", "x := " + deep},
                                                               {"formula", deep},
                                                               {"hoa", "HOA: v1 Acceptance: 1 " + deep},
                                                               {"smtlib", deep},
                                                               {"expression", deep},
                                                               {"scheduler", std::string(200'000, '[')}};
  for (const auto& text : texts) CHECK_MESSAGE(!parses(text.first, text.second), text.first);
}

// Those named valid-* show the fuzzer the format. The others once found a fault.
TEST_CASE("the inputs kept from fuzzing are read or refused") {
  std::size_t count = 0;
  for (const auto& entry : fs::recursive_directory_iterator(project_path("tests/fuzz/inputs"))) {
    if (!entry.is_regular_file()) continue;
    INFO(entry.path().string());
    const bool is_read = parses(entry.path().parent_path().filename(), read_file(entry.path()));
    if (!entry.path().filename().string().starts_with("valid-")) continue;
    CHECK(is_read);
    ++count;
  }
  CHECK(count > 0);
}

}  // namespace
}  // namespace surely::testing
