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

if(NORTHMARK_HARNESS)
    find_package(Threads REQUIRED)
    find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
    find_package(fmt 8 REQUIRED)
    find_package(nlohmann_json REQUIRED)
    find_package(yaml-cpp REQUIRED)
    find_package(ZLIB REQUIRED)
    find_package(BZip2 REQUIRED)
    find_package(LibLZMA REQUIRED)
    northmark_plain_library(zstd)
    northmark_plain_library(pcap)
    northmark_plain_library(GeographicLib)
    # Newer releases of RE2 need Abseil, which only its pkg-config file says.
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
    # That file may ask for an older C++ than ours.
    set_target_properties(PkgConfig::RE2 PROPERTIES INTERFACE_COMPILE_OPTIONS "")
    if(NOT TARGET yaml-cpp::yaml-cpp)
        add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
    endif()

    northmark_external(boost_program_options Boost::program_options ${NORTHMARK_STATIC})
    northmark_external(yaml-cpp yaml-cpp::yaml-cpp ${NORTHMARK_STATIC})
    northmark_external(GeographicLib GeographicLib::GeographicLib ${NORTHMARK_STATIC})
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
