# The fuzzer, a project of its own because it needs clang. Only the files that read text are compiled here, with
# coverage and sanitizers. Whatever else they call comes from the archives of the ordinary build in SURELY_BUILD.
cmake_minimum_required(VERSION 3.22)
project(surely-fuzz LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)

cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
include(${root}/cmake/dependencies.cmake)

set(patterns models/*parser.cpp models/text/*.cpp models/languages/registry.cpp models/languages/miniprob/includes.cpp
  models/languages/ptsv/reader.cpp models/languages/ptsv/names.cpp models/logic/automata/hoa.cpp models/logic/automata/vpa.cpp
  models/text/declarations.cpp models/logic/temporal/formula.cpp models/languages/smtlib/s_expression.cpp models/languages/smtlib/script.cpp
  models/languages/smtlib/terms.cpp models/languages/smtlib/operators.cpp render/scheduler_file.cpp
  models/languages/ptsv/schemes/checker.cpp models/languages/ptsv/schemes/types.cpp models/forms/decisions/flow.cpp models/languages/ppd/chance.cpp
  models/logic/temporal/formula_builder.cpp algebra/rational.cpp proofs/certificate/*reader.cpp
  proofs/certificate/words.cpp proofs/certificate/certificate.cpp models/languages/miniprob/program.cpp tests/kit/parsers.cpp)
list(TRANSFORM patterns PREPEND ${root}/)
file(GLOB_RECURSE readers CONFIGURE_DEPENDS ${patterns})

file(GLOB archives ${SURELY_BUILD}/libsurely_*.a)
set(archives -Wl,--start-group ${archives} -Wl,--end-group)

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_executable(surely-fuzz target.cpp ${readers})
target_include_directories(surely-fuzz PRIVATE ${root})
target_compile_options(surely-fuzz PRIVATE -O1 -gline-tables-only ${sanitizers})
target_compile_definitions(surely-fuzz PRIVATE _GLIBCXX_ASSERTIONS)
target_link_options(surely-fuzz PRIVATE ${sanitizers})
target_link_libraries(surely-fuzz PRIVATE ${archives} ${AMD_LIBRARY} surely_arithmetic fmt::fmt Threads::Threads)
