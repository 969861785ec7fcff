# A machine may have several GNU Radios, such as the system's and one in a conda environment. This
# picks one, so that the libraries beside it can be preferred to any others.

# In this order: the one that Gnuradio_DIR names, that of the chosen Python, the first on the PATH.
function(nr_ldpc_gnuradio_prefix result)
  set(prefix "")
  if(Gnuradio_DIR)
    set(folder ${Gnuradio_DIR})
    foreach(level RANGE 3)
      get_filename_component(folder ${folder} DIRECTORY)
      if(NOT prefix AND EXISTS ${folder}/include/gnuradio/block.h)
        set(prefix ${folder})
      endif()
    endforeach()
  elseif(PYTHON_EXECUTABLE)
    execute_process(
      COMMAND ${PYTHON_EXECUTABLE} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/wheel_requirements.py prefix
      OUTPUT_VARIABLE prefix OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
  if(NOT prefix AND NOT Gnuradio_DIR)
    find_program(GNURADIO_CONFIG_INFO gnuradio-config-info)
    if(GNURADIO_CONFIG_INFO)
      execute_process(COMMAND ${GNURADIO_CONFIG_INFO} --prefix
        OUTPUT_VARIABLE prefix OUTPUT_STRIP_TRAILING_WHITESPACE)
    endif()
  endif()
  string(REGEX REPLACE "(.)/$" "\\1" prefix "${prefix}")
  set(${result} "${prefix}" PARENT_SCOPE)
endfunction()

# Extensions share their classes only if pybind11 gives them the same ABI tag. Some builds of
# GNU Radio override parts of that tag, in the file with which they build their own bindings.
function(nr_ldpc_gnuradio_pybind11_definitions result)
  set(definitions "")
  if(Gnuradio_FOUND AND EXISTS ${Gnuradio_DIR}/GrPybind.cmake)
    file(STRINGS ${Gnuradio_DIR}/GrPybind.cmake lines REGEX "^[^#]*PYBIND11_[A-Z_]+=")
    string(REGEX MATCHALL "PYBIND11_[A-Z_]+=[^ );]+" definitions "${lines}")
    list(REMOVE_DUPLICATES definitions)
  endif()
  set(${result} "${definitions}" PARENT_SCOPE)
endfunction()
