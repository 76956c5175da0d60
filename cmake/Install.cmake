# What `cmake --install` and CPack take: the library with its CMake and pkg-config files, the commands and the manual.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/nerode)
set(made ${PROJECT_BINARY_DIR}/package)

install(TARGETS nerode EXPORT nerode INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY engine/include/nerode TYPE INCLUDE)
install(EXPORT nerode NAMESPACE nerode:: FILE nerode-targets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(${made}/nerode-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/nerode-config.cmake cmake/FindGMP.cmake cmake/NerodeScanners.cmake
  ${made}/nerode-config-version.cmake DESTINATION ${package_dir})

# Paths are relative to the file, so that the tree works wherever it is installed.
file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/nerode.pc.in ${made}/nerode.pc @ONLY)
install(FILES ${made}/nerode.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

add_custom_target(nerode_programs)  # all that is installed
foreach(program nerode_cli nerode_lex nerode_mpi)
  if(TARGET ${program})
    add_dependencies(nerode_programs ${program})
    file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(${program} PROPERTIES INSTALL_RPATH $<$<BOOL:${BUILD_SHARED_LIBS}>:$ORIGIN/${to_library}>)
  endif()
endforeach()
install(TARGETS nerode_cli nerode_lex EXPORT nerode)
install(FILES engine/lex/include/FlexLexer.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/nerode-lex)
if(TARGET nerode_mpi)
  install(TARGETS nerode_mpi COMPONENT mpi)
endif()

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT ${made}/nerode.1 ${made}/nerode ${made}/nerode.fish
    COMMAND nerode_cli --manual > ${made}/nerode.1
    COMMAND nerode_cli --completion bash > ${made}/nerode
    COMMAND nerode_cli --completion fish > ${made}/nerode.fish
    DEPENDS nerode_cli)
  add_custom_target(nerode_manual ALL DEPENDS ${made}/nerode.1)
  add_dependencies(nerode_programs nerode_manual)
  install(FILES ${made}/nerode.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${made}/nerode DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES ${made}/nerode.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
endif()
install(FILES README.md CHANGELOG.md LICENSE TYPE DOC)
install(DIRECTORY docs datasets/examples TYPE DOC)

# nerode-mpi is a package of its own, so that nerode does not need MPI.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Nerode project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME nerode)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_DEPENDS "libtbb-dev, libhwy-dev, libfmt-dev, zlib1g-dev, libicu-dev, libgmp-dev, libpugixml-dev")
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS openmpi-bin)
include(CPack)
