# The package nerode, whole, in the folder python/ of the build.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
  OUTPUT_VARIABLE own_pybind11 OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.10 CONFIG REQUIRED HINTS ${own_pybind11})

set(package ${PROJECT_BINARY_DIR}/python/nerode)
file(GLOB_RECURSE module_sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(nerode_python MODULE WITH_SOABI ${module_sources})
set_target_properties(nerode_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON UNITY_BUILD_MODE GROUP)
target_link_libraries(nerode_python PRIVATE nerode nerode_internal pybind11::headers)
# With the library's names hidden, its calls within the module are direct.
target_link_options(nerode_python PRIVATE LINKER:--exclude-libs,ALL)
# The subjects only hand arguments on, and take far longer to compile than the rest.
file(GLOB subjects api/*.cpp)
set_source_files_properties(${module_sources} PROPERTIES UNITY_GROUP support)
set_source_files_properties(${subjects} PROPERTIES UNITY_GROUP api)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/nerode_python.dir/Unity/unity_api_cxx.cxx
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

file(GLOB python_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/nerode nerode/*.py nerode/py.typed)
foreach(file IN LISTS python_files)
  add_custom_command(OUTPUT ${package}/${file} DEPENDS nerode/${file}
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/nerode/${file} ${package}/${file})
  target_sources(nerode_python PRIVATE ${package}/${file})
endforeach()

# The module knows the types of its own functions, and so it must be imported to write their stubs.
if(NOT CMAKE_CROSSCOMPILING)
  set_property(TARGET nerode_python APPEND PROPERTY LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/write_stubs.py)
  add_custom_command(TARGET nerode_python POST_BUILD
    COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_stubs.py ${package})
endif()
