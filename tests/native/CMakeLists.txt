# These need neither Python nor GNU Radio, so they also run cross-compiled and under TSan.
foreach(name digests resources threads)
  add_executable(test_${name} ${name}.cc)
  target_link_libraries(test_${name} PRIVATE nr_ldpc-core Threads::Threads)
endforeach()
