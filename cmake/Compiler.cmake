# The flags that differ between compilers.

set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# Fused multiply-adds round differently, and results must not depend on the CPU.
if(MSVC)
  add_compile_options(/W3 /fp:precise /permissive- /utf-8 /bigobj /wd4244 /wd4251 /wd4267 /wd4275)
  add_compile_definitions(NOMINMAX _CRT_SECURE_NO_WARNINGS)
  set(warnings_as_errors /WX)
else()
  add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off)
  set(warnings_as_errors -Werror)
endif()
if(NR_LDPC_WERROR)
  add_compile_options(${warnings_as_errors})
endif()

if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC keeps vectors on a stack that Windows aligns to only 16 bytes. This needs binutils 2.38.
  add_compile_options(-Wa,-muse-unaligned-vector-move -Wa,-mbig-obj)
endif()

# A symbol that is not exported then fails the build, and not the import. Sanitizers leave theirs
# for the program to bring.
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_CXX_FLAGS MATCHES sanitize)
  string(APPEND CMAKE_SHARED_LINKER_FLAGS " -Wl,--no-undefined")
endif()
