# These need neither Python nor GNU Radio, so they also run cross-compiled and under TSan.
foreach(name digests resources threads)
  add_executable(test_${name} ${name}.cc)
  target_link_libraries(test_${name} PRIVATE nr_ldpc-core Threads::Threads)
endforeach()

if(TARGET nr_ldpc-burst)
  add_executable(test_estimators estimators.cc)
  target_include_directories(test_estimators PRIVATE ${PROJECT_SOURCE_DIR}/lib)
  target_link_libraries(test_estimators PRIVATE
    nr_ldpc-burst nr_ldpc-core gnuradio::gnuradio-fft ${NR_LDPC_FFTW_LIBRARIES})
endif()
