option(NORTHMARK_FUZZERS "Build the libFuzzer programs, which needs Clang" OFF)

set(invariants targets/invariants.cpp targets/plain_rules.cpp targets/shortcuts.cpp)
add_custom_target(fuzzers)

# northmark_fuzzer(<name> <mutator> <libraries>...)
# Makes fuzz_<name> of targets/<name>.cpp and mutators/<mutator>.cpp.
function(northmark_fuzzer name mutator)
    set(replayed ${replayed} targets/${name}.cpp mutators/${mutator}.cpp PARENT_SCOPE)
    set(replayed_modules ${replayed_modules} ${ARGN} PARENT_SCOPE)
    if(NOT NORTHMARK_FUZZERS)
        return()
    endif()
    add_executable(fuzz_${name} fuzzer.cpp targets/${name}.cpp mutators/${mutator}.cpp)
    northmark_compile_options(fuzz_${name})
    target_compile_definitions(fuzz_${name} PRIVATE
        NORTHMARK_TARGET=fuzz_${name} NORTHMARK_MUTATOR=mutate_${mutator})
    target_link_libraries(fuzz_${name} PRIVATE northmark_invariants ${ARGN} -fsanitize=fuzzer)
    set_target_properties(fuzz_${name} PROPERTIES
                          RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/fuzzers")
    add_dependencies(fuzzers fuzz_${name})
endfunction()

if(NORTHMARK_FUZZERS)
    add_library(northmark_invariants STATIC ${invariants})
    northmark_compile_options(northmark_invariants)
    target_link_libraries(northmark_invariants PUBLIC northmark::values)
endif()

northmark_fuzzer(blocks      blocks)
northmark_fuzzer(captures    frames northmark::check)
northmark_fuzzer(containers  lines  northmark::recordings)
northmark_fuzzer(definitions lines  northmark::specs)
northmark_fuzzer(expressions lines)
northmark_fuzzer(jsonl       lines)
northmark_fuzzer(profiles    lines  northmark::profile)
northmark_fuzzer(scenarios   lines  northmark::scenario)
northmark_fuzzer(reports     lines)

northmark_tests(corpora northmark::testing northmark::values ${replayed_modules})
if(TARGET corpora_tests)
    list(REMOVE_DUPLICATES replayed)
    target_sources(corpora_tests PRIVATE ${invariants} ${replayed})
endif()
