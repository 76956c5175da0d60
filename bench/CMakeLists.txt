find_package(benchmark REQUIRED)
find_library(FOMA_LIBRARY foma REQUIRED)
find_library(FST_LIBRARY fst REQUIRED)

add_executable(nerode_bench suite.cpp workloads.cpp child.cpp machine.cpp study.cpp)
target_link_libraries(nerode_bench PRIVATE nerode nerode_internal benchmark::benchmark)
target_compile_options(nerode_bench PRIVATE -O1)
target_compile_definitions(nerode_bench PRIVATE NERODE_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")

add_library(nerode_bench_openfst OBJECT openfst_tool.cpp)
set_target_properties(nerode_bench_openfst PROPERTIES CXX_STANDARD 17)
target_link_libraries(nerode_bench_openfst PRIVATE nerode_internal PUBLIC ${FST_LIBRARY} ${CMAKE_DL_LIBS})

add_executable(nerode_bench_worker worker.cpp nerode_tool.cpp foma_tool.cpp java_tool.cpp mata_tool.cpp peer_input.cpp)
set_target_properties(nerode_bench_worker PROPERTIES UNITY_BUILD OFF)  # the peers' macros and names clash
target_compile_definitions(nerode_bench_worker PRIVATE NERODE_BENCH_SOURCES="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(nerode_bench_worker PRIVATE nerode nerode_internal nerode_bench_openfst ${FOMA_LIBRARY})
add_dependencies(nerode_bench nerode_bench_worker)

# Debian has no Mata. It is a peer if it is installed, or in CMAKE_PREFIX_PATH.
find_library(MATA_LIBRARY mata)
find_path(MATA_HEADERS mata/nfa/nfa.hh)
if(MATA_LIBRARY AND MATA_HEADERS)
  target_include_directories(nerode_bench_worker SYSTEM PRIVATE ${MATA_HEADERS})
  target_link_libraries(nerode_bench_worker PRIVATE ${MATA_LIBRARY})
  target_compile_definitions(nerode_bench_worker PRIVATE NERODE_WITH_MATA)
  target_compile_definitions(nerode_bench PRIVATE NERODE_WITH_MATA)
endif()

add_executable(nerode_bench_pattern pattern.cpp)
target_link_libraries(nerode_bench_pattern PRIVATE nerode nerode_internal ${FOMA_LIBRARY})

add_executable(nerode_bench_library library.cpp)
target_link_libraries(nerode_bench_library PRIVATE nerode nerode_internal)

add_executable(nerode_bench_calls calls.cpp)
target_link_libraries(nerode_bench_calls PRIVATE nerode nerode_internal)

add_executable(nerode_bench_bound lower_bound.cpp)
target_link_libraries(nerode_bench_bound PRIVATE nerode nerode_internal)
