northmark_sources(sources "${CMAKE_CURRENT_SOURCE_DIR}/src")
add_library(northmark_codec STATIC ${sources})
add_library(northmark::codec ALIAS northmark_codec)
northmark_compile_options(northmark_codec)
target_include_directories(northmark_codec
    PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:include>"
    PRIVATE src)

northmark_tests(codec northmark::codec northmark::testing rapidcheck nlohmann_json::nlohmann_json)
