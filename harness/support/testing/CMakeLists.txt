if(NOT NORTHMARK_TESTS)
    return()
endif()

northmark_module(testing USES northmark::codec GTest::gmock rapidcheck)
target_compile_definitions(northmark_testing PRIVATE
    NORTHMARK_PROGRAM="${PROJECT_BINARY_DIR}/northmark"
    NORTHMARK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
