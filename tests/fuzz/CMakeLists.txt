# The fuzzer, a project of its own because it needs clang. Only the files that read text are compiled here, with
# coverage and sanitizers. Whatever else they call comes from the archives of the ordinary build in SURELY_BUILD.
cmake_minimum_required(VERSION 3.22)
project(surely-fuzz LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)

cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
include(${root}/cmake/dependencies.cmake)

set(patterns models/*parser.cpp models/text/*.cpp models/language.cpp models/miniprob/includes.cpp
  models/ptsv/reader.cpp models/ptsv/names.cpp models/automata/hoa.cpp models/automata/vpa.cpp
  models/automata/names.cpp models/temporal/formula.cpp models/smt/s_expression.cpp models/smt/script.cpp
  models/smt/terms.cpp models/smt/operators.cpp cli/commands/delays/scheduler_file.cpp
  models/schemes/checker.cpp models/schemes/types.cpp models/delays/flow.cpp models/delays/chance.cpp
  models/temporal/formula_builder.cpp algebra/rational.cpp proofs/certificate/*reader.cpp
  proofs/certificate/words.cpp proofs/certificate/certificate.cpp models/miniprob/program.cpp tests/kit/parsers.cpp)
list(TRANSFORM patterns PREPEND ${root}/)
file(GLOB_RECURSE readers CONFIGURE_DEPENDS ${patterns})

set(archives cli_commands cli_frame proofs solvers models algebra support)
list(TRANSFORM archives REPLACE ".+" "${SURELY_BUILD}/libsurely_\\0.a")

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_executable(surely-fuzz target.cpp ${readers})
target_include_directories(surely-fuzz PRIVATE ${root})
target_compile_options(surely-fuzz PRIVATE -O1 -gline-tables-only ${sanitizers})
target_compile_definitions(surely-fuzz PRIVATE _GLIBCXX_ASSERTIONS)
target_link_options(surely-fuzz PRIVATE ${sanitizers})
target_link_libraries(surely-fuzz PRIVATE ${archives} ${AMD_LIBRARY} surely_arithmetic fmt::fmt Threads::Threads)
