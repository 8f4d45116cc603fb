# A layer is a folder built as a static library. Its include path holds a link to that folder alone,
# so a file can include only the layers that its own layer uses.

function(surely_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${SURELY_WERROR}>:-Werror>)
endfunction()

function(surely_expose target folder)
  set(root ${PROJECT_BINARY_DIR}/layers/${target})
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${root}/${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${root}/${folder} SYMBOLIC)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}>)
endfunction()

# Parsing these once per target, not once per file, halves the time of a clean build.
function(surely_precompile target)
  target_precompile_headers(${target} PRIVATE <algorithm> <functional> <map> <memory> <optional> <set> <span>
    <string> <unordered_map> <variant> <vector> <fmt/core.h> ${PROJECT_SOURCE_DIR}/support/flint.hpp ${ARGN})
endfunction()

function(surely_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 LAYER "" "" USES)
  string(REPLACE "/" "_" target surely_${folder})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  add_library(${target} STATIC ${sources})
  target_link_libraries(${target} PUBLIC ${LAYER_USES})
  target_compile_definitions(${target} PRIVATE SURELY_VERSION="${PROJECT_VERSION}")
  surely_expose(${target} ${folder})
  surely_warnings(${target})
  surely_precompile(${target})
endfunction()
