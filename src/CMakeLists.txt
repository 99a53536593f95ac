file(GLOB core_sources CONFIGURE_DEPENDS */*.cpp)
file(GLOB petsc_sources CONFIGURE_DEPENDS petsc/*.cpp)
list(REMOVE_ITEM core_sources ${petsc_sources})

# Compiled once, for the command, the tests, the benchmarks and the installed library.
add_library(rarefy_core OBJECT ${core_sources})
target_include_directories(rarefy_core PUBLIC ${PROJECT_SOURCE_DIR}/include .)

# These folders spend their time in the same templates, so their files are compiled by the dozen.
# The Python module must link without MPI, so what it uses stays apart.
set_target_properties(rarefy_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(folder converge deck initial io mesh run)
  file(GLOB files ${folder}/*.cpp)
  foreach(file IN LISTS files)
    list(FIND files ${file} place)
    math(EXPR dozen "${place} / 12")
    set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${folder}${dozen})
  endforeach()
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
