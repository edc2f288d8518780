northmark_module(replay
    USES northmark::network northmark::records northmark::reports nlohmann_json::nlohmann_json
    TESTS_USE northmark::io BENCHMARKS_USE northmark::io)

if(TARGET replay_benchmark)
    add_dependencies(replay_benchmark northmark)
    target_compile_definitions(replay_benchmark PRIVATE NORTHMARK_PROGRAM="$<TARGET_FILE:northmark>")
endif()
