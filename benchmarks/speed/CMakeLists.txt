# The core's own objects, but lib/codec compiled again with its stages marked.
file(GLOB codec CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/codec/*.cc)
add_executable(stages EXCLUDE_FROM_ALL stages.cc vector_peak.cc ${codec}
  $<FILTER:$<TARGET_OBJECTS:nr_ldpc-core>,EXCLUDE,codec/[a-z_]+.cc>)
target_include_directories(stages PRIVATE . ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/lib)
target_include_directories(stages SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_compile_definitions(stages PRIVATE NR_LDPC_BUILDING_CORE NR_LDPC_MARKS_STAGES)
target_link_libraries(stages PRIVATE Threads::Threads)
