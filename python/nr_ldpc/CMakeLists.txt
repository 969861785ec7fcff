nr_ldpc_path_between(package_to_libraries ${NR_LDPC_PACKAGE_DIR} ${NR_LDPC_LIBRARY_DIR})

function(nr_ldpc_add_extension name folder library)
  file(GLOB sources CONFIGURE_DEPENDS bindings/${folder}/*.cc)
  pybind11_add_module(${name} NO_EXTRAS ${sources})
  target_link_libraries(${name} PRIVATE ${library})
  target_include_directories(${name} PRIVATE bindings ${PROJECT_SOURCE_DIR}/lib)
  target_include_directories(${name} SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
  target_compile_definitions(${name} PRIVATE ${NR_LDPC_PYBIND11_DEFINITIONS})
  target_compile_options(${name} PRIVATE $<$<NOT:$<BOOL:${MSVC}>>:-O1>)
  set_target_properties(${name} PROPERTIES
    INSTALL_RPATH ${NR_LDPC_OWN_FOLDER}/${package_to_libraries} UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  install(TARGETS ${name} DESTINATION ${NR_LDPC_PACKAGE_DIR})
endfunction()

nr_ldpc_add_extension(_core core nr_ldpc-core)
if(TARGET gnuradio-nr_ldpc)
  nr_ldpc_add_extension(_gr blocks gnuradio-nr_ldpc)
endif()
install(DIRECTORY ./ DESTINATION ${NR_LDPC_PACKAGE_DIR}
  PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE PATTERN CMakeLists.txt EXCLUDE)

# What `nr-ldpc doctor` needs to know about this build.
nr_ldpc_path_between(package_to_grc ${NR_LDPC_PACKAGE_DIR} ${NR_LDPC_GRC_DIR})
file(CONFIGURE OUTPUT _build.json CONTENT [[{
 "format_version": 1,
 "gnuradio": "@Gnuradio_VERSION@",
 "pybind11": "@pybind11_VERSION@",
 "libraries": "@package_to_libraries@",
 "grc_blocks": "@package_to_grc@"
}
]] @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_build.json DESTINATION ${NR_LDPC_PACKAGE_DIR})

if(NOT SKBUILD)
  nr_ldpc_path_between(bin_to_packages ${CMAKE_INSTALL_BINDIR} ${GR_PYTHON_DIR})
  configure_file(${PROJECT_SOURCE_DIR}/cmake/nr-ldpc.in nr-ldpc @ONLY)
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/nr-ldpc TYPE BIN)
endif()
