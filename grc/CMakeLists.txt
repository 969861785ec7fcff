# GRC's block files cannot include each other, so the decoders' are filled in here.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS decoder_options.yml)
file(READ decoder_options.yml all_options)
string(REGEX REPLACE "#[^\n]*\n" "" all_options "${all_options}")

# The help on those options, indented for its place in a block's documentation.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS decoder_help.txt)
file(READ decoder_help.txt HELP)
string(STRIP "${HELP}" HELP)
string(REGEX REPLACE "\n([^\n])" "\n  \\1" HELP "${HELP}")

# Writes a block's file with all the decoder's options, but for those that follow its name.
function(nr_ldpc_add_decoder block)
  set(PARAMETERS "${all_options}")
  foreach(option ${ARGN})
    string(REGEX REPLACE "- id: ${option}\n(  [^\n]*\n)*" "" PARAMETERS "${PARAMETERS}")
  endforeach()
  string(STRIP "${PARAMETERS}" PARAMETERS)
  string(REGEX MATCHALL "- id: [a-z_]+" options "${PARAMETERS}")
  list(TRANSFORM options REPLACE "- id: " "")
  list(REMOVE_ITEM options check_rule)
  string(REGEX REPLACE "([a-z_]+);?" "\\1=\\1, " NAMES "${options}")
  string(REGEX REPLACE "([a-z_]+);?" "\n            \\1=\${\\1}," KEYWORDS "${options}")
  # As keys, since GRC would take a keyword in a callback for the variable of that name.
  string(REGEX REPLACE "([a-z_]+);?" "'\\1': \${\\1}, " LIVE_OPTIONS "${options}")
  # GRC would turn a function in the text parameter into text, so it has a parameter of its own.
  string(REPLACE "=arithmetic" "=check_rule or arithmetic" NAMES "${NAMES}")
  foreach(text KEYWORDS LIVE_OPTIONS)
    string(REPLACE "\${arithmetic}" "(\${check_rule}) or \${arithmetic}" ${text} "${${text}}")
  endforeach()
  configure_file(${block}.block.yml.in ${block}.block.yml @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${block}.block.yml DESTINATION ${NR_LDPC_GRC_DIR})
endfunction()

nr_ldpc_add_decoder(nr_ldpc_decoder_fb)
nr_ldpc_add_decoder(nr_ldpc_reference_decoder_fb threads)
nr_ldpc_add_decoder(nr_ldpc_transport_decoder crc)
nr_ldpc_add_decoder(nr_ldpc_burst_receiver crc llr_scale positive_bit)
nr_ldpc_add_decoder(variable_nr_ldpc_fec_decoder_def)
install(DIRECTORY ./ DESTINATION ${NR_LDPC_GRC_DIR} FILES_MATCHING PATTERN *.block.yml)
