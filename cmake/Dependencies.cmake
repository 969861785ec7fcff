# Finds Highway, GNU Radio, Eigen, FFTW, Python and pybind11, or says what to install.

find_package(Threads REQUIRED)

# Only Highway's headers are used, so nothing links to it or needs it at run time.
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h)
if(NOT HIGHWAY_INCLUDE_DIR)
  message(FATAL_ERROR
    "The headers of Google Highway are missing. On Debian or Ubuntu:\n"
    "  sudo apt-get install libhwy-dev\n"
    "Or unpack release 1.0.3 of github.com/google/highway, which needs no build, and set "
    "CMAKE_INCLUDE_PATH to that folder in the environment.")
endif()

# A wheel has the blocks if the Python that builds it sees GNU Radio.
if(SKBUILD)
  execute_process(COMMAND ${PYTHON_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/wheel_requirements.py
    OUTPUT_VARIABLE NR_LDPC_GNURADIO OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()

# GNU Radio's package sets both of these. Its Python is the right default, but must not replace
# the choice of a venv. Its guess at the folder can be one that Debian's Python does not search.
set(chosen_python ${PYTHON_EXECUTABLE})
set(chosen_python_dir ${GR_PYTHON_DIR})
if(NR_LDPC_GNURADIO)
  find_package(Gnuradio 3.10 QUIET COMPONENTS blocks fec fft)
  if(NOT Gnuradio_FOUND)
    set(cure "On Debian or Ubuntu: sudo apt-get install gnuradio-dev libspdlog-dev")
    if(NR_LDPC_GNURADIO STREQUAL AUTO)
      message(WARNING "GNU Radio 3.10 was not found, so the blocks are left out. ${cure}")
    else()
      message(FATAL_ERROR "The blocks need the development files of GNU Radio 3.10. ${cure}\n"
        "To build without blocks, set NR_LDPC_GNURADIO=OFF (for pip, in the environment).")
    endif()
  endif()
endif()
if(Gnuradio_FOUND)
  find_path(EIGEN_INCLUDE_DIR Eigen/Cholesky PATH_SUFFIXES eigen3)
  find_path(FFTW_INCLUDE_DIR fftw3.h)
  find_library(FFTW_LIBRARY NAMES fftw3f libfftw3f)
  if(NOT EIGEN_INCLUDE_DIR OR NOT FFTW_INCLUDE_DIR OR NOT FFTW_LIBRARY)
    message(FATAL_ERROR "The blocks need Eigen 3.4 and FFTW. On Debian or Ubuntu:\n"
      "  sudo apt-get install libeigen3-dev libfftw3-dev")
  endif()
endif()
set(GR_PYTHON_DIR "${chosen_python_dir}")
if(chosen_python)
  set(PYTHON_EXECUTABLE ${chosen_python})
endif()

if(NR_LDPC_PYTHON AND Gnuradio_FOUND)
  # Our blocks derive from GNU Radio's Python classes, which another pybind11 may not recognise.
  find_program(GNURADIO_CONFIG_INFO gnuradio-config-info)
  execute_process(COMMAND ${GNURADIO_CONFIG_INFO} --pybind
    OUTPUT_VARIABLE gnuradio_pybind11 ERROR_QUIET)
  string(REGEX MATCH "^[0-9]+\\.[0-9]+\\.[0-9]+" gnuradio_pybind11 "${gnuradio_pybind11}")
  if(gnuradio_pybind11)
    find_package(pybind11 ${gnuradio_pybind11} EXACT CONFIG QUIET)
    if(NOT pybind11_FOUND)
      message(WARNING "pybind11 ${gnuradio_pybind11}, which GNU Radio was built with, is missing. "
        "`nr-ldpc doctor` tells whether the one used instead fits.")
    endif()
  endif()
endif()
if(SKBUILD AND NOT Gnuradio_FOUND)
  # pip fetched one that knows NumPy 2, to a folder that CMake does not search.
  execute_process(COMMAND ${PYTHON_EXECUTABLE} -c "import pybind11; print(pybind11.get_cmake_dir())"
    OUTPUT_VARIABLE pybind11_folder OUTPUT_STRIP_TRAILING_WHITESPACE)
  find_package(pybind11 2.12 CONFIG REQUIRED HINTS ${pybind11_folder})
elseif(NR_LDPC_PYTHON AND NOT pybind11_FOUND)
  find_package(pybind11 CONFIG REQUIRED)
endif()
