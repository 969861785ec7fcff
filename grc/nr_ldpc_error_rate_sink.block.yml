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
  Compares sent and decoded bits, frame by frame. Each byte holds one bit, or with Packed Bytes eight.

  For a live display, use NR Error Rate Meter. In Python, the methods ber, bler, mean_iterations, frames, block_errors, bit_errors, ber_interval and bler_interval give the counts. Rates are plain ratios, not logarithms; intervals are 95%.

  Reset On: variables, such as [ebn0, gamma], whose change starts the counts afresh.

file_format: 1
