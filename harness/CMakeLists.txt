file(GLOB_RECURSE modules CONFIGURE_DEPENDS CMakeLists.txt)
list(REMOVE_ITEM modules "${CMAKE_CURRENT_LIST_FILE}" "${CMAKE_CURRENT_LIST_DIR}/cli/CMakeLists.txt")
foreach(module IN LISTS modules)
    get_filename_component(folder "${module}" DIRECTORY)
    add_subdirectory("${folder}")
endforeach()

# Last, because it links every module.
add_subdirectory(cli)
