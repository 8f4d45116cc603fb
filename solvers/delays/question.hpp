// Which schedulers are compared, and which of them is wanted.
#pragma once

namespace surely::delays {

enum class SchedulerClass { history, words };

struct Question {
  SchedulerClass schedulers = SchedulerClass::history;
  bool is_angelic = false;  // the greatest probability in place of the least

  int direction() const { return is_angelic ? -1 : 1; }  // the optimum is least after multiplying by this
};

}  // namespace surely::delays
