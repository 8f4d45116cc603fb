# Finds the libraries. FLINT 2, Arb and Calcium ship neither CMake nor pkg-config files.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tsl-robin-map REQUIRED)

find_library(AMD_LIBRARY amd REQUIRED)
find_path(AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse REQUIRED)

find_path(FLINT_INCLUDE_DIR flint/flint.h REQUIRED)
add_library(surely_arithmetic INTERFACE)
target_include_directories(surely_arithmetic SYSTEM INTERFACE ${FLINT_INCLUDE_DIR})

# FLINT 3 contains Calcium and Arb. Older copies of them on the same machine must not be linked with it.
set(arithmetic FLINT MPFR GMP)
if(NOT EXISTS ${FLINT_INCLUDE_DIR}/flint/qqbar.h)
  list(PREPEND arithmetic CALCIUM ARB)
endif()
foreach(library IN LISTS arithmetic)
  string(TOLOWER ${library} name)
  find_library(${library}_LIBRARY NAMES flint-${name} ${name} REQUIRED)
  target_link_libraries(surely_arithmetic INTERFACE ${${library}_LIBRARY})
endforeach()
