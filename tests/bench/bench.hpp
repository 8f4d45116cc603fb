// The frame of surely-bench: suites of generated models, each run as a whole process.
#pragma once

#include <functional>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace surely::bench {

struct Measurement {
  int status = 0;
  double seconds = 0;  // wall time of the whole process; the least of several runs
  double megabytes = 0;
  nlohmann::json answer;  // with "stats"
};

// Runs a built program with these arguments, --json and --stats.
Measurement measure(std::vector<std::string> arguments, const std::string& program = "surely");

// Prints one row: name, time, peak memory, equations, the note, and the time of each phase.
void print_row(const std::string& name, const Measurement& measurement, const std::string& note = "");

// Measures each size of a family, and notes how time and memory grew from the size before.
void family(const std::string& name, const std::vector<long>& sizes,
            const std::function<std::vector<std::string>(long size)>& arguments);

// Prints a row for one thread and a row for two. Their runs alternate, so that a busy machine slows both.
void compare_threads(const std::string& name, std::vector<std::string> arguments);

std::string write_model(const std::string& name, const std::string& text);  // gives its temporary path
std::string example(const std::string& name);                               // the path of a file of data/

// A static Suite adds itself to the program.
struct Suite {
  Suite(const std::string& name, std::function<void()> run);
};

}  // namespace surely::bench
