# Without these two, everything but rarefy.Collision still works.
if(NOT DEFINED Python_EXECUTABLE AND EXISTS /usr/bin/python3 AND NOT DEFINED ENV{VIRTUAL_ENV})
  set(Python_FIND_UNVERSIONED_NAMES FIRST)
  list(PREPEND CMAKE_PROGRAM_PATH /usr/bin)  # the Python that has the system's h5py
endif()
find_package(Python 3.9 COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 CONFIG)
endif()
if(NOT pybind11_FOUND OR RAREFY_SANITIZE)
  message(NOTICE "rarefy.Collision is left out: it needs pybind11 and Python's headers.")
  return()
endif()

# From an archive, the linker takes only what the operator needs.
add_library(rarefy_archive STATIC $<TARGET_OBJECTS:rarefy_core>)
pybind11_add_module(_core NO_EXTRAS bindings.cpp)
target_include_directories(_core PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(_core PRIVATE rarefy_archive OpenMP::OpenMP_CXX PkgConfig::Highway fmt::fmt)
set_target_properties(_core PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _core DESTINATION share/rarefy/python/rarefy)
install(TARGETS _core DESTINATION rarefy COMPONENT wheel EXCLUDE_FROM_ALL)

# Where Python looks under ~/.local or a virtual environment, under /usr/local, and under /usr.
set(versioned python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR})
foreach(site ${versioned}/site-packages ${versioned}/dist-packages python3/dist-packages)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/sites/${site})
  file(CREATE_LINK ../../../share/rarefy/python/rarefy ${PROJECT_BINARY_DIR}/sites/${site}/rarefy SYMBOLIC)
endforeach()
install(DIRECTORY ${PROJECT_BINARY_DIR}/sites/ DESTINATION lib)
