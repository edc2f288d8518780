cmake_minimum_required(VERSION 3.22)
project(northmark VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Conformance gate, replayer and benchmark for EUROCONTROL ASTERIX")

# A project that fetches Northmark gets the codec alone, and needs none of our dependencies.
option(NORTHMARK_HARNESS "Build the northmark program" ${PROJECT_IS_TOP_LEVEL})
option(NORTHMARK_INSTALL "Add the rules for installing" ${PROJECT_IS_TOP_LEVEL})
option(NORTHMARK_TESTS "Build the tests" OFF)
option(NORTHMARK_BENCHMARKS "Build the benchmarks" OFF)
option(NORTHMARK_WERROR "Treat compiler warnings as errors" OFF)
option(NORTHMARK_STATIC "Link libraries statically where possible, for a quick start" OFF)
option(NORTHMARK_PRECOMPILE "Precompile the headers that most sources include" OFF)

include(cmake/Dependencies.cmake)
include(cmake/Modules.cmake)

if(NORTHMARK_TESTS)
    enable_testing()
endif()

if(NORTHMARK_PRECOMPILE)
    include(cmake/PrecompiledHeaders.cmake)
endif()

add_subdirectory(codec)
if(NORTHMARK_HARNESS)
    foreach(part IN ITEMS reports harness scenarios corpora docs)
        if(EXISTS "${PROJECT_SOURCE_DIR}/${part}/CMakeLists.txt")
            add_subdirectory(${part})
        endif()
    endforeach()
endif()

if(NORTHMARK_INSTALL)
    include(cmake/Install.cmake)
endif()
