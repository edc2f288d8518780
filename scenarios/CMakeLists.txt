add_library(example_parts STATIC gateway/translate.cpp gateway/serve.cpp tracker/tracker.cpp)
northmark_compile_options(example_parts)
target_include_directories(example_parts PUBLIC gateway tracker)
target_link_libraries(example_parts PUBLIC northmark::codec)

# The bundled scenarios look for them beside northmark.
foreach(system gateway tracker)
    set(program northmark-example-${system})
    add_executable(${program} ${system}/main.cpp)
    northmark_compile_options(${program})
    target_link_libraries(${program} PRIVATE example_parts)
    set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
    add_dependencies(northmark ${program})
endforeach()

if(NOT NORTHMARK_TESTS)
    return()
endif()

include("${PROJECT_SOURCE_DIR}/cmake/NorthmarkScenarios.cmake")
northmark_add_scenarios(categories gateway tracker/tracker.yaml decoders/northmark.yaml
                        PREFIX "bundled." LABELS bundled)

# Each has a main of its own, so its extension keeps it out of the test program.
foreach(system gateway tracker)
    add_executable(broken-${system} tests/broken_${system}.cc)
    northmark_compile_options(broken-${system})
    target_link_libraries(broken-${system} PRIVATE example_parts)
endforeach()

northmark_tests(bundled northmark::scenario northmark::testing)
add_dependencies(bundled_tests northmark broken-gateway broken-tracker)
target_compile_definitions(bundled_tests PRIVATE BROKEN_GATEWAY="$<TARGET_FILE:broken-gateway>"
                                                 BROKEN_TRACKER="$<TARGET_FILE:broken-tracker>")
