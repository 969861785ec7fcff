/// @file
/// Marks what the two shared libraries export. Everything else is hidden on every system, so that a
/// missing mark fails on Linux as it would on Windows.
#pragma once

#ifdef _WIN32
/// Marks a symbol that the library being built exports.
#define NR_LDPC_EXPORT __declspec(dllexport)
/// Marks a symbol that another library exports.
#define NR_LDPC_IMPORT __declspec(dllimport)
#else
/// Marks a symbol that the library being built exports.
#define NR_LDPC_EXPORT __attribute__((visibility("default")))
/// Marks a symbol that another library exports.
#define NR_LDPC_IMPORT NR_LDPC_EXPORT
#endif

#ifdef NR_LDPC_BUILDING_CORE
/// Marks a symbol of the library nr_ldpc-core, which needs no GNU Radio.
#define NR_LDPC_CORE_API NR_LDPC_EXPORT
#else
/// Marks a symbol of the library nr_ldpc-core, which needs no GNU Radio.
#define NR_LDPC_CORE_API NR_LDPC_IMPORT
#endif

#ifdef NR_LDPC_BUILDING_BLOCKS
/// Marks a symbol of the library gnuradio-nr_ldpc, which holds the blocks.
#define NR_LDPC_API NR_LDPC_EXPORT
#else
/// Marks a symbol of the library gnuradio-nr_ldpc, which holds the blocks.
#define NR_LDPC_API NR_LDPC_IMPORT
#endif
