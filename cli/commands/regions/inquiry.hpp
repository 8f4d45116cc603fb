// What `surely regions` needs from one kind of model: the problem, and words for its answers.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "cli/frame/invocation.hpp"
#include "solvers/regions/decomposition.hpp"

namespace surely::regions {

struct Caption {
  std::string label;                                 // short, for a legend: "terminates almost surely"
  Json fields = Json::object();                      // added to the JSON of the region, or of `at`
  std::vector<std::vector<std::string>> rows = {};   // further lines of text: a label and a value each
  std::vector<std::vector<std::string>> table = {};  // shown below them
};

struct Inquiry {
  Problem problem;
  std::string subject;  // completes "... splits the parameters into 2 regions", such as "Almost-sure termination"
  std::function<void(Report&)> describe = {};  // optional fields and rows about the question

  // The command itself captions `invalid` and `undecided`, and adds the field `holds` for `yes` and `no`.
  std::function<Caption(Answer)> caption = {};
  // Optional: more about a valid point whose answer is known, such as its probability. The label is not used.
  std::function<Caption(Answer, const Point&)> caption_at = {};
  // Optional, for a plot of one parameter: roughly the probability at a valid point with that answer.
  std::function<double(Answer, const Point&)> height = {};
};

std::vector<Option> delay_options();
Inquiry delay_inquiry(Invocation& call, const SharedSource& source);

std::vector<Option> recursive_options();
Inquiry recursive_inquiry(Invocation& call, const SharedSource& source);

}  // namespace surely::regions
