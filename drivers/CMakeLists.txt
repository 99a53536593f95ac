# The shipped decks as C++ initialisers, for `rarefy example`.
set(cases ${PROJECT_SOURCE_DIR}/jobs/cases)
file(GLOB decks CONFIGURE_DEPENDS ${cases}/*.toml ${cases}/*.geo ${cases}/*.stl)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${decks})
set(initialisers "")
foreach(deck IN LISTS decks)
  get_filename_component(name ${deck} NAME)
  file(READ ${deck} text)
  string(APPEND initialisers "{\"${name}\", R\"deck(${text})deck\"},\n")
endforeach()
file(CONFIGURE OUTPUT shipped_decks.inc CONTENT "@initialisers@" @ONLY)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(rarefy ${sources})
target_include_directories(rarefy PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(rarefy PRIVATE -O1)  # it only reads the command line
target_link_libraries(rarefy PRIVATE rarefy_core CLI11::CLI11 ${CMAKE_DL_LIBS})
add_dependencies(rarefy rarefy-petsc)
file(RELATIVE_PATH modules_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/rarefy)
target_compile_definitions(rarefy PRIVATE RAREFY_MODULE_FOLDER="${modules_from_bin}"
  RAREFY_MODULE_NAME="$<TARGET_FILE_NAME:rarefy-petsc>")
set_target_properties(rarefy PROPERTIES
  INSTALL_RPATH_USE_LINK_PATH ON UNITY_BUILD ${RAREFY_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 12)

file(MAKE_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/rarefy-plot
     ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/rarefy-plot SYMBOLIC)
