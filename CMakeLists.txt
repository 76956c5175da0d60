cmake_minimum_required(VERSION 3.25)
project(nerode
  VERSION 0.1.0
  DESCRIPTION "Determinizes, minimizes and compares finite automata on all cores"
  LANGUAGES CXX)

option(NERODE_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(NERODE_BUILD_BENCHMARKS "Build the benchmarks, which need foma and OpenFst" OFF)
option(NERODE_WARNINGS_AS_ERRORS "Treat warnings as errors" OFF)
set(NERODE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)

find_package(Threads REQUIRED)
find_package(TBB REQUIRED)
find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(Boost REQUIRED)
find_package(ZLIB REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(pugixml REQUIRED)
find_package(xxHash REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# What every target of this project is compiled with, and what sees the private headers.
add_library(nerode_internal INTERFACE)
target_include_directories(nerode_internal INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine)
target_link_libraries(nerode_internal INTERFACE fmt::fmt xxHash::headers)
target_compile_options(nerode_internal INTERFACE -Wall -Wextra -Wshadow $<$<BOOL:${NERODE_WARNINGS_AS_ERRORS}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # These misfire inside libstdc++, on "literal" + std::string and on std::stop_source.
  target_compile_options(nerode_internal INTERFACE
    -Wno-restrict -Wno-stringop-overflow -Wno-array-bounds $<$<CONFIG:Debug>:-Wno-maybe-uninitialized>)
endif()
if(NERODE_SANITIZE)
  target_compile_definitions(nerode_internal INTERFACE NERODE_SANITIZE _GLIBCXX_ASSERTIONS)
  target_compile_options(nerode_internal INTERFACE -fsanitize=${NERODE_SANITIZE} -fno-sanitize-recover=all)
  target_link_options(nerode_internal INTERFACE -fsanitize=${NERODE_SANITIZE})
endif()

add_subdirectory(engine)
if(NERODE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(NERODE_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
