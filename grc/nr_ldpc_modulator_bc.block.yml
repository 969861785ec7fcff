id: nr_ldpc_modulator_bc
label: NR Modulator
category: '[NR LDPC]'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: string
  default: QPSK
  options: [BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM, 1024QAM]
- id: packed
  label: Packed Bytes
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: "${ 'none' if packed else 'part' }"

inputs:
- {domain: stream, dtype: byte}
outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ nr_ldpc.Modulator(modulation) }

templates:
  imports: from gnuradio import nr_ldpc
  make: nr_ldpc.modulator_bc(${modulation}, packed=${packed})

documentation: |-
  Maps bits to the constellations of TS 38.211 5.1: one complex sample for each symbol, at a mean power of 1. Bit 0 is the positive side of an axis.

  The input holds one bit, 0 or 1, in each byte; with Packed Bytes eight, most significant first.

file_format: 1
