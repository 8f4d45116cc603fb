#include "cli/frame/batch/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace surely::batch {
namespace {

constexpr std::string_view job_mark = "{job}";

[[noreturn]] void refuse_size() {
  throw InputError(fmt::format("this batch has more jobs than the limit of {}", Plan::max_jobs));
}

Rational number_in(const std::string& text) {
  if (auto value = Rational::parse(text)) return std::move(*value);
  throw InputError(fmt::format("a sweep takes numbers, as in p=1/4,1/2 or p=0..1:1/10, and '{}' is none", text));
}

// FROM..TO or FROM..TO:STEP.
void add_range(const std::string& text, std::vector<std::string>& values) {
  const std::size_t dots = text.find("..");
  const std::size_t colon = text.find(':', dots);
  const Rational from = number_in(text.substr(0, dots));
  const Rational to = number_in(text.substr(0, colon).substr(dots + 2));
  const Rational step = colon == std::string::npos ? 1 : number_in(text.substr(colon + 1));
  if (step.is_zero() || (to - from).sign() * step.sign() < 0) {
    throw InputError(fmt::format("steps of {} do not lead from {} to {}", step.str(), from.str(), to.str()));
  }
  if ((to - from) / step >= static_cast<slong>(Plan::max_jobs - values.size())) refuse_size();
  for (Rational value = from; (to - value).sign() * step.sign() >= 0; value += step) values.push_back(value.str());
}

std::vector<std::string> inputs_of(const Arguments& arguments) {
  std::vector<std::string> inputs = arguments.operands;
  if (const auto list = arguments.text("files-from")) {
    const Source source = Source::read(*list);
    const std::string& text = source.text();
    for (std::size_t at = 0; at < text.size(); at = std::min(text.find('\n', at), text.size()) + 1) {
      // The line as it was written: a dash in a name must not be respelled.
      std::string name = source.place(static_cast<Offset>(at)).text;
      std::error_code missing;
      if (!std::filesystem::exists(name, missing)) {
        name.erase(name.find_last_not_of(" \t") + 1).erase(0, name.find_first_not_of(" \t"));
      }
      if (!name.empty()) inputs.push_back(std::move(name));
    }
  }
  if (inputs.empty()) throw InputError("the batch has no file; see surely batch --help");
  if (std::ranges::find(inputs, "-") != inputs.end()) {
    throw InputError("jobs cannot share standard input; to read the names of files from it, use --files-from -");
  }
  return inputs;
}

}  // namespace

const std::vector<Option>& batch_options() {
  static const std::vector<Option> options{
      {"sweep", "p=0..1:1/10", "a job for each value of a let or parameter; or a list, p=1/4,1/2", true},
      {"sweep-option", "bound=10..20", "a job for each value of an option of the command", true},
      {"files-from", "FILE", "more inputs, one on each line"},
      {"csv", "", "print CSV, not a JSON line for each job"},
      {"columns", "A,B", "print CSV with just these columns, each row as soon as it is known"},
      {"jobs", "N", "jobs to run at once (one for each core)"},
      {"shard", "K/N", "run only the jobs K, K+N, K+2N and so on"}};
  return options;
}

Plan::Plan(const Command& command, const Arguments& arguments)
    : command_(command), shared_{{}, arguments.options}, inputs_(inputs_of(arguments)), total_(inputs_.size()) {
  if (total_ > max_jobs) refuse_size();
  for (const Option& option : batch_options()) shared_.options.erase(option.name);
  shared_.options["json"];
  for (const std::string& given : arguments.texts("sweep")) add_sweep(given, false);
  for (const std::string& given : arguments.texts("sweep-option")) add_sweep(given, true);
  if (const auto given = arguments.text("shard")) choose_shard(*given);
}

void Plan::add_sweep(const std::string& given, bool is_option) {
  std::string text = plain(given);
  std::erase(text, ' ');
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos) {
    throw InputError(fmt::format("a sweep is a name and its values, such as p=0..1:1/10, not '{}'", given));
  }
  Sweep sweep{text.substr(0, equals), is_option, {}};
  std::vector<std::string> valued{"digits"};
  for (const Option& option : command_.options) {
    if (!option.value.empty()) valued.push_back(option.name);
  }
  if (const std::string option = is_option ? sweep.name : "set"; std::ranges::find(valued, option) == valued.end()) {
    throw InputError(fmt::format("this command has no option --{} to sweep{}", option, suggestion(option, valued)));
  }
  if (std::ranges::find(sweeps_, sweep.name, &Sweep::name) != sweeps_.end() ||
      (is_option ? shared_.has(sweep.name) : shared_.assignments("set").contains(sweep.name))) {
    throw InputError(fmt::format("'{}' is swept, so it cannot be given a second time", sweep.name));
  }
  for (const std::string& item : split(text.substr(equals + 1), ',')) {
    if (item.find("..") != std::string::npos) {
      add_range(item, sweep.values);
    } else {
      sweep.values.push_back(is_option ? item : number_in(item).str());
    }
    if (total_ * sweep.values.size() > max_jobs) refuse_size();
  }
  total_ *= sweep.values.size();
  sweeps_.push_back(std::move(sweep));
}

void Plan::choose_shard(const std::string& given) {
  const std::vector<std::string> parts = split(given, '/');
  if (parts.size() != 2) throw InputError(fmt::format("--shard takes K/N, such as 3/16, not '{}'", given));
  const auto part = [](const std::string& text, std::size_t greatest) {
    return Arguments{{}, {{"shard", {text}}}}.integer("shard", 1, static_cast<slong>(greatest)).value();
  };
  shards_ = part(parts[1], max_jobs);
  shard_ = part(parts[0], shards_) - 1;
}

std::size_t Plan::size() const { return (total_ + shards_ - 1 - shard_) / shards_; }

Job Plan::job(std::size_t index) const {
  const std::size_t position = shard_ + index * shards_;
  std::size_t stride = total_ / inputs_.size();
  const std::string& input = inputs_[position / stride];
  Job job{{{input}, shared_.options}, {{"job", position + 1}, {"input", input}}};
  for (const Sweep& sweep : sweeps_) {
    stride /= sweep.values.size();
    const std::string& value = sweep.values[position / stride % sweep.values.size()];
    job.label["sweep"][sweep.name] = value;
    job.arguments.options[sweep.is_option ? sweep.name : "set"].push_back(sweep.is_option ? value
                                                                                          : sweep.name + "=" + value);
  }
  for (const Option& option : command_.options) {
    if (!option.names_file() || !job.arguments.has(option.name)) continue;
    for (std::string& path : job.arguments.options[option.name]) {
      for (std::size_t at = 0; (at = path.find(job_mark)) != std::string::npos;) {
        path.replace(at, job_mark.size(), std::to_string(position + 1));
      }
    }
  }
  return job;
}

void Plan::check_output(const std::string& path) const {
  for (const Option& option : command_.options) {
    if (total_ > 1 && shared_.text(option.name) == path) {
      throw InputError(fmt::format("every job would write '{}'; put {} in the name", path, job_mark));
    }
  }
  std::error_code missing;
  if (!std::filesystem::exists(path, missing)) return;
  for (const std::string& input : inputs_) {
    if (std::filesystem::equivalent(path, input, missing)) {
      throw InputError(fmt::format("will not write '{}', which is an input of this batch", path));
    }
  }
}

}  // namespace surely::batch
