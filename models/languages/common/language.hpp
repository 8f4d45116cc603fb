// What the registry knows of a language. Each folder defines one, named after the folder: `ptsv_language`.
#pragma once

#include "models/logic/model.hpp"
#include "models/text/scanner.hpp"

namespace surely {

// A token of a file whose language is not yet known.
struct Clue {
  const Scanner& scanner;  // it rests on the token
  bool starts_file, starts_statement;
  std::string_view name;  // the token, if it is a name
  const Scanner& after;   // it rests on the next one
};

struct Language {
  enum class Sign { none, hint, proof };  // a hint counts only if nothing in the file is a proof

  const char* description;
  const char* commands;  // that take it, if it is no recursive model
  std::vector<std::string_view> extensions;
  Sign (*recognise)(const Clue& clue);

  std::unique_ptr<RecursiveModel> (*load)(const SharedSource& source, const Settings& settings) = nullptr;
  void (*expand)(Source& source) = nullptr;  // puts in what the file includes, as loading it also does

  static Sign proof_if(bool holds) { return holds ? Sign::proof : Sign::none; }
};

}  // namespace surely
