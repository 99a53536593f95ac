# No -march flag: the vector kernels choose their instruction set at run time, so one binary serves
# a cluster's login and compute nodes.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

add_compile_definitions(
  EIGEN_DONT_PARALLELIZE
  # Highway's targets are bits: x86's, then SVE's, then NEON's. Registers of unknown size cannot be
  # kept in arrays, and x86's other targets add nothing for doubles.
  "HWY_DISABLED_TARGETS=(((HWY_NEON-1)&~(HWY_AVX3|HWY_AVX2|HWY_SSE4))|HWY_RVV)")
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-psabi -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # false alarms inside std::string
endif()
if(RAREFY_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()
if(RAREFY_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
