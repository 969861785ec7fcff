find_package(pybind11 CONFIG REQUIRED)

execute_process(
  COMMAND ${PYTHON_EXECUTABLE} -c "import sysconfig; print(sysconfig.get_path('platlib'), end='')"
  OUTPUT_VARIABLE site_packages)
set(package_dir ${site_packages}/gnuradio/nr_ldpc)
file(RELATIVE_PATH library_dir ${package_dir} ${CMAKE_INSTALL_FULL_LIBDIR})

function(nr_ldpc_add_extension name folder library)
  file(GLOB sources CONFIGURE_DEPENDS bindings/${folder}/*.cc)
  pybind11_add_module(${name} NO_EXTRAS ${sources})
  target_link_libraries(${name} PRIVATE ${library})
  target_include_directories(${name} PRIVATE bindings ${PROJECT_SOURCE_DIR}/lib)
  target_compile_options(${name} PRIVATE -O1)
  set_target_properties(${name} PROPERTIES
    INSTALL_RPATH $ORIGIN/${library_dir} UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  install(TARGETS ${name} DESTINATION ${package_dir})
endfunction()

nr_ldpc_add_extension(_core core nr_ldpc-core)
if(TARGET gnuradio-nr_ldpc)
  nr_ldpc_add_extension(_gr blocks gnuradio-nr_ldpc)
endif()
install(DIRECTORY ./ DESTINATION ${package_dir}
  PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE PATTERN CMakeLists.txt EXCLUDE)
