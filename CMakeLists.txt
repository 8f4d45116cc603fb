cmake_minimum_required(VERSION 3.22)
project(surely VERSION 0.1.0 DESCRIPTION "Exact answers about probabilistic programs" LANGUAGES CXX)

option(SURELY_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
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
surely_layer(models USES surely_algebra tsl::robin_map)
surely_layer(solvers USES surely_models ${AMD_LIBRARY})
surely_layer(proofs USES surely_models)
surely_layer(cli/frame USES surely_models CLI11::CLI11 nlohmann_json::nlohmann_json)
surely_layer(cli/commands USES surely_cli_frame surely_solvers surely_proofs)

target_include_directories(surely_solvers SYSTEM PRIVATE ${AMD_INCLUDE_DIR})
# The solver proves bounds in hardware arithmetic rounded upward, which the compiler must respect.
target_compile_options(surely_solvers PRIVATE -frounding-math -ffp-contract=off)

# These layers do no heavy work, and optimising their JSON code would only slow the build.
foreach(layer surely_cli_frame surely_cli_commands)
  target_compile_options(${layer} PRIVATE $<$<CONFIG:Release>:-Og>)
endforeach()

add_executable(surely cli/surely.cpp)
target_link_libraries(surely PRIVATE surely_cli_commands)
surely_warnings(surely)

# The checker links no solver. Of the commands it borrows only the JSON form of a scheduler.
add_executable(surely-verify cli/verify/main.cpp cli/verify/report.cpp cli/commands/delays/scheduler_file.cpp)
target_link_libraries(surely-verify PRIVATE surely_cli_frame surely_proofs)
surely_expose(surely-verify cli/commands/delays)
surely_expose(surely-verify cli/verify)
surely_warnings(surely-verify)

include(cmake/api.cmake)
include(cmake/install.cmake)

if(SURELY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
