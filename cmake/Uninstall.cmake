# Run in the build folder. Removes what was installed, and the package's folder with its caches:
# left behind, that folder would import as an empty package.
file(STRINGS install_manifest.txt files ENCODING UTF-8)
foreach(file ${files})
  file(REMOVE $ENV{DESTDIR}${file})
  if(file MATCHES "^(.*/gnuradio/nr_ldpc)/__init__.py$")
    file(REMOVE_RECURSE $ENV{DESTDIR}${CMAKE_MATCH_1})
  endif()
endforeach()
