# Every source file in these folders, and in those below them, is part of the library.
set(folders ../kernels runtime automata tidy minimize determinize routes language regex bisimulation transducers io formats lexer ../datasets)
list(TRANSFORM folders APPEND /*.cpp)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folders})

add_library(nerode ${sources})
add_library(nerode::nerode ALIAS nerode)
set_target_properties(nerode PROPERTIES POSITION_INDEPENDENT_CODE ON ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_features(nerode PUBLIC cxx_std_20)
target_compile_options(nerode PRIVATE -fno-semantic-interposition)
target_compile_definitions(nerode PRIVATE NERODE_VERSION="${PROJECT_VERSION}" ZLIB_CONST)
target_include_directories(nerode PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(nerode PRIVATE $<BUILD_INTERFACE:nerode_internal>
  $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> fmt::fmt TBB::tbb hwy::hwy ZLIB::ZLIB ICU::uc GMP::gmp pugixml::pugixml)

target_precompile_headers(nerode PRIVATE
  <algorithm> <atomic> <chrono> <filesystem> <functional> <map> <memory> <mutex> <optional> <set> <span> <stop_token>
  <string> <thread> <unordered_map> <variant> <vector> <fmt/core.h> <boost/container/flat_map.hpp>
  <boost/container/flat_set.hpp> <boost/container/small_vector.hpp> <boost/container/static_vector.hpp>)

# After a precompiled header, GCC 12 at -O0 takes the forms of the intrinsics that compile only if optimized.
set(vector_sources ../kernels/vector_ops.cpp ../kernels/vector_lookups.cpp ../kernels/key_search.cpp)
set_source_files_properties(${vector_sources} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

if(CMAKE_UNITY_BUILD)
  # One translation unit for each folder, with those below it. Larger ones save no time, and GCC then stops inlining
  # in hot loops. Highway includes its file many times.
  set_target_properties(nerode PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${source})
    string(REGEX REPLACE "^(engine/)?([^/]+)/.*" "\\2" folder ${path})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  set_source_files_properties(${vector_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  if(NERODE_DEMO_BUILD)
    set(units ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/nerode.dir/Unity)
    foreach(folder automata datasets formats io routes runtime)
      set_source_files_properties(${units}/unity_${folder}_cxx.cxx PROPERTIES COMPILE_OPTIONS -O1)
    endforeach()
    foreach(folder language lexer regex)  # which the demo does not run
      set_source_files_properties(${units}/unity_${folder}_cxx.cxx PROPERTIES COMPILE_OPTIONS -Og)
    endforeach()
  endif()
endif()

# A project that takes Nerode in builds the commands only if it asks for them.
if(NOT PROJECT_IS_TOP_LEVEL)
  set(on_request EXCLUDE_FROM_ALL)
endif()

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER cli_sources EXCLUDE REGEX /main.cpp$)
add_library(nerode_commands STATIC ${on_request} ${cli_sources})
set_target_properties(nerode_commands PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(nerode_commands PUBLIC $<$<CONFIG:Release>:$<IF:$<BOOL:${NERODE_DEMO_BUILD}>,-Og,-O1>>)  # nothing here is hot
target_link_libraries(nerode_commands PUBLIC nerode nerode_internal nlohmann_json::nlohmann_json TBB::tbb Threads::Threads PRIVATE CLI11::CLI11)

add_executable(nerode_cli ${on_request} cli/main.cpp)
set_target_properties(nerode_cli PROPERTIES OUTPUT_NAME nerode)
target_link_libraries(nerode_cli PRIVATE nerode_commands)

# nerode-lex has its header for C++ scanners within it, for machines that lack flex's.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS lex/include/FlexLexer.h)
file(READ lex/include/FlexLexer.h flex_lexer_header)
configure_file(lex/flex_lexer_header.cpp.in flex_lexer_header.cpp @ONLY)
file(GLOB lex_sources CONFIGURE_DEPENDS lex/*.cpp)
add_executable(nerode_lex ${on_request} ${lex_sources} ${CMAKE_CURRENT_BINARY_DIR}/flex_lexer_header.cpp)
add_executable(nerode::lex ALIAS nerode_lex)
add_executable(nerode::cli ALIAS nerode_cli)
set_target_properties(nerode_lex PROPERTIES OUTPUT_NAME nerode-lex EXPORT_NAME lex UNITY_BUILD_BATCH_SIZE 0)
set_target_properties(nerode_cli PROPERTIES EXPORT_NAME cli)
target_compile_options(nerode_lex PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(nerode_lex PRIVATE nerode nerode_internal)
set_property(GLOBAL PROPERTY NERODE_LEX_INCLUDE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/lex/include)
include(${PROJECT_SOURCE_DIR}/cmake/NerodeScanners.cmake)

if(MPI_CXX_FOUND)
  file(GLOB distributed_sources CONFIGURE_DEPENDS distributed/*.cpp)
  list(FILTER distributed_sources EXCLUDE REGEX /main.cpp$)
  add_library(nerode_distributed STATIC ${on_request} ${distributed_sources})
  set_target_properties(nerode_distributed PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(nerode_distributed PUBLIC nerode nerode_internal PRIVATE MPI::MPI_CXX)

  add_executable(nerode_mpi ${on_request} distributed/main.cpp)
  set_target_properties(nerode_mpi PROPERTIES OUTPUT_NAME nerode-mpi)
  target_link_libraries(nerode_mpi PRIVATE nerode_distributed nerode_commands)
endif()

if(NERODE_BUILD_PYTHON)
  add_subdirectory(python)
endif()
