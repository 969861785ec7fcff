id: nr_ldpc_modulator_bc
label: NR Modulator
category: '[NR LDPC]'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: string
  default: QPSK
  options: [BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM, 1024QAM,
    8PSK, 16APSK-2/3, 16APSK-3/4, 16APSK-4/5, 16APSK-5/6, 16APSK-8/9, 16APSK-9/10,
    32APSK-3/4, 32APSK-4/5, 32APSK-5/6, 32APSK-8/9, 32APSK-9/10]
  hide: "${ 'none' if constellation is None else 'all' }"
- id: packed
  label: Packed Bytes
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: "${ 'none' if packed else 'part' }"
- id: constellation
  label: Other Constellation
  dtype: raw
  default: None
  hide: "${ 'part' if constellation is None else 'none' }"
- id: length_tag
  label: Length Tag
  dtype: string
  default: "''"
  hide: "${ 'none' if length_tag else 'part' }"

inputs:
- {domain: stream, dtype: byte}
outputs:
- {domain: stream, dtype: complex}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.modulator_bc(
        ${modulation if constellation == 'None' else constellation},
        packed=${packed},
        length_tag=${length_tag})

documentation: |-
  Maps bits to complex symbols.

  Input: bytes, each of which holds one bit, such as those of an NR LDPC Encoder. Output: one complex sample for each symbol, with no pulse shaping.

  Modulation: a constellation of TS 38.211 5.1 or of DVB-S2, at a mean power of 1. Its BPSK lies on the diagonal, with bit 0 at (1 + j)/sqrt(2). The APSK names include the code rate, since their rings depend on it. Set the code's Interleaver (Qm) to match.

  Packed Bytes: each input byte holds eight bits, most significant first.

  Other Constellation: a Constellation Object or a list of points, in place of Modulation. Its points keep their own scale.

  Length Tag: the key of a tag that starts each packet and gives its length. Zeros fill a packet's last symbol. Leave it empty for a plain stream.

file_format: 1
