find_package(GTest REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp)
add_executable(unit-tests main.cpp ${sources})
target_include_directories(unit-tests PRIVATE .)
target_compile_definitions(unit-tests PRIVATE RAREFY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(unit-tests PRIVATE -O1)  # they compile twice as fast, and the work is in src
if(RAREFY_UNITY_BUILD)
  target_compile_options(unit-tests PRIVATE -Wno-shadow)  # each sees the constants of the others
endif()
set_target_properties(unit-tests PROPERTIES
  UNITY_BUILD ${RAREFY_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 12)
target_link_libraries(unit-tests PRIVATE rarefy_core rarefy_petsc GTest::gtest)
add_test(NAME unit-tests COMMAND unit-tests)

# Built here so that it is checked like all other code; the system tests build it as a user would.
add_executable(consumer consumer/main.cpp)
target_link_libraries(consumer PRIVATE rarefy::rarefy)

# Preloaded by the system tests, to make one rank's writes fail or to kill it in mid-write.
add_library(faults MODULE system/faults.cpp)
target_link_libraries(faults PRIVATE ${CMAKE_DL_LIBS})

add_executable(host-program system/host_program.cpp)
target_link_libraries(host-program PRIVATE rarefy::rarefy PkgConfig::PETSc)
