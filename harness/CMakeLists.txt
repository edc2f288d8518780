file(GLOB modules CONFIGURE_DEPENDS */CMakeLists.txt)
list(FILTER modules EXCLUDE REGEX "/cli/CMakeLists.txt$")
foreach(module IN LISTS modules)
    get_filename_component(folder "${module}" DIRECTORY)
    add_subdirectory("${folder}")
endforeach()

# Last, because it links every module.
add_subdirectory(cli)
