cmake_minimum_required(VERSION 3.22)
project(surely VERSION 0.1.0 DESCRIPTION "Exact answers about probabilistic programs" LANGUAGES CXX)

option(SURELY_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(SURELY_UNITY "Compile the files of a folder as one unit" ON)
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
surely_layer(solvers USES surely_models_languages ${AMD_LIBRARY})
surely_layer(proofs USES surely_models_languages)
surely_layer(cli/frame USES surely_models_languages CLI11::CLI11 nlohmann_json::nlohmann_json)
surely_layer(cli/commands USES surely_cli_frame surely_solvers surely_proofs)

target_include_directories(surely_solvers SYSTEM PRIVATE ${AMD_INCLUDE_DIR})

# These layers do no heavy work, and optimising their JSON code would only slow the build.
foreach(layer surely_cli_frame surely_cli_commands)
  target_compile_options(${layer} PRIVATE $<$<CONFIG:Release>:-Og>)
endforeach()

# It replaces operator new, which must not be inlined into its callers.
set_source_files_properties(cli/frame/huge_pages.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(surely cli/surely.cpp)
target_link_libraries(surely PRIVATE surely_cli_commands)
surely_compile(surely)

# The checker links no solver. Of the commands it borrows only the JSON form of a scheduler.
add_executable(surely-verify cli/verify/main.cpp cli/verify/report.cpp cli/commands/delays/scheduler_file.cpp)
target_link_libraries(surely-verify PRIVATE surely_cli_frame surely_proofs)
surely_expose(surely-verify cli/commands/delays)
surely_expose(surely-verify cli/verify)
surely_compile(surely-verify)

include(cmake/api.cmake)
include(cmake/install.cmake)

if(SURELY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
