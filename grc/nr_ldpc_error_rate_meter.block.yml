id: nr_ldpc_error_rate_meter
label: NR Error Rate Meter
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
- id: window
  label: Window (frames)
  dtype: int
  default: '1000'
- id: reset_on
  label: Reset On
  dtype: raw
  default: ''
  hide: "${ 'none' if reset_on else 'part' }"

inputs:
- {label: sent, domain: stream, dtype: byte}
- {label: decoded, domain: stream, dtype: byte}
outputs:
- {label: ber, domain: stream, dtype: float}
- {label: bler, domain: stream, dtype: float, optional: true}
- {label: iterations, domain: stream, dtype: float, optional: true}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: nr_ldpc.error_rate_meter(${k}, packed=${packed}, window=${window})
  callbacks:
  - 'reset()  # on a change of ${reset_on}'

documentation: |-
  Counts bit and block errors for a live display.

  Input sent takes the bits that went into the encoder. Input decoded takes the decoder's output.

  Bits in a Frame: the code's k.

  Packed Bytes: each byte holds eight bits in place of one, on both inputs.

  Outputs ber, bler and iterations: one float each for every frame. They give the bit error rate, the block error rate and the decoder's mean iterations. The rates are plain ratios, not logarithms. Connect them to a QT GUI Number Sink or Time Sink of type Float. If you skip an output and use a later one, connect the skipped one to a Null Sink.

  Window: how many of the latest frames the outputs cover. 0 takes all frames since the start or the last reset.

  Reset On: a list of variables, such as [ebn0, gamma]. The counts start afresh whenever one of them changes.

file_format: 1
