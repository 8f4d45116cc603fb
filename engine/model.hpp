// What a question is about: a text, and the values that the user gives to its names.
#pragma once

#include "models/languages/ppd/program.hpp"
#include "models/logic/model.hpp"

namespace surely::engine {

using Assignment = std::map<std::string, Rational>;

// It is parsed when it is first needed, and then kept. So it belongs to one thread at a time.
class Model {
 public:
  explicit Model(SharedSource text, Assignment given = {}, bool rescales = false);

  const SharedSource source;
  const Assignment values;
  const bool normalise;  // refused for all but a grammar

  bool has_delays() const;

  // Each refuses a text of the other kind.
  const RecursiveModel& recursive() const;
  const std::shared_ptr<const delays::Program>& program() const;

 private:
  mutable std::unique_ptr<RecursiveModel> recursive_;
  mutable std::shared_ptr<const delays::Program> program_;
};

}  // namespace surely::engine
