# Finds the libraries. FLINT 2, Arb and Calcium ship neither CMake nor pkg-config files.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tsl-robin-map REQUIRED)

find_library(AMD_LIBRARY amd REQUIRED)
find_path(AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse REQUIRED)

find_library(FLINT_LIBRARY flint REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
# FLINT 3 contains these two.
find_library(ARB_LIBRARY NAMES flint-arb arb)
find_library(CALCIUM_LIBRARY calcium)

add_library(surely_arithmetic INTERFACE)
foreach(library CALCIUM ARB FLINT MPFR GMP)
  if(${library}_LIBRARY)
    target_link_libraries(surely_arithmetic INTERFACE ${${library}_LIBRARY})
  endif()
endforeach()
