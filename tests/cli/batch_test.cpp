#include <doctest/doctest.h>

#include "cli/frame/arguments.hpp"
#include "tests/kit/run.hpp"

namespace surely::testing {
namespace {

using nlohmann::json;

std::vector<json> rows_of(const Finished& outcome) {
  std::vector<json> rows;
  for (const std::string& line : split(outcome.out, '\n')) {
    if (!line.empty()) rows.push_back(json::parse(line));
  }
  return rows;
}

TEST_CASE("a sweep gives the closed form of the walk at each value, in order, however many jobs run at once") {
  const auto sweep = [](const char* jobs) {
    return run_surely({"batch", "termination", "data/walk.ptsv", "--sweep", "p=1..1/4:-1/8", "--exact", "--jobs", jobs,
                       "--certificate", scratch_path("sweep {job}")});
  };
  const Finished outcome = sweep("3");
  CHECK(outcome.status == 0);
  CHECK(outcome.out == sweep("1").out);
  const std::vector<json> rows = rows_of(outcome);
  REQUIRE(rows.size() == 7);
  for (slong i = 0; i < 7; ++i) {
    const Rational p(8 - i, 8);
    CHECK(rows[i].at("job") == i + 1);
    CHECK(rows[i].at("sweep").at("p") == p.str());
    CHECK(rows[i].at("probability").at("exact") == std::min(Rational(1), (1 - p) / p).str());
    const Finished checked =
        run({built_path("surely-verify"), "data/walk.ptsv", scratch_path("sweep " + std::to_string(i + 1)), "--json"});
    CHECK(json::parse(checked.out).at("probability").at("exact") == rows[i]["probability"]["exact"]);
  }
}

TEST_CASE("a failure or a time-out costs one row") {
  const Finished outcome = run_surely({"batch", "simulate", "data/absent.ptsv", "data/walk.ptsv", "--sweep-option",
                                       "runs=1000000000,1", "--timeout", "1", "--jobs", "4"});
  const std::vector<json> rows = rows_of(outcome);
  REQUIRE(rows.size() == 4);
  CHECK(outcome.status == 2);
  CHECK(rows[0].at("status") == 2);
  CHECK(rows[1].contains("error"));
  CHECK(rows[2].at("status") == 3);
  CHECK(rows[2].contains("stopped"));
  CHECK(rows[3].at("status") == 0);
}

TEST_CASE("shards share out the jobs, whose inputs can come from a list") {
  const std::string list =
      " data/walk.ptsv\t\r\n\r\n  \r\n" + scratch_file("a – b", read_file(project_path("data/walk.ptsv")));
  const std::vector<std::string> call{"batch", "--files-from", "-", "--sweep", "p=0,1/3,1"};
  const std::vector<json> whole = rows_of(run_surely(call, list));
  REQUIRE(whole.size() == 6);
  CHECK(whole[5].at("status") == 0);
  std::vector<std::string> shard = call;
  shard.insert(shard.end(), {"--shard", "2/4"});
  CHECK(rows_of(run_surely(shard, list)) == std::vector{whole[1], whole[5]});
}

TEST_CASE("text stays text in CSV") {
  CHECK(run_surely({"batch", "=1+1", "@a,\"b\"", " +x;y\n\033", "--columns", "input,status"}).out ==
        "input,status\n'=1+1,2\n\"'@a,\"\"b\"\"\",2\n\"' +x;y\n\\x1b\",2\n");
  const Finished mixed = run_surely({"batch", "data/absent", "data/walk.ptsv", "--sweep", "p=-1,-1/2,0", "--csv"});
  const std::vector<std::string> lines = split(mixed.out, '\n');
  REQUIRE(lines.size() == 8);
  CHECK(lines[0].starts_with("job,input,sweep.p,status,probability.lower,probability.upper,probability.exact,"));
  CHECK(lines[1].starts_with("1,data/absent,-1,2,,,,"));
  CHECK(lines[2].starts_with("2,data/absent,'-1/2,2,,,,"));
  CHECK(lines[6].starts_with("6,data/walk.ptsv,0,0,1,1,1,"));
}

TEST_CASE("jobs write neither each other's outputs nor each other's inputs") {
  const std::string model = read_file(project_path("data/walk.ptsv"));
  const std::string first = scratch_file("model 2", model);
  const auto convert = [&](const std::string& output) {
    return run_surely({"batch", "convert", first, "data/walk.ptsv", "--output", scratch_path(output)});
  };
  CHECK(convert("converted {job}").status == 0);
  CHECK(read_file(scratch_path("converted 2")) == run_surely({"convert", "data/walk.ptsv"}).out);
  CHECK(convert("same").err.find("put {job} in the name") != std::string::npos);
  CHECK(convert("model {job}").err.find("an input of this batch") != std::string::npos);
  CHECK(read_file(first) == model);
}

TEST_CASE("a malformed batch is refused before any job runs") {
  const std::vector<std::vector<std::string>> faults{{"--sweep", "p=0..1:0"},
                                                     {"--sweep", "p=1..0"},
                                                     {"--sweep", "p=0..1:1e-9"},
                                                     {"--sweep", "p=a"},
                                                     {"--sweep", "=1"},
                                                     {"--shard", "3/2"},
                                                     {"--sweep", "p=1", "--set", "p=0"},
                                                     {"--digits", "0"},
                                                     {"--sweep-option", "x=1"},
                                                     {"--timeout", "never"},
                                                     {"-"}};
  for (std::vector<std::string> words : faults) {
    CAPTURE(words.back());
    words.insert(words.begin(), {"batch", "termination", "data/walk.ptsv"});
    const Finished outcome = run_surely(words);
    CHECK(outcome.status == 2);
    CHECK(outcome.out.empty());
  }
}

}  // namespace
}  // namespace surely::testing
