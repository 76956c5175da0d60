# Every source file in these folders is part of the library.
set(folders ../kernels automata minimize determinize language regex lexer formats ../datasets)
list(TRANSFORM folders APPEND /*.cpp)
file(GLOB sources CONFIGURE_DEPENDS ${folders})

add_library(nerode ${sources})
add_library(nerode::nerode ALIAS nerode)
set_target_properties(nerode PROPERTIES POSITION_INDEPENDENT_CODE ON ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_features(nerode PUBLIC cxx_std_20)
target_compile_options(nerode PRIVATE -fno-semantic-interposition)
target_compile_definitions(nerode PRIVATE NERODE_VERSION="${PROJECT_VERSION}" ZLIB_CONST)
target_include_directories(nerode PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(nerode PRIVATE $<BUILD_INTERFACE:nerode_internal> $<BUILD_INTERFACE:Boost::headers>
  $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> fmt::fmt TBB::tbb hwy::hwy ZLIB::ZLIB ICU::uc pugixml::pugixml)

if(CMAKE_UNITY_BUILD)
  # One translation unit for each folder, for the builds that only check. Highway includes its file many times.
  set_target_properties(nerode PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  set_source_files_properties(../kernels/vector_ops.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
else()
  target_precompile_headers(nerode PRIVATE
    <algorithm> <atomic> <chrono> <filesystem> <functional> <map> <memory> <mutex> <optional> <span> <stop_token>
    <string> <thread> <vector> <fmt/core.h>)
endif()

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(nerode_cli ${cli_sources})
set_target_properties(nerode_cli PROPERTIES OUTPUT_NAME nerode UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(nerode_cli PRIVATE $<$<CONFIG:Release>:-O1>)  # nothing here is hot
target_link_libraries(nerode_cli PRIVATE nerode nerode_internal CLI11::CLI11 nlohmann_json::nlohmann_json TBB::tbb Threads::Threads)
