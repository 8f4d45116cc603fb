cmake_minimum_required(VERSION 3.22)
project(surely VERSION 0.1.0 DESCRIPTION "Exact answers about probabilistic programs" LANGUAGES CXX)

option(SURELY_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(SURELY_UNITY "Compile the files of a layer as one unit" ON)
option(SURELY_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/dependencies.cmake)
include(cmake/layers.cmake)

surely_layer(support USES surely_arithmetic fmt::fmt Threads::Threads)
surely_layer(algebra USES surely_support)
surely_layer(models/text USES surely_algebra)
surely_layer(models/forms USES surely_algebra tsl::robin_map)
surely_layer(models/logic USES surely_models_text surely_models_forms)
surely_languages(models/languages USES surely_models_logic)
surely_layer(solvers/fixpoint USES surely_models_logic ${AMD_LIBRARY})
surely_layer(solvers WITHOUT fixpoint USES surely_solvers_fixpoint)
surely_layer(proofs USES surely_models_languages)
surely_layer(engine SHALLOW USES surely_proofs)
surely_layer(engine/answering USES surely_engine HIDES surely_solvers)
surely_layer(render USES surely_engine nlohmann_json::nlohmann_json)
surely_layer(cli/frame USES surely_render CLI11::CLI11)

target_include_directories(surely_solvers_fixpoint SYSTEM PRIVATE ${AMD_INCLUDE_DIR})
# It replaces operator new, which must not be inlined into its callers.
set_source_files_properties(cli/frame/huge_pages.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

surely_program(surely cli/commands USES surely_cli_frame surely_engine_answering)
# The checker links no solver, and not the part of the engine that calls them.
surely_program(surely-verify cli/verify USES surely_cli_frame)

# These read text, or spend their time in FLINT and in the layers below, so a higher level would gain little.
foreach(layer algebra models_text models_languages_exponential models_languages_labelled models_languages_pcfg
    models_languages_ppd models_languages_ptsv models_languages_smtlib solvers)
  target_compile_options(surely_${layer} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

# These do no heavy work, and optimising them would only slow the build.
foreach(target surely_engine surely_engine_answering surely_render surely_cli_frame surely surely-verify)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
endforeach()

include(cmake/api.cmake)
include(cmake/install.cmake)

if(SURELY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
