// Runs the built programs as a user would, for end-to-end tests.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "algebra/rational.hpp"

namespace surely::testing {

struct Finished {
  int status = 0;  // 128 plus the signal, if one ended the process
  std::string out, err;
};

std::string project_path(const std::string& relative);
std::string built_path(const std::string& program);
std::string read_file(const std::string& path);

// A path in a folder that is removed when the tests end, and a file written there.
std::string scratch_path(const std::string& name);
std::string scratch_file(const std::string& name, const std::string& content);

// These run in the project's root, so "data/..." names an example.
Finished run(const std::vector<std::string>& command, const std::string& input = "", const std::string& folder = ".");
// An answer that can have a certificate is also put through surely-verify, which must agree.
Finished run_surely(const std::vector<std::string>& arguments, const std::string& input = "");
nlohmann::json ask(std::vector<std::string> arguments, int expected_status = 0);  // adds --json

// These read a number of the JSON output.
Rational bound(const nlohmann::json& number, const char* side);
bool encloses(const nlohmann::json& number, const Rational& value);
double midpoint(const nlohmann::json& number);

}  // namespace surely::testing
