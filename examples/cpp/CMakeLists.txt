cmake_minimum_required(VERSION 3.18)
project(nr_ldpc_example CXX)

find_package(gnuradio-nr_ldpc 1 REQUIRED)

add_executable(round_trip round_trip.cc)
target_link_libraries(round_trip gnuradio::nr_ldpc-core)

add_executable(flowgraph flowgraph.cc)
target_link_libraries(flowgraph gnuradio::gnuradio-nr_ldpc gnuradio::gnuradio-blocks)
