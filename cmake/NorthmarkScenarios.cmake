# northmark_add_scenarios(<file or folder>...
#                         [PREFIX <text>] [LABELS <label>...]
#                         [VARIABLES <name>=<value>...] [OPTIONS <option of run>...])
#
# Adds one test for each scenario file. A folder stands for the .yaml and .yml files below it,
# except those named *.profile.yaml. VARIABLES may hold generator expressions. Each test keeps its
# artefacts in <build folder>/artefacts/<test name>.
function(northmark_add_scenarios)
    cmake_parse_arguments(PARSE_ARGV 0 ARG "" "PREFIX" "LABELS;VARIABLES;OPTIONS")
    if(TARGET northmark)
        set(program "$<TARGET_FILE:northmark>")
    elseif(TARGET northmark::northmark)
        set(program "$<TARGET_FILE:northmark::northmark>")
    else()
        find_program(NORTHMARK_PROGRAM northmark REQUIRED)
        set(program "${NORTHMARK_PROGRAM}")
    endif()
    list(TRANSFORM ARG_VARIABLES PREPEND "--var=")

    foreach(path IN LISTS ARG_UNPARSED_ARGUMENTS)
        get_filename_component(path "${path}" ABSOLUTE)
        set(files "${path}")
        if(IS_DIRECTORY "${path}")
            file(GLOB_RECURSE files CONFIGURE_DEPENDS "${path}/*.yaml" "${path}/*.yml")
            list(FILTER files EXCLUDE REGEX "\\.profile\\.yaml$")
        endif()
        if(NOT files OR NOT EXISTS "${path}")
            message(FATAL_ERROR "There is no scenario at ${path}")
        endif()
        foreach(file IN LISTS files)
            file(RELATIVE_PATH name "${CMAKE_CURRENT_SOURCE_DIR}" "${file}")
            string(REGEX REPLACE "^(\\.\\./)+|\\.ya?ml$" "" name "${name}")
            set(name "${ARG_PREFIX}${name}")
            add_test(NAME "${name}"
                     COMMAND "${program}" run "${file}" ${ARG_VARIABLES} ${ARG_OPTIONS}
                             --artefacts "${CMAKE_CURRENT_BINARY_DIR}/artefacts/${name}")
            set_tests_properties("${name}" PROPERTIES LABELS "${ARG_LABELS}")
        endforeach()
    endforeach()
endfunction()
