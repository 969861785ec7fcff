// Marks what the two shared libraries export. Everything else is hidden on every system, so that a
// missing mark fails on Linux as it would on Windows.
#pragma once

#ifdef _WIN32
#define NR_LDPC_EXPORT __declspec(dllexport)
#define NR_LDPC_IMPORT __declspec(dllimport)
#else
#define NR_LDPC_EXPORT __attribute__((visibility("default")))
#define NR_LDPC_IMPORT NR_LDPC_EXPORT
#endif

#ifdef NR_LDPC_BUILDING_CORE
#define NR_LDPC_CORE_API NR_LDPC_EXPORT
#else
#define NR_LDPC_CORE_API NR_LDPC_IMPORT
#endif

#ifdef NR_LDPC_BUILDING_BLOCKS
#define NR_LDPC_API NR_LDPC_EXPORT
#else
#define NR_LDPC_API NR_LDPC_IMPORT
#endif
