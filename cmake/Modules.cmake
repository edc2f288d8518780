# A folder with a CMakeLists.txt is a module: its sources, with tests/ and benchmarks/ beside them.

function(northmark_compile_options target)
    target_compile_features(${target} PUBLIC cxx_std_20)
    set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
    # Designated initialisers leave the other members at their defaults on purpose.
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion
                                             -Wno-missing-field-initializers)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
        # The first is no part of GCC's -Wconversion; the second fires inside libstdc++ 12.
        target_compile_options(${target} PRIVATE -Wno-sign-conversion -Wno-deprecated-declarations)
    elseif(CMAKE_UNITY_BUILD)
        # GCC takes each source of a unity build for a header.
        target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
    endif()
    if(NORTHMARK_WERROR)
        target_compile_options(${target} PRIVATE -Werror)
    endif()
    if(NORTHMARK_PRECOMPILE AND NOT target MATCHES "^precompiled_")
        target_precompile_headers(${target} REUSE_FROM precompiled_standard)
    endif()
endfunction()

# Sets `result` to the C++ sources under `folder`, without tests, benchmarks and inner modules.
function(northmark_sources result folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}"
         "${folder}/*.cpp")
    list(FILTER sources EXCLUDE REGEX "^(tests|benchmarks)/")
    file(GLOB inner_modules RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" "${folder}/*/CMakeLists.txt")
    foreach(inner IN LISTS inner_modules)
        get_filename_component(inner "${inner}" DIRECTORY)
        list(FILTER sources EXCLUDE REGEX "^${inner}/")
    endforeach()
    set(${result} ${sources} PARENT_SCOPE)
endfunction()

# Builds tests/*.cpp as <name>_tests, linked with the remaining arguments.
function(northmark_tests name)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS tests/*.cpp)
    if(NOT NORTHMARK_TESTS OR NOT sources)
        return()
    endif()
    add_executable(${name}_tests ${sources})
    northmark_compile_options(${name}_tests)
    if(NORTHMARK_PRECOMPILE)
        set_target_properties(${name}_tests PROPERTIES
                              PRECOMPILE_HEADERS_REUSE_FROM precompiled_gtest)
        add_dependencies(${name}_tests precompiled_gtest)
    endif()
    target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
    gtest_discover_tests(${name}_tests TEST_PREFIX "${name}." DISCOVERY_MODE PRE_TEST
                         DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                         PROPERTIES LABELS ${name} TIMEOUT 600)
endfunction()

# Builds each benchmarks/<file>.cpp as the program <file>, linked with the arguments.
function(northmark_benchmarks)
    if(NOT NORTHMARK_BENCHMARKS)
        return()
    endif()
    file(GLOB sources CONFIGURE_DEPENDS benchmarks/*.cpp)
    foreach(source IN LISTS sources)
        get_filename_component(name "${source}" NAME_WE)
        add_executable(${name} "${source}")
        northmark_compile_options(${name})
        target_link_libraries(${name} PRIVATE ${ARGN} benchmark::benchmark)
        set_target_properties(${name} PROPERTIES
                              RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/benchmarks")
    endforeach()
endfunction()

# northmark_module(<name> USES <libraries> [TESTS_USE <libraries>] [BENCHMARKS_USE <libraries>])
# Makes the library northmark::<name>. Its headers are included by their path from the root.
function(northmark_module name)
    cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "USES;TESTS_USE;BENCHMARKS_USE")
    northmark_sources(sources "${CMAKE_CURRENT_SOURCE_DIR}")
    add_library(northmark_${name} STATIC ${sources})
    add_library(northmark::${name} ALIAS northmark_${name})
    set_property(GLOBAL APPEND PROPERTY NORTHMARK_MODULES northmark::${name})
    northmark_compile_options(northmark_${name})
    target_include_directories(northmark_${name} PUBLIC "${PROJECT_SOURCE_DIR}")
    target_link_libraries(northmark_${name} PUBLIC ${ARG_USES})
    northmark_tests(${name} northmark::${name} northmark::testing ${ARG_TESTS_USE})
    northmark_benchmarks(northmark::${name} ${ARG_BENCHMARKS_USE})
endfunction()
