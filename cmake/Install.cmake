# What `cmake --install` and the Debian package hold.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/northmark")
set(version_file "${PROJECT_BINARY_DIR}/northmark-config-version.cmake")
write_basic_package_version_file("${version_file}" COMPATIBILITY SameMinorVersion)

set_target_properties(northmark_codec PROPERTIES EXPORT_NAME codec)
install(TARGETS northmark_codec EXPORT northmark-targets
        INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY codec/include/ TYPE INCLUDE)
install(EXPORT northmark-targets NAMESPACE northmark:: DESTINATION "${package_folder}")
install(FILES cmake/northmark-config.cmake cmake/NorthmarkScenarios.cmake "${version_file}"
        DESTINATION "${package_folder}")
install(FILES LICENSE TYPE DOC RENAME copyright)

if(NOT NORTHMARK_HARNESS)
    return()
endif()

set(manual_page "${PROJECT_BINARY_DIR}/northmark.1")
set(completion "${PROJECT_BINARY_DIR}/northmark.bash")
add_custom_command(OUTPUT "${manual_page}" "${completion}"
    COMMAND northmark --man-page > "${manual_page}"
    COMMAND northmark --bash-completion > "${completion}"
    DEPENDS northmark
    COMMENT "Writing the man page and the bash completion")
add_custom_target(northmark_manual ALL DEPENDS "${manual_page}" "${completion}")

install(TARGETS northmark northmark-example-gateway northmark-example-tracker
        EXPORT northmark-programs)
install(EXPORT northmark-programs NAMESPACE northmark:: DESTINATION "${package_folder}")
install(FILES "${manual_page}" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${completion}" DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions"
        RENAME northmark)
install(DIRECTORY scenarios DESTINATION "${CMAKE_INSTALL_DATADIR}/northmark"
        PATTERN tests EXCLUDE PATTERN CMakeLists.txt EXCLUDE)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN tests EXCLUDE PATTERN CMakeLists.txt EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "Northmark")
set(CPACK_PACKAGE_DESCRIPTION
    "Checks recordings and live feeds down to the octet, replays traffic at its
recorded pace into a system under test, and checks what comes out.
Includes the C++ codec library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS socat)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS tshark)
include(CPack)
