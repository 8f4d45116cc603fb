# A layer is a folder built as a static library. Its include path holds a link to that folder alone,
# so a file can include only the layers that its own layer uses.

# The solver proves bounds in hardware arithmetic rounded upward, which the compiler must respect. Every layer gets
# the same flags, so that one precompiled header serves them all. GCC takes the files of a united folder for headers,
# and would warn of their private types.
function(surely_flags target)
  target_compile_options(${target} PRIVATE -frounding-math -ffp-contract=off
    -Wall -Wextra -Wshadow $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage> $<$<BOOL:${SURELY_WERROR}>:-Werror>)
  # Its garbage collector would take a tenth of the time, to save memory that any machine has.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=800000>)
  target_compile_definitions(${target} PRIVATE SURELY_VERSION="${PROJECT_VERSION}")
endfunction()

set(surely_common_headers <algorithm> <functional> <map> <memory> <numeric> <optional> <random> <set> <span> <string>
  <unordered_map> <variant> <vector> <fmt/format.h> ${PROJECT_SOURCE_DIR}/support/flint.hpp)

function(surely_compile target)
  surely_flags(${target})
  if(TARGET surely_support AND NOT target STREQUAL surely_support)
    target_precompile_headers(${target} REUSE_FROM surely_support)
  else()
    target_precompile_headers(${target} PRIVATE ${surely_common_headers})
  endif()
endfunction()

# Most of the compiler's time goes into the same templates, file after file. In one unit they are made once. So a
# target is one unit, but for the folders that are named here.
function(surely_unite target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    if(NOT group IN_LIST ARGN)
      set(group ${target})
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SURELY_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

function(surely_expose target path)
  set(root ${PROJECT_BINARY_DIR}/layers/${target})
  cmake_path(GET path PARENT_PATH parent)
  file(MAKE_DIRECTORY ${root}/${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${path} ${root}/${path} SYMBOLIC)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}>)
endfunction()

# A SHALLOW layer leaves its subfolders to others, and one WITHOUT a subfolder leaves that one.
# What a layer HIDES, those above it cannot include.
function(surely_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 LAYER SHALLOW WITHOUT "USES;HIDES")
  string(REPLACE "/" "_" target surely_${folder})
  if(LAYER_SHALLOW)
    file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  else()
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  endif()
  if(LAYER_WITHOUT)
    list(FILTER sources EXCLUDE REGEX "/${folder}/${LAYER_WITHOUT}/")
  endif()
  add_library(${target} STATIC ${sources})
  target_link_libraries(${target} PUBLIC ${LAYER_USES} PRIVATE ${LAYER_HIDES})
  surely_expose(${target} ${folder})
  surely_compile(${target})
  surely_unite(${target})
  set_property(GLOBAL APPEND PROPERTY SURELY_LAYERS ${target})
endfunction()

function(surely_program target folder)
  cmake_parse_arguments(PARSE_ARGV 2 PROGRAM "" "" USES)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE ${PROGRAM_USES})
  surely_expose(${target} ${folder})
  surely_compile(${target})
  surely_unite(${target})
endfunction()

# Each folder is a layer that sees `common` and no other language. The registry above them sees them all.
function(surely_languages folder)
  string(REPLACE "/" "_" registry surely_${folder})
  surely_layer(${folder}/common ${ARGN})
  file(GLOB languages CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_SOURCE_DIR}/${folder}/*)
  list(FILTER languages EXCLUDE REGEX "\\.|^common$")
  foreach(language IN LISTS languages)
    surely_layer(${folder}/${language} USES ${registry}_common)
  endforeach()
  list(TRANSFORM languages PREPEND ${registry}_)
  surely_layer(${folder} SHALLOW USES ${languages})
endfunction()
