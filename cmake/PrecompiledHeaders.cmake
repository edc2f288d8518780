# Two precompiled headers, which cmake/Modules.cmake gives to all code and to all tests.

function(northmark_precompile target)
    set(empty_source "${PROJECT_BINARY_DIR}/${target}.cpp")
    file(CONFIGURE OUTPUT "${empty_source}" CONTENT "")
    add_library(${target} OBJECT "${empty_source}")
    northmark_compile_options(${target})
    set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
    target_precompile_headers(${target} PRIVATE ${ARGN})
endfunction()

set(standard_headers
    <algorithm> <array> <charconv> <chrono> <cmath> <deque> <filesystem> <functional> <map>
    <memory> <optional> <set> <span> <sstream> <string> <thread> <variant> <vector>)

if(NORTHMARK_TESTS)
    northmark_precompile(precompiled_gtest ${standard_headers} <gmock/gmock.h>)
    target_link_libraries(precompiled_gtest PRIVATE GTest::gmock)
endif()
northmark_precompile(precompiled_standard ${standard_headers})
