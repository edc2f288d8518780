northmark_sources(sources "${CMAKE_CURRENT_SOURCE_DIR}")
add_executable(northmark ${sources})
northmark_compile_options(northmark)
set_target_properties(northmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_compile_definitions(northmark PRIVATE NORTHMARK_VERSION="${PROJECT_VERSION}")

get_property(modules GLOBAL PROPERTY NORTHMARK_MODULES)
list(REMOVE_ITEM modules northmark::testing)
target_link_libraries(northmark PRIVATE ${modules} external::boost_program_options)

northmark_tests(cli ${modules} northmark::testing nlohmann_json::nlohmann_json)
if(TARGET cli_tests)
    add_dependencies(cli_tests northmark)
endif()
