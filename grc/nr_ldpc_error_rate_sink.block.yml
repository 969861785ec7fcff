id: nr_ldpc_error_rate_sink
label: NR Error Rate Sink
category: '[NR LDPC]'
flags: [show_id, python]

parameters:
- id: k
  label: Bits in a Frame
  dtype: int
  default: code.k
- id: packed
  label: Packed Bytes
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: "${ 'none' if packed else 'part' }"
- id: verbose
  label: Print When Stopped
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: reset_on
  label: Reset On
  dtype: raw
  default: ''
  hide: "${ 'none' if reset_on else 'part' }"

inputs:
- {label: sent, domain: stream, dtype: byte}
- {label: decoded, domain: stream, dtype: byte}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: nr_ldpc.error_rate_sink(${k}, packed=${packed}, verbose=${verbose})
  callbacks:
  - 'reset()  # on a change of ${reset_on}'

documentation: |-
  Counts bit and block errors, frame by frame. For a live display, use the NR Error Rate Meter.

  Input sent takes the bits that went into the encoder. Input decoded takes the decoder's output.

  Bits in a Frame: the code's k.

  Packed Bytes: each byte holds eight bits in place of one, on both inputs.

  Print When Stopped: prints the counts when the flowgraph ends.

  Reset On: a list of variables, such as [ebn0, gamma]. The counts start afresh whenever one of them changes.

  In Python or in a Function Probe, the methods ber, bler, mean_iterations, frames, block_errors and bit_errors give the counts. The rates are plain ratios, not logarithms. ber_interval and bler_interval give 95% bounds.

file_format: 1
