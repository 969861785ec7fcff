# Turns each CSV file of a folder into tables/<name>.inc, an expression for its text without the
# comments and the header line. C++ and Python then read the same files.
function(nr_ldpc_embed_tables source_dir output_dir)
  file(GLOB tables CONFIGURE_DEPENDS ${source_dir}/*.csv)
  foreach(table ${tables})
    get_filename_component(name ${table} NAME_WE)
    file(STRINGS ${table} lines REGEX "^[^#]")
    list(POP_FRONT lines)
    list(JOIN lines "\n" text)
    # As numbers, since MSVC takes no string literal over 64 KiB.
    string(HEX "${text}\n" digits)
    string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
    file(CONFIGURE OUTPUT ${output_dir}/tables/${name}.inc
      CONTENT "[] { static const char text[] = {${bytes}0}; return text; }()\n" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${table})
  endforeach()
endfunction()
