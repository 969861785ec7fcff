cmake_minimum_required(VERSION 3.18)
project(gr-nr_ldpc VERSION 1.0.0 LANGUAGES CXX C
  DESCRIPTION "5G NR LDPC encoder and dynamically scheduled decoders for GNU Radio")

set(NR_LDPC_GNURADIO AUTO CACHE STRING "Build the GNU Radio blocks: ON, OFF or AUTO")
option(NR_LDPC_PYTHON "Build the Python package" ON)
option(NR_LDPC_WERROR "Treat compiler warnings as errors" OFF)
option(NR_LDPC_NATIVE_TESTS "Build the C++ tests" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# With paths relative to the source, builds from other copies of it share ccache's objects.
if(CMAKE_CXX_COMPILER_LAUNCHER MATCHES "ccache$")
  list(PREPEND CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR})
endif()

include(cmake/Dependencies.cmake)
include(cmake/Layout.cmake)

# Fused multiply-adds round differently, and results must not depend on the CPU.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off)
if(NR_LDPC_WERROR)
  add_compile_options(-Werror)
endif()

add_subdirectory(lib)
if(NR_LDPC_PYTHON)
  add_subdirectory(python/nr_ldpc)
endif()
if(NR_LDPC_NATIVE_TESTS)
  add_subdirectory(tests/native)
endif()
if(Gnuradio_FOUND)
  install(DIRECTORY grc/ DESTINATION ${NR_LDPC_GRC_DIR})
endif()
if(NOT SKBUILD)
  include(cmake/Packaging.cmake)
endif()
