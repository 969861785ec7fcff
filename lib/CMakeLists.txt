include(${PROJECT_SOURCE_DIR}/cmake/EmbedTables.cmake)
nr_ldpc_embed_tables(${PROJECT_SOURCE_DIR}/python/nr_ldpc/tables ${CMAKE_CURRENT_BINARY_DIR})

# In a unity build, each folder is one unit with those inside it. Highway includes some files again for each vector
# target, so those stay by themselves.
function(nr_ldpc_add_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(folder ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
    target_sources(${target} PRIVATE ${sources})
    foreach(source ${sources})
      file(STRINGS ${source} for_each_target REGEX "foreach_target")
      if(NOT for_each_target)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
      endif()
    endforeach()
  endforeach()
endfunction()

add_library(nr_ldpc-core SHARED)
nr_ldpc_add_folders(nr_ldpc-core base code matrix kernels schedule codec transport modem framing)
target_include_directories(nr_ldpc-core
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(nr_ldpc-core SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_compile_definitions(nr_ldpc-core PRIVATE NR_LDPC_BUILDING_CORE)
target_compile_options(nr_ldpc-core PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
# These unroll their own loops. More copies of them would only crowd the instruction cache, and
# triple the compile time.
set_source_files_properties(kernels/within_frame.cc kernels/across_frames.cc PROPERTIES
  COMPILE_OPTIONS "$<$<AND:$<CXX_COMPILER_ID:GNU>,$<CONFIG:Release>>:-O2;-fno-tree-slp-vectorize>")
target_link_libraries(nr_ldpc-core PRIVATE Threads::Threads)
target_compile_features(nr_ldpc-core PUBLIC cxx_std_17)
nr_ldpc_install_library(nr_ldpc-core)

if(Gnuradio_FOUND)
  # The modem needs VOLK and FFTW, which come with GNU Radio, so it stays out of the core.
  add_library(nr_ldpc-burst OBJECT)
  nr_ldpc_add_folders(nr_ldpc-burst burst)
  set_target_properties(nr_ldpc-burst PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON)
  target_include_directories(nr_ldpc-burst PRIVATE .)
  target_include_directories(nr_ldpc-burst SYSTEM PRIVATE
    ${HIGHWAY_INCLUDE_DIR} ${EIGEN_INCLUDE_DIR} ${FFTW_INCLUDE_DIR})
  target_compile_definitions(nr_ldpc-burst PRIVATE ${NR_LDPC_FFTW_DEFINITIONS})
  target_link_libraries(nr_ldpc-burst PRIVATE nr_ldpc-core gnuradio::gnuradio-fft)

  add_library(gnuradio-nr_ldpc SHARED)
  nr_ldpc_add_folders(gnuradio-nr_ldpc blocks)
  target_link_libraries(gnuradio-nr_ldpc
    PRIVATE $<BUILD_INTERFACE:nr_ldpc-burst> gnuradio::gnuradio-fft ${NR_LDPC_FFTW_LIBRARIES})
  target_include_directories(gnuradio-nr_ldpc PRIVATE .)
  target_link_libraries(gnuradio-nr_ldpc
    PUBLIC nr_ldpc-core gnuradio::gnuradio-runtime gnuradio::gnuradio-fec)
  target_compile_definitions(gnuradio-nr_ldpc PRIVATE NR_LDPC_BUILDING_BLOCKS)
  # A unity build parses GNU Radio's headers once, which is most of the compile time.
  set_target_properties(gnuradio-nr_ldpc PROPERTIES UNITY_BUILD ON)
  nr_ldpc_install_library(gnuradio-nr_ldpc)
endif()
