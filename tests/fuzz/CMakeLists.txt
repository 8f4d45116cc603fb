# The fuzzer, a project of its own because it needs clang. Only the folders that read text are compiled here, with
# coverage and sanitizers. Whatever else they call comes from the archives of the ordinary build in SURELY_BUILD.
cmake_minimum_required(VERSION 3.22)
project(surely-fuzz LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)

cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
include(${root}/cmake/dependencies.cmake)
include(${root}/cmake/layers.cmake)

# Whole folders, since the archives hold each folder as one object, which cannot be replaced in part.
foreach(folder algebra models proofs render)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${root}/${folder}/*.cpp)
  if(NOT files)
    message(FATAL_ERROR "There is nothing to fuzz in ${folder}. Name the folder that it has moved to.")
  endif()
  list(APPEND readers ${files})
endforeach()

file(GLOB archives ${SURELY_BUILD}/libsurely_*.a)
set(archives -Wl,--start-group ${archives} -Wl,--end-group)

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_executable(surely-fuzz ${PROJECT_SOURCE_DIR}/target.cpp ${root}/tests/kit/parsers.cpp ${readers})
set(SURELY_UNITY ON)
# A unit for each folder, since private names may repeat between layers.
list(TRANSFORM readers REPLACE "^.*/([^/]+)/[^/]+$" "\\1" OUTPUT_VARIABLE folders)
surely_unite(surely-fuzz ${folders})
target_include_directories(surely-fuzz PRIVATE ${root})
target_compile_options(surely-fuzz PRIVATE -O1 -gline-tables-only ${sanitizers})
target_compile_definitions(surely-fuzz PRIVATE _GLIBCXX_ASSERTIONS)
target_link_options(surely-fuzz PRIVATE ${sanitizers})
target_link_libraries(surely-fuzz PRIVATE ${archives} ${AMD_LIBRARY} surely_arithmetic fmt::fmt Threads::Threads)
