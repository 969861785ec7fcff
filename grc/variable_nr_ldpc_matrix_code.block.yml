id: variable_nr_ldpc_matrix_code
label: LDPC Code by Name or File
category: '[NR LDPC]'
flags: [show_id, python]

parameters:
- id: source
  label: Name or File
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
- id: shortened
  label: Shortened Columns
  dtype: raw
  default: ()
  hide: part
- id: qm
  label: Interleaver (Qm)
  dtype: int
  default: '1'
  options: ['1', '3', '4', '5']
  option_labels: [None, 3 (8PSK), 4 (16APSK), 5 (32APSK)]
  hide: "${ 'part' if qm == 1 else 'none' }"
- id: holds
  label: The File Holds
  dtype: string
  default: auto
  options: [auto, checks, transposed, generator]
  option_labels: [Automatic, Parity checks, Transposed checks, A generator]
  hide: part

value: ${ nr_ldpc.load_code(source, punctured, message, holds, shortened=shortened, qm=qm) }

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"

templates:
  imports: from gnuradio import nr_ldpc
  var_make: |-
    self.${id} = ${id} = nr_ldpc.load_code(
        ${source}, ${punctured}, ${message}, ${holds}, shortened=${shortened}, qm=${qm})

documentation: |-
  Defines an LDPC code other than 5G's, for both ends of a link. It has no ports. Type its ID as the Code of the encoder and the decoder.

  Name or File: a standard's code, such as 802.11n-1944-1/2, dvb-s2-64800-3/4, ccsds-ar4ja-1024-1/2 or ccsds-c2. In Python, nr_ldpc.code_names() lists them all. It may also be the path of an alist, a .qc file, a table of 0 and 1, Octave text, or a .mat, .npy, .npz or Matrix Market file.

  Message Columns: where the message lies in a codeword, by name or as a list. Automatic follows the standard for a named code, and GNU Radio's own LDPC Encoder for an alist. Most other encoders have the message first. With the wrong choice, frames pass as ok and yet have the wrong bits.

  Punctured Columns: the columns that are not sent, such as range(100, 120). Columns are counted from 0.

  Shortened Columns: the columns that are known zeros, and are not sent either.

  Interleaver (Qm): the bits in a symbol, for a code of DVB-S2 or DVB-S2X. The encoder and the decoder then apply the standard's bit interleaver.

  The File Holds: Automatic takes the file for parity checks, but refuses one that looks transposed or like a generator matrix.

  Other blocks can read code.k, code.n and code.rate, if the ID is code. A running flowgraph keeps the code that it began with.

file_format: 1
