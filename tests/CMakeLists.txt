find_package(doctest REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS kit/*.cpp support/*.cpp algebra/*.cpp models/*.cpp solvers/*.cpp
  proofs/*.cpp engine/*.cpp cli/*.cpp)
add_executable(surely-tests ${sources})
target_link_libraries(surely-tests PRIVATE surely_cli_frame surely_engine_answering surely_solvers doctest::doctest)
target_compile_options(surely-tests PRIVATE -O0 -frounding-math -ffp-contract=off)
target_compile_definitions(surely-tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
set_source_files_properties(kit/run.cpp PROPERTIES COMPILE_DEFINITIONS
  "SURELY_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";SURELY_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")
set_source_files_properties(kit/main.cpp kit/run.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
surely_unite(surely-tests algebra cli engine models proofs solvers support)
surely_expose(surely-tests tests/kit)
target_precompile_headers(surely-tests PRIVATE ${surely_common_headers} <doctest/doctest.h> <nlohmann/json.hpp>)
add_dependencies(surely-tests surely surely-verify)

foreach(suite cli solvers proofs engine models algebra support)
  add_test(NAME ${suite} COMMAND surely-tests --source-file=*tests/${suite}/*)
  set_tests_properties(${suite} PROPERTIES TIMEOUT 1200)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS bench/*.cpp kit/delay_paths.cpp kit/families.cpp)
add_executable(surely-bench EXCLUDE_FROM_ALL ${sources})
target_link_libraries(surely-bench PRIVATE surely_cli_frame surely_engine_answering surely_solvers)
target_compile_options(surely-bench PRIVATE -O0)
set_source_files_properties(bench/unproved.cpp PROPERTIES COMPILE_OPTIONS -O2)
set_source_files_properties(bench/bench.cpp PROPERTIES COMPILE_DEFINITIONS
  "SURELY_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";SURELY_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")
surely_expose(surely-bench tests/bench)
surely_expose(surely-bench tests/kit)
add_dependencies(surely-bench surely surely-verify)

add_test(NAME fast-math COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/fast_math.sh ${CMAKE_CXX_COMPILER}
  ${FLINT_INCLUDE_DIR})

# Configuring the fuzzer needs no clang, and fails if a folder that it names has moved.
add_test(NAME fuzzer COMMAND ${CMAKE_COMMAND} -S ${CMAKE_CURRENT_SOURCE_DIR}/fuzz -B ${CMAKE_CURRENT_BINARY_DIR}/fuzzer
  -G ${CMAKE_GENERATOR})

if(SURELY_INSTALL)
  add_test(NAME installation COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/installation.sh ${PROJECT_BINARY_DIR})
endif()

# Other projects build these files. Listing them here gives the linter their flags.
add_library(surely-outside OBJECT EXCLUDE_FROM_ALL packaging/consumer/main.cpp fuzz/target.cpp)
target_link_libraries(surely-outside PRIVATE surely::surely)
surely_expose(surely-outside tests/kit)
