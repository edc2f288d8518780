set(definitions_folder "${CMAKE_CURRENT_SOURCE_DIR}/definitions")
set(embedded_source "${CMAKE_CURRENT_BINARY_DIR}/embedded_definitions.cpp")
set(embed_script "${PROJECT_SOURCE_DIR}/cmake/EmbedDefinitions.cmake")
file(GLOB_RECURSE definitions CONFIGURE_DEPENDS "${definitions_folder}/*.def")
add_custom_command(OUTPUT "${embedded_source}"
    COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${definitions_folder}" "-DOUTPUT=${embedded_source}"
            -P "${embed_script}"
    DEPENDS ${definitions} "${embed_script}"
    COMMENT "Embedding the definitions"
    VERBATIM)

northmark_sources(sources "${CMAKE_CURRENT_SOURCE_DIR}/src")
add_library(northmark_codec STATIC ${sources} "${embedded_source}")
add_library(northmark::codec ALIAS northmark_codec)
northmark_compile_options(northmark_codec)
target_include_directories(northmark_codec
    PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>"
    PRIVATE src)

northmark_tests(codec northmark::codec northmark::testing rapidcheck nlohmann_json::nlohmann_json)
northmark_benchmarks(northmark::codec)
