# What a system installation has beyond a wheel: headers, find_package, examples, and a .deb.

include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-nr_ldpc)
set(config ${PROJECT_BINARY_DIR}/gnuradio-nr_ldpcConfig)
configure_file(cmake/Config.cmake.in ${config}.cmake @ONLY)
write_basic_package_version_file(${config}Version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${config}.cmake ${config}Version.cmake DESTINATION ${config_dir})
install(EXPORT nr_ldpc NAMESPACE gnuradio:: FILE Targets.cmake DESTINATION ${config_dir})
install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/nr_ldpc
  PATTERN __pycache__ EXCLUDE)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/gr-nr-ldpc RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME gr-nr-ldpc)
set(CPACK_PACKAGE_CONTACT "gr-nr_ldpc developers <root@localhost>" CACHE STRING "Of the .deb")
set(CPACK_PACKAGING_INSTALL_PREFIX ${CMAKE_INSTALL_PREFIX})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "TS 38.212 channel coding as blocks, as a C++ library and on NumPy arrays.
The repair packets of nr-ldpc send and receive need raptorq from pip.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(NR_LDPC_PYTHON)
  # The extensions fit one minor version of Python.
  execute_process(OUTPUT_VARIABLE depends OUTPUT_STRIP_TRAILING_WHITESPACE
    COMMAND ${PYTHON_EXECUTABLE} -c
      "import sys; v = sys.version_info[1]; print(f'python3 (>= 3.{v}~), python3 (<< 3.{v + 1})')")
  list(APPEND depends
    python3-numpy python3-numba python3-scipy python3-yaml python3-rich python3-matplotlib)
  if(Gnuradio_FOUND)
    list(APPEND depends "gnuradio (>= ${Gnuradio_VERSION})" python3-soundfile)
  endif()
  list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed")
  set(script_dir ${PROJECT_BINARY_DIR}/debian)
  file(CONFIGURE OUTPUT ${script_dir}/prerm CONTENT [[#!/bin/sh
# Python and Numba leave caches, which would keep the package's folders alive.
set -e
dpkg -L gr-nr-ldpc | grep '/nr_ldpc/.*\.py$' | sed 's,[^/]*$,__pycache__,' | sort -u |
    xargs -r -d '\n' rm -rf
]] @ONLY)
  set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${script_dir}/prerm)
  set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
endif()
include(CPack)

if(NOT TARGET uninstall)
  add_custom_target(uninstall
    COMMAND ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/cmake/Uninstall.cmake)
endif()
