# Finds Highway, GNU Radio, Eigen, FFTW, Python and pybind11, or says what to install.

include(${CMAKE_CURRENT_LIST_DIR}/WhichGnuRadio.cmake)
find_package(Threads REQUIRED)

# A wheel has the blocks if the Python that builds it sees GNU Radio.
if(SKBUILD)
  execute_process(COMMAND ${PYTHON_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/wheel_requirements.py blocks
    OUTPUT_VARIABLE NR_LDPC_GNURADIO OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
if(NR_LDPC_GNURADIO)
  nr_ldpc_gnuradio_prefix(gnuradio_prefix)
endif()

# Only Highway's headers are used, so nothing links to it or needs it at run time.
set(preferred_headers ${gnuradio_prefix} $ENV{CONDA_PREFIX})
list(TRANSFORM preferred_headers APPEND /include)
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h HINTS ${preferred_headers})
if(NOT HIGHWAY_INCLUDE_DIR)
  message(FATAL_ERROR
    "The headers of Google Highway are missing. On Debian or Ubuntu:\n"
    "  sudo apt-get install libhwy-dev\n"
    "With conda:\n"
    "  conda install libhwy\n"
    "Or unpack release 1.0.3 of github.com/google/highway, which needs no build, and set "
    "CMAKE_INCLUDE_PATH to that folder in the environment.")
endif()

list(APPEND CMAKE_PREFIX_PATH ${gnuradio_prefix})
# GNU Radio's package sets both of these. Its Python is the right default, but must not replace
# the choice of a venv. Its guess at the folder can be one that Debian's Python does not search.
set(chosen_python ${PYTHON_EXECUTABLE})
set(chosen_python_dir ${GR_PYTHON_DIR})
if(NR_LDPC_GNURADIO)
  find_package(Gnuradio 3.10 QUIET COMPONENTS blocks fec fft)
  if(NOT Gnuradio_FOUND)
    string(CONCAT cure "On Debian or Ubuntu: sudo apt-get install gnuradio-dev libspdlog-dev\n"
      "With conda: conda env update --file environment.yml")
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
      "  sudo apt-get install libeigen3-dev libfftw3-dev\n"
      "With conda:\n"
      "  conda install eigen fftw")
  endif()
  set(NR_LDPC_FFTW_LIBRARIES ${FFTW_LIBRARY})
  # GNU Radio uses FFTW's threads wherever they exist. Their number can be read from FFTW 3.3.9 on.
  find_library(FFTW_THREADS_LIBRARY NAMES fftw3f_threads libfftw3f_threads)
  if(FFTW_THREADS_LIBRARY)
    list(PREPEND NR_LDPC_FFTW_LIBRARIES ${FFTW_THREADS_LIBRARY})
    set(NR_LDPC_FFTW_DEFINITIONS NR_LDPC_FFTW_THREADS)
    file(STRINGS ${FFTW_INCLUDE_DIR}/fftw3.h has_thread_count REGEX planner_nthreads)
    if(has_thread_count)
      list(APPEND NR_LDPC_FFTW_DEFINITIONS NR_LDPC_FFTW_THREAD_COUNT)
    endif()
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
  if(gnuradio_pybind11 VERSION_GREATER_EQUAL 3)
    # Its older way to find Python is deprecated.
    set(PYBIND11_FINDPYTHON ON)
    set(Python_EXECUTABLE ${PYTHON_EXECUTABLE})
  endif()
  if(gnuradio_pybind11)
    find_package(pybind11 ${gnuradio_pybind11} EXACT CONFIG QUIET)
    if(NOT pybind11_FOUND)
      find_package(pybind11 CONFIG REQUIRED)
    endif()
    # Its ABI changes only between minor versions.
    if(NOT gnuradio_pybind11 MATCHES "^${pybind11_VERSION_MAJOR}\\.${pybind11_VERSION_MINOR}\\.")
      message(WARNING "pybind11 ${gnuradio_pybind11}, which GNU Radio was built with, is missing. "
        "`nr-ldpc doctor` tells whether the one used instead fits.")
    endif()
  endif()
endif()
nr_ldpc_gnuradio_pybind11_definitions(NR_LDPC_PYBIND11_DEFINITIONS)
if(SKBUILD AND NOT Gnuradio_FOUND)
  # pip fetched one that knows NumPy 2, to a folder that CMake does not search.
  execute_process(COMMAND ${PYTHON_EXECUTABLE} -c "import pybind11; print(pybind11.get_cmake_dir())"
    OUTPUT_VARIABLE pybind11_folder OUTPUT_STRIP_TRAILING_WHITESPACE)
  find_package(pybind11 2.12 CONFIG REQUIRED HINTS ${pybind11_folder})
elseif(NR_LDPC_PYTHON AND NOT pybind11_FOUND)
  find_package(pybind11 CONFIG REQUIRED)
endif()
