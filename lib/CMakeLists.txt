include(${PROJECT_SOURCE_DIR}/cmake/EmbedTables.cmake)
nr_ldpc_embed_tables(${PROJECT_SOURCE_DIR}/python/nr_ldpc/tables ${CMAKE_CURRENT_BINARY_DIR})

# What the Python bindings may use beyond the public headers. It is not installed.
add_library(nr_ldpc-interface INTERFACE)
target_include_directories(nr_ldpc-interface INTERFACE interface)

file(GLOB core_sources CONFIGURE_DEPENDS
  code/*.cc kernels/*.cc schedule/*.cc codec/*.cc transport/*.cc modem/*.cc)
add_library(nr_ldpc-core SHARED ${core_sources})
target_include_directories(nr_ldpc-core
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  PRIVATE . interface ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(nr_ldpc-core SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_compile_definitions(nr_ldpc-core PRIVATE NR_LDPC_BUILDING_CORE)
target_compile_options(nr_ldpc-core PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
target_link_libraries(nr_ldpc-core PRIVATE Threads::Threads)
target_compile_features(nr_ldpc-core PUBLIC cxx_std_17)
nr_ldpc_install_library(nr_ldpc-core)

file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
file(GLOB burst_sources CONFIGURE_DEPENDS burst/*.cc)
if(Gnuradio_FOUND)
  # The modem needs VOLK and FFTW, which come with GNU Radio, so it stays out of the core.
  add_library(nr_ldpc-burst OBJECT ${burst_sources})
  set_target_properties(nr_ldpc-burst PROPERTIES POSITION_INDEPENDENT_CODE ON
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # Highway includes these files again for each vector target.
  set_source_files_properties(burst/lag_scores.cc burst/vector_math.cc
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(nr_ldpc-burst PRIVATE . interface)
  target_include_directories(nr_ldpc-burst SYSTEM PRIVATE
    ${HIGHWAY_INCLUDE_DIR} ${EIGEN_INCLUDE_DIR} ${FFTW_INCLUDE_DIR})
  target_link_libraries(nr_ldpc-burst PRIVATE nr_ldpc-core gnuradio::gnuradio-fft)

  add_library(gnuradio-nr_ldpc SHARED ${block_sources})
  target_link_libraries(gnuradio-nr_ldpc
    PRIVATE $<BUILD_INTERFACE:nr_ldpc-burst> gnuradio::gnuradio-fft ${FFTW_LIBRARY})
  target_include_directories(gnuradio-nr_ldpc PRIVATE . interface)
  target_link_libraries(gnuradio-nr_ldpc
    PUBLIC nr_ldpc-core gnuradio::gnuradio-runtime gnuradio::gnuradio-fec)
  target_compile_definitions(gnuradio-nr_ldpc PRIVATE NR_LDPC_BUILDING_BLOCKS)
  # A unity build parses GNU Radio's headers once, which is most of the compile time.
  set_target_properties(gnuradio-nr_ldpc PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  nr_ldpc_install_library(gnuradio-nr_ldpc)
endif()
