add_library(example_gateway_parts STATIC gateway/translate.cpp gateway/serve.cpp)
northmark_compile_options(example_gateway_parts)
target_include_directories(example_gateway_parts PUBLIC gateway)
target_link_libraries(example_gateway_parts PUBLIC northmark::codec)

# The bundled scenarios look for it beside northmark.
add_executable(northmark-example-gateway gateway/main.cpp)
northmark_compile_options(northmark-example-gateway)
target_link_libraries(northmark-example-gateway PRIVATE example_gateway_parts)
set_target_properties(northmark-example-gateway PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_dependencies(northmark northmark-example-gateway)

if(NOT NORTHMARK_TESTS)
    return()
endif()

include("${PROJECT_SOURCE_DIR}/cmake/NorthmarkScenarios.cmake")
northmark_add_scenarios(categories gateway decoders/northmark.yaml PREFIX "bundled." LABELS bundled)

# It has a main of its own, so its extension keeps it out of the test program.
add_executable(broken-gateway tests/broken_gateway.cc)
northmark_compile_options(broken-gateway)
target_link_libraries(broken-gateway PRIVATE example_gateway_parts)

northmark_tests(bundled northmark::scenario northmark::testing)
add_dependencies(bundled_tests northmark broken-gateway)
target_compile_definitions(bundled_tests PRIVATE BROKEN_GATEWAY="$<TARGET_FILE:broken-gateway>")
