if(NOT NORTHMARK_TESTS)
    return()
endif()

file(GLOB pages CONFIGURE_DEPENDS *.md "${PROJECT_SOURCE_DIR}/README.md")
foreach(page IN LISTS pages)
    get_filename_component(name "${page}" NAME_WE)
    add_test(NAME docs.${name}
             COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/tests/run-examples" $<TARGET_FILE:northmark> "${page}")
    set_tests_properties(docs.${name} PROPERTIES LABELS docs TIMEOUT 300)
endforeach()
