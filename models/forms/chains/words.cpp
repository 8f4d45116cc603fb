#include "models/forms/chains/words.hpp"

namespace surely {

Word Words::extend(Word prefix, Letter letter) {
  const auto [index, is_new] = table_.insert({prefix, static_cast<Index>(letter.role), static_cast<Index>(letter.atoms),
                                              static_cast<Index>(letter.atoms >> 32)});
  if (is_new) entries_.push_back({letter, prefix, empty, length(prefix) + 1});
  return entries_[prefix].latest_extension = index + 1;
}

std::vector<Letter> Words::letters(Word word) const {
  std::vector<Letter> result(length(word));
  for (; word != empty; word = prefix(word)) result[length(word) - 1] = last(word);
  return result;
}

}  // namespace surely
