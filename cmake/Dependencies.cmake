include(CheckCXXSourceCompiles)

# Defines external::<name> as lib<name>.a if `prefer_archive` is set and there is one, and
# otherwise as the target `shared`.
function(northmark_external name shared prefer_archive)
    add_library(external::${name} INTERFACE IMPORTED)
    if(prefer_archive)
        find_library(NORTHMARK_${name}_ARCHIVE lib${name}.a)
    endif()
    if(prefer_archive AND NORTHMARK_${name}_ARCHIVE)
        target_link_libraries(external::${name} INTERFACE "${NORTHMARK_${name}_ARCHIVE}")
        target_include_directories(external::${name} INTERFACE
                                   "$<TARGET_PROPERTY:${shared},INTERFACE_INCLUDE_DIRECTORIES>")
    else()
        target_link_libraries(external::${name} INTERFACE ${shared})
    endif()
endfunction()

# Defines <name>::<name> for a library that brings no CMake package on every system.
function(northmark_plain_library name)
    find_library(NORTHMARK_${name}_LIBRARY ${name} REQUIRED)
    add_library(${name}::${name} UNKNOWN IMPORTED)
    set_target_properties(${name}::${name} PROPERTIES
                          IMPORTED_LOCATION "${NORTHMARK_${name}_LIBRARY}")
endfunction()

# Sets `result` to whether all C++ libraries can be linked statically. It is all or none, because
# a shared one would load a second libstdc++.
function(northmark_has_cxx_archives result)
    find_library(NORTHMARK_boost_program_options_ARCHIVE libboost_program_options.a)
    find_library(NORTHMARK_yaml-cpp_ARCHIVE libyaml-cpp.a)
    set(CMAKE_REQUIRED_LINK_OPTIONS -static-libstdc++ -static-libgcc)
    check_cxx_source_compiles("int main() { delete new int; }" NORTHMARK_HAS_STATIC_RUNTIME)
    if(NORTHMARK_HAS_STATIC_RUNTIME AND NORTHMARK_boost_program_options_ARCHIVE
       AND NORTHMARK_yaml-cpp_ARCHIVE)
        set(${result} ON PARENT_SCOPE)
    else()
        message(STATUS "A static C++ library is missing: northmark will start a little slower")
        set(${result} OFF PARENT_SCOPE)
    endif()
endfunction()

# Defines external::fmt without the shared library. Debian has no archive of fmt, and its
# header-only form adds seconds to every translation unit.
function(northmark_static_fmt)
    if(NOT fmt_VERSION_MAJOR EQUAL 9)
        add_library(external::fmt ALIAS fmt::fmt-header-only)
        return()
    endif()
    add_library(static_fmt STATIC "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/fmt_library.cpp")
    add_library(external::fmt ALIAS static_fmt)
    target_compile_features(static_fmt PUBLIC cxx_std_20)
    target_include_directories(static_fmt SYSTEM PUBLIC
                               "$<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>")
endfunction()

if(NORTHMARK_HARNESS)
    find_package(Threads REQUIRED)
    find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
    find_package(fmt 8 REQUIRED)
    find_package(nlohmann_json REQUIRED)
    find_package(yaml-cpp REQUIRED)
    find_package(ZLIB REQUIRED)
    find_package(BZip2 REQUIRED)
    find_package(LibLZMA REQUIRED)
    northmark_plain_library(zstd)
    northmark_plain_library(pcap)
    if(NOT TARGET yaml-cpp::yaml-cpp)
        add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
    endif()

    set(static_cxx OFF)
    if(NORTHMARK_STATIC)
        northmark_has_cxx_archives(static_cxx)
    endif()
    if(static_cxx)
        add_link_options(-static-libstdc++ -static-libgcc)
        northmark_static_fmt()
    else()
        add_library(external::fmt ALIAS fmt::fmt)
    endif()
    northmark_external(boost_program_options Boost::program_options ${static_cxx})
    northmark_external(yaml-cpp yaml-cpp::yaml-cpp ${static_cxx})
    northmark_external(z ZLIB::ZLIB ${NORTHMARK_STATIC})
    northmark_external(bz2 BZip2::BZip2 ${NORTHMARK_STATIC})
    northmark_external(lzma LibLZMA::LibLZMA ${NORTHMARK_STATIC})
    northmark_external(zstd zstd::zstd ${NORTHMARK_STATIC})
endif()

if(NORTHMARK_TESTS)
    find_package(GTest REQUIRED)
    find_package(rapidcheck REQUIRED)
    include(GoogleTest)
endif()

if(NORTHMARK_BENCHMARKS)
    find_package(benchmark REQUIRED)
endif()
