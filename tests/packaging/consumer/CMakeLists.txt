# A project that uses surely: fetched from SURELY_URL if that is given, and otherwise as installed.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)

if(SURELY_URL)
  include(FetchContent)
  FetchContent_Declare(surely GIT_REPOSITORY ${SURELY_URL} GIT_TAG ${SURELY_TAG})
  FetchContent_MakeAvailable(surely)
else()
  find_package(surely 0.1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE surely::surely)
