// The jobs of a batch: each input with each combination of the swept values, the last sweep changing fastest.
#pragma once

#include "cli/frame/invocation.hpp"

namespace surely::batch {

const std::vector<Option>& batch_options();

struct Job {
  Arguments arguments;
  Json label;  // the fields that open its row
};

class Plan {
 public:
  static constexpr std::size_t max_jobs = 1'000'000;

  Plan(const Command& command, const Arguments& arguments);

  std::size_t size() const;  // of this shard
  Job job(std::size_t index) const;

  // Refuses a path that other jobs would write too, or that is an input of the batch.
  void check_output(const std::string& path) const;

 private:
  struct Sweep {
    std::string name;
    bool is_option = false;
    std::vector<std::string> values;
  };

  void add_sweep(const std::string& given, bool is_option);
  void choose_shard(const std::string& given);

  const Command& command_;
  Arguments shared_;
  std::vector<std::string> inputs_;
  std::vector<Sweep> sweeps_;
  std::size_t total_ = 0, shard_ = 0, shards_ = 1;
};

}  // namespace surely::batch
