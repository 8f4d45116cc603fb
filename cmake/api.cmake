# The public library surely::surely. Its users see api/include, and none of the layers.
add_library(surely_api STATIC api/answer.cpp api/model.cpp)
add_library(surely::surely ALIAS surely_api)
target_include_directories(surely_api PUBLIC api/include)
target_compile_features(surely_api PUBLIC cxx_std_17)
target_compile_definitions(surely_api PRIVATE SURELY_VERSION="${PROJECT_VERSION}")
target_link_libraries(surely_api PRIVATE surely_engine_answering surely_render)
surely_compile(surely_api)
surely_unite(surely_api)
target_compile_options(surely_api PRIVATE $<$<CONFIG:Release>:-Og>)

if(NOT PROJECT_IS_TOP_LEVEL)
  # Inside another project only what it links is built.
  set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
