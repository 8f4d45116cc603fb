#include "models/logic/automata/profiles.hpp"

#include <algorithm>

namespace surely {

void Profiles::start_draft() {
  const std::size_t entries = std::size_t{size()} * size(), work = 1 + entries / 32;
  if (work > work_left_) throw AllowanceSpent();
  work_left_ -= work;
  draft_.assign(entries, none);
}

Profile Profiles::of(Letter letter) {
  start_draft();
  for (Index from = 0; from < size(); ++from) {
    for (const Vpa::Transition& step : automaton_.enabled(from, letter))
      add_way(from, step.target, arrival(step.target));
  }
  return table_.insert(draft_).index;
}

Profile Profiles::of(std::span<const Letter> letters) {
  start_draft();
  for (Index state = 0; state < size(); ++state) add_way(state, state, plain);
  const Profile identity = table_.insert(draft_).index;

  Profile current = identity;
  std::vector<std::pair<Profile, Letter>> open;  // what came before each frame, and its opening letter
  for (const Letter letter : letters) {
    if (letter.role == Role::inner) {
      current = then(current, of(letter));
    } else if (letter.role == Role::opens) {
      open.emplace_back(std::exchange(current, identity), letter);
    } else {
      ensure(!open.empty(), "a word closes only the frames that it opens");
      current = then(open.back().first, frame(open.back().second, current, letter));
      open.pop_back();
    }
  }

  for (; !open.empty(); open.pop_back()) current = then(open.back().first, then(of(open.back().second), current));
  return current;
}

Profile Profiles::frame(Letter opening, Profile inside, Letter closing) {
  start_draft();
  for (Index from = 0; from < size(); ++from) {
    for (const Vpa::Transition& call : automaton_.enabled(from, opening)) {
      for (Index last = 0; last < size(); ++last) {
        const Index way = table_[inside][call.target * size() + last];
        if (way == none) continue;
        for (const Vpa::Transition& back : automaton_.enabled(last, closing, call.symbol))
          add_way(from, back.target, std::max({arrival(call.target), way, arrival(back.target)}));
      }
    }
  }
  return table_.insert(draft_).index;
}

Profile Profiles::then(Profile first, Profile second) {
  start_draft();
  const KeyTable::Key before = table_[first], after = table_[second];
  const Index states = size();
  for (Index from = 0; from < states; ++from) {
    for (Index middle = 0; middle < states; ++middle) {
      const Index way = before[from * states + middle];
      for (Index to = 0; way != none && to < states; ++to) {
        if (const Index onward = after[middle * states + to]; onward != none) add_way(from, to, std::max(way, onward));
      }
    }
  }
  return table_.insert(draft_).index;
}

void Profiles::successors(Profile profile, Index state, std::vector<Successor>& result) const {
  for (Index to = 0; to < size(); ++to) {
    if (const Index way = table_[profile][state * size() + to]; way != none) result.push_back({to, way == accepting});
  }
}

}  // namespace surely
