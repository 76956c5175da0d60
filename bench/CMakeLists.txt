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

add_executable(nerode_bench_worker worker.cpp nerode_tool.cpp foma_tool.cpp brics_tool.cpp peer_input.cpp)
target_compile_definitions(nerode_bench_worker PRIVATE NERODE_BRICS_JOB="${CMAKE_CURRENT_SOURCE_DIR}/BricsJob.java")
target_link_libraries(nerode_bench_worker PRIVATE nerode nerode_internal nerode_bench_openfst ${FOMA_LIBRARY})
add_dependencies(nerode_bench nerode_bench_worker)

add_executable(nerode_bench_pattern pattern.cpp)
target_link_libraries(nerode_bench_pattern PRIVATE nerode nerode_internal ${FOMA_LIBRARY})

add_executable(nerode_bench_library library.cpp)
target_link_libraries(nerode_bench_library PRIVATE nerode nerode_internal)

add_executable(nerode_bench_calls calls.cpp)
target_link_libraries(nerode_bench_calls PRIVATE nerode nerode_internal)

add_executable(nerode_bench_bound lower_bound.cpp)
target_link_libraries(nerode_bench_bound PRIVATE nerode nerode_internal)
