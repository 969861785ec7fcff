# Where things are installed, relative to the prefix. Each part finds the others by a relative
# path, so an installation needs no PYTHONPATH or ldconfig, and can be moved.

include(GNUInstallDirs)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
if(APPLE)
  set(NR_LDPC_OWN_FOLDER @loader_path)
else()
  set(NR_LDPC_OWN_FOLDER $ORIGIN)
endif()

if(SKBUILD)
  # A wheel keeps everything inside the package.
  set(NR_LDPC_PACKAGE_DIR gnuradio/nr_ldpc)
  set(NR_LDPC_LIBRARY_DIR ${NR_LDPC_PACKAGE_DIR}/lib)
  set(NR_LDPC_GRC_DIR ${NR_LDPC_PACKAGE_DIR}/grc)
else()
  set(NR_LDPC_LIBRARY_DIR ${CMAKE_INSTALL_LIBDIR})
  if(WIN32)
    set(NR_LDPC_LIBRARY_DIR ${CMAKE_INSTALL_BINDIR})
  endif()
  set(NR_LDPC_GRC_DIR ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
  if(NR_LDPC_PYTHON AND NOT GR_PYTHON_DIR)
    execute_process(
      COMMAND ${PYTHON_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/python_dir.py ${CMAKE_INSTALL_PREFIX}
      OUTPUT_VARIABLE GR_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
  set(NR_LDPC_PACKAGE_DIR ${GR_PYTHON_DIR}/gnuradio/nr_ldpc)
endif()

function(nr_ldpc_path_between result from to)
  get_filename_component(prefix ${CMAKE_INSTALL_PREFIX} ABSOLUTE)
  get_filename_component(from ${from} ABSOLUTE BASE_DIR ${prefix})
  get_filename_component(to ${to} ABSOLUTE BASE_DIR ${prefix})
  file(RELATIVE_PATH path ${from} ${to})
  set(${result} ${path} PARENT_SCOPE)
endfunction()

function(nr_ldpc_install_library target)
  add_library(gnuradio::${target} ALIAS ${target})
  set_target_properties(${target} PROPERTIES INSTALL_RPATH ${NR_LDPC_OWN_FOLDER})
  if(NOT SKBUILD)
    # A wheel cannot hold the symbolic links that a version brings. Structures grow between minor
    # versions, so a program must be compiled again for each.
    set_target_properties(${target} PROPERTIES
      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  endif()
  install(TARGETS ${target} EXPORT nr_ldpc LIBRARY DESTINATION ${NR_LDPC_LIBRARY_DIR}
    RUNTIME DESTINATION ${NR_LDPC_LIBRARY_DIR} ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endfunction()
