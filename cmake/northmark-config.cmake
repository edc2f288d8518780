# find_package(northmark) gives the library northmark::codec and northmark_add_scenarios().
include("${CMAKE_CURRENT_LIST_DIR}/northmark-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/northmark-programs.cmake" OPTIONAL)
include("${CMAKE_CURRENT_LIST_DIR}/NorthmarkScenarios.cmake")
