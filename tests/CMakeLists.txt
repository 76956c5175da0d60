find_package(GTest REQUIRED)
find_library(RE2_LIBRARY re2 REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(nerode_tests ${support_sources} ${test_sources})
target_link_libraries(nerode_tests PRIVATE nerode nerode_internal GTest::gmock ${RE2_LIBRARY} TBB::tbb nlohmann_json::nlohmann_json)
target_compile_definitions(nerode_tests PRIVATE
  NERODE_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  NERODE_COMMAND="$<TARGET_FILE:nerode_cli>")
# Optimizing the tests further costs more time than it saves.
target_compile_options(nerode_tests PRIVATE $<$<CONFIG:Release>:-O1>)
add_dependencies(nerode_tests nerode_cli)

# A few large translation units parse GoogleTest only a few times.
set_target_properties(nerode_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)

include(GoogleTest)
gtest_discover_tests(nerode_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 900)

# The program in a page of the docs, as the target nerode_<page>_example.
function(add_docs_example page)
  set(path ${PROJECT_SOURCE_DIR}/docs/${page}.md)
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

add_docs_example(lexers)
add_test(NAME Docs.TheLexerGeneratorRuns COMMAND sh -c "'$<TARGET_FILE:nerode_lexers_example>' | python3 -X utf8")
set_tests_properties(Docs.TheLexerGeneratorRuns PROPERTIES PASS_REGULAR_EXPRESSION ".1, 'let'. .2, 'größe'. .3, '12'.")
