find_package(GTest REQUIRED)
find_library(RE2_LIBRARY re2 REQUIRED)

# The support that needs no GoogleTest. Optimizing tests further costs more time than it saves.
add_library(nerode_oracle STATIC support/oracle.cpp support/files.cpp support/patterns.cpp support/systems.cpp
  support/transducers.cpp)
target_link_libraries(nerode_oracle PUBLIC nerode nerode_internal)
target_compile_options(nerode_oracle PUBLIC $<$<CONFIG:Release>:-O1>)
target_compile_definitions(nerode_oracle PUBLIC
  NERODE_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  NERODE_COMMAND="$<TARGET_FILE:nerode_cli>")

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp)
if(NOT TARGET nerode_mpi)
  list(FILTER test_sources EXCLUDE REGEX /rank_threads_test.cpp$)
endif()
include(GoogleTest)

function(add_test_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE nerode_oracle GTest::gmock ${RE2_LIBRARY} TBB::tbb nlohmann_json::nlohmann_json)
  add_dependencies(${name} nerode_cli nerode_lex)
  if(ARGN MATCHES /distributed/ AND TARGET nerode_mpi)
    target_link_libraries(${name} PRIVATE nerode_distributed)
    add_dependencies(${name} nerode_mpi nerode_ranks)
  endif()
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 900 LABELS ${name})
endfunction()

if(NERODE_TESTS_BY_FOLDER)
  # For the quick loop: a change to one test compiles one file and links one small program.
  add_library(nerode_rig STATIC support/main.cpp support/rig.cpp)
  target_link_libraries(nerode_rig PUBLIC nerode_oracle GTest::gmock ${RE2_LIBRARY} TBB::tbb nlohmann_json::nlohmann_json)
  target_precompile_headers(nerode_rig PRIVATE <gmock/gmock.h> <filesystem> <random> <fmt/core.h>)
  list(TRANSFORM test_sources REPLACE ".*/([^/]+)/[^/]+$" "\\1" OUTPUT_VARIABLE folders)
  list(REMOVE_DUPLICATES folders)
  foreach(folder IN LISTS folders)
    set(own ${test_sources})
    list(FILTER own INCLUDE REGEX "/${folder}/[^/]+$")
    add_test_program(nerode_${folder}_tests ${own})
    target_link_libraries(nerode_${folder}_tests PRIVATE nerode_rig)
    target_precompile_headers(nerode_${folder}_tests REUSE_FROM nerode_rig)
  endforeach()
else()
  add_test_program(nerode_tests support/main.cpp support/rig.cpp ${test_sources})
  # A few large translation units parse GoogleTest only a few times.
  set_target_properties(nerode_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
endif()

add_executable(nerode_races races/races.cpp)
target_link_libraries(nerode_races PRIVATE nerode nerode_internal TBB::tbb)
target_compile_options(nerode_races PRIVATE $<$<CONFIG:Release>:-O1>)
add_test(NAME Races.ManyThreadsGiveTheResultOfOne COMMAND nerode_races)

if(TARGET nerode_mpi)
  add_executable(nerode_ranks distributed/ranks.cpp)
  target_link_libraries(nerode_ranks PRIVATE nerode_distributed nerode_oracle)
endif()

if(NERODE_BUILD_FUZZERS)
  add_executable(nerode_fuzz fuzz/fuzz.cpp)
  target_link_libraries(nerode_fuzz PRIVATE nerode nerode_internal)
  target_link_options(nerode_fuzz PRIVATE -fsanitize=fuzzer)
  add_executable(nerode_consumer EXCLUDE_FROM_ALL install/consumer/consumer.cpp)  # only so that it is linted
  target_link_libraries(nerode_consumer PRIVATE nerode)
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT NERODE_SANITIZE AND NOT NERODE_TESTS_BY_FOLDER)
  foreach(way installed package fetched)
    add_test(NAME Install.${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/check ${way} ${PROJECT_BINARY_DIR} ${CMAKE_CXX_COMPILER})
    set_tests_properties(Install.${way} PROPERTIES SKIP_RETURN_CODE 77 COST 100)
  endforeach()
  set_tests_properties(Install.installed Install.package PROPERTIES RESOURCE_LOCK manifest)
endif()

if(TARGET nerode_python)
  # A test for each file, so that they run side by side. scripts/check-skips reads the summary that -r asks for.
  file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/python python/test_*.py)
  foreach(file IN LISTS python_tests)
    string(REGEX REPLACE "^test_(.*)\\.py$" "Python.\\1" name ${file})
    add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -B -m pytest -rfEs ${CMAKE_CURRENT_SOURCE_DIR}/python/${file})
    set_tests_properties(${name} PROPERTIES TIMEOUT 900 LABELS nerode_python_tests
      ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;NERODE_COMMAND=$<TARGET_FILE:nerode_cli>")
  endforeach()
  if(PROJECT_IS_TOP_LEVEL AND NOT NERODE_TESTS_BY_FOLDER)
    add_test(NAME Install.wheel COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/check-wheel ${Python_EXECUTABLE})
    set_tests_properties(Install.wheel PROPERTIES SKIP_RETURN_CODE 77 COST 100)
  endif()
endif()

# The program in a page of the docs, as the target nerode_<page>_example.
function(add_docs_example page)
  set(path ${PROJECT_SOURCE_DIR}/docs/${page}.md)
  get_filename_component(page ${page} NAME)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(READ ${path} text)
  string(REGEX REPLACE ".*```cpp\n([^`]*)```.*" "\\1" program "${text}")
  file(CONFIGURE OUTPUT ${page}_example.cpp CONTENT "${program}")
  add_executable(nerode_${page}_example ${CMAKE_CURRENT_BINARY_DIR}/${page}_example.cpp)
  target_link_libraries(nerode_${page}_example PRIVATE nerode::nerode nerode_internal)
endfunction()

add_docs_example(library)
add_test(NAME Docs.TheLibraryExampleRuns COMMAND nerode_library_example)
set_tests_properties(Docs.TheLibraryExampleRuns PROPERTIES PASS_REGULAR_EXPRESSION "2 states; they differ on a word of 0 symbols")

add_docs_example(guides/research)
add_test(NAME Docs.TheResearchGuideRuns COMMAND nerode_research_example 50000)
set_tests_properties(Docs.TheResearchGuideRuns PROPERTIES PASS_REGULAR_EXPRESSION "all agree on [1-9][0-9]+ states")

add_docs_example(guides/solver)
add_test(NAME Docs.TheSolverGuideRuns COMMAND nerode_solver_example)
set_tests_properties(Docs.TheSolverGuideRuns PROPERTIES PASS_REGULAR_EXPRESSION "sat: ab0.2 distinct constraints.unknown.overflow after 7 steps")

add_docs_example(transducers)
add_test(NAME Docs.TheTransducerExampleRuns COMMAND nerode_transducers_example)
set_tests_properties(Docs.TheTransducerExampleRuns PROPERTIES PASS_REGULAR_EXPRESSION "yz weighs 2")

add_docs_example(lexers)
add_test(NAME Docs.TheLexerGeneratorRuns COMMAND sh -c "'$<TARGET_FILE:nerode_lexers_example>' | python3 -X utf8")
set_tests_properties(Docs.TheLexerGeneratorRuns PROPERTIES PASS_REGULAR_EXPRESSION ".1, 'let'. .2, 'größe'. .3, '12'.")
