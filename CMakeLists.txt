cmake_minimum_required(VERSION 3.21)
project(rarefy
  VERSION 1.0.0
  DESCRIPTION "Adaptive Hermite solver of the Boltzmann equation"
  LANGUAGES C CXX)  # C is for FindHDF5

option(RAREFY_BUILD_TESTS "Build the unit tests" OFF)
option(RAREFY_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(RAREFY_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)
option(RAREFY_UNITY_BUILD "Compile several files at a time" ON)
option(RAREFY_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(src)
add_subdirectory(drivers)
add_subdirectory(python)
# What a source tree needs to be used in place: the command, and the Python package's module.
add_custom_target(product)
add_dependencies(product rarefy)
if(TARGET _core)
  add_dependencies(product _core)
endif()
if(RAREFY_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(RAREFY_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()

include(cmake/Install.cmake)
