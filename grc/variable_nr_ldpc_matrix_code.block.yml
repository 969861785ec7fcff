id: variable_nr_ldpc_matrix_code
label: LDPC Code by Name or File
category: '[NR LDPC]'
flags: [show_id, python]

parameters:
- id: source
  label: Name or Alist File
  dtype: file_open
  default: "'802.11n-1944-1/2'"
- id: message
  label: Message Columns
  dtype: raw
  default: "'auto'"
  options: ["'auto'", "'first'", "'last'", "'gr-fec'"]
  option_labels: [Automatic, First, Last, As in gr-fec]
  hide: part
- id: punctured
  label: Punctured Columns
  dtype: raw
  default: ()
  hide: part
- id: holds
  label: The File Holds
  dtype: string
  default: auto
  options: [auto, checks, transposed, generator]
  option_labels: [Automatic, Parity checks, Transposed checks, A generator]
  hide: part

value: ${ nr_ldpc.load_code(source, punctured, message, holds) }

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"

templates:
  imports: from gnuradio import nr_ldpc
  var_make: |-
    self.${id} = ${id} = nr_ldpc.load_code(${source}, ${punctured}, ${message}, ${holds})

documentation: |-
  An LDPC code other than 5G's, for both ends of a link. Give its ID to the encoder and the decoder.

  Name: such as 802.11n-1944-1/2, dvb-s2-64800-3/4, ccsds-ar4ja-1024-1/2 or ccsds-c2. Or the path of an alist file.

  Message Columns: where the message lies in a codeword, by name or as a list. Automatic follows the standard, and for a file GNU Radio's own LDPC Encoder.

  Punctured Columns: those that are not sent, such as range(100, 120).

  The File Holds: Automatic takes parity checks, and refuses a file that looks transposed or like a generator.

  Other blocks can read code.k, code.n and code.rate. A running flowgraph keeps the code that it began with.

file_format: 1
