file(GLOB core_sources CONFIGURE_DEPENDS */*.cpp)
file(GLOB petsc_sources CONFIGURE_DEPENDS petsc/*.cpp)
list(REMOVE_ITEM core_sources ${petsc_sources})

# Compiled once, for the command, the tests, the benchmarks and the installed library.
add_library(rarefy_core OBJECT ${core_sources})
target_include_directories(rarefy_core PUBLIC ${PROJECT_SOURCE_DIR}/include .)

# The files of a folder spend their time in the same templates, so they are compiled by the dozen.
# Highway's files include themselves, and stay apart. So do the two folders of which the Python
# module takes only some files, since it must link without MPI.
set_target_properties(rarefy_core PROPERTIES UNITY_BUILD ${RAREFY_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
foreach(file IN LISTS core_sources)
  cmake_path(GET file PARENT_PATH folder)
  cmake_path(GET folder FILENAME folder)
  file(STRINGS ${file} is_highway REGEX foreach_target)
  if(NOT is_highway AND NOT folder MATCHES "^(api|support)$")
    list(LENGTH ${folder}_files place)
    list(APPEND ${folder}_files ${file})
    math(EXPR dozen "${place} / 12")
    set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${folder}${dozen})
  endif()
endforeach()

target_include_directories(rarefy_core SYSTEM PRIVATE ${UDUNITS_INCLUDE_DIR} ${METIS_INCLUDE_DIR})
target_include_directories(rarefy_core SYSTEM PUBLIC ${PETSc_INCLUDE_DIRS})
target_compile_definitions(rarefy_core PUBLIC RAREFY_VERSION="${PROJECT_VERSION}")
target_compile_options(rarefy_core PRIVATE -fno-semantic-interposition)
target_link_libraries(rarefy_core PUBLIC
  MPI::MPI_CXX OpenMP::OpenMP_CXX ${HDF5_HL_LIBRARIES} HDF5::HDF5
  ${FFTW_MPI_LIBRARY} ${UDUNITS_LIBRARY} ${METIS_LIBRARY} PkgConfig::FFTW
  PkgConfig::Highway PkgConfig::muparser PkgConfig::xxHash Boost::headers Eigen3::Eigen fmt::fmt
  nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)

# Apart, because the command loads it as a module, and only if a run needs it.
add_library(rarefy_petsc OBJECT ${petsc_sources})
target_include_directories(rarefy_petsc PRIVATE ${PROJECT_SOURCE_DIR}/include .)
target_link_libraries(rarefy_petsc PUBLIC MPI::MPI_CXX PkgConfig::PETSc fmt::fmt)

add_library(rarefy-petsc MODULE parallel/communicator.cpp)
target_include_directories(rarefy-petsc PRIVATE ${PROJECT_SOURCE_DIR}/include .)
target_link_libraries(rarefy-petsc PRIVATE rarefy_petsc)
set_target_properties(rarefy-petsc PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

add_library(rarefy_library SHARED)
add_library(rarefy::rarefy ALIAS rarefy_library)
set_target_properties(rarefy_library PROPERTIES
  OUTPUT_NAME rarefy
  EXPORT_NAME rarefy
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}
  INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_features(rarefy_library INTERFACE cxx_std_20)
target_include_directories(rarefy_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(rarefy_library PUBLIC MPI::MPI_CXX
  PRIVATE $<BUILD_INTERFACE:rarefy_core> $<BUILD_INTERFACE:rarefy_petsc>)
