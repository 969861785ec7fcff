id: nr_ldpc_demodulator_cf
label: NR Demodulator
category: '[NR LDPC]'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: string
  default: QPSK
  options: [BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM, 1024QAM]
- id: noise_variance
  label: Noise Variance (N0)
  dtype: real
  default: '1.0'
  hide: "${ 'part' if noise_tag else 'none' }"
- id: noise_tag
  label: Noise Tag
  dtype: string
  default: "'noise_variance'"
- id: method
  label: Method
  dtype: string
  default: exact
  options: [exact, max-log]
  option_labels: [Exact, Max-log]

inputs:
- {domain: stream, dtype: complex}
outputs:
- {label: llr, domain: stream, dtype: float}

asserts:
- ${ noise_variance >= 0 }
- ${ nr_ldpc.Demodulator(modulation, method) }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.demodulator_cf(
        ${modulation},
        noise_variance=${noise_variance},
        method=${method},
        noise_tag=${noise_tag})
  callbacks:
  - set_noise_variance(${noise_variance})

documentation: |-
  Turns symbols of TS 38.211 5.1, at a mean power of 1, into true LLRs: ln(P(1) / P(0)). A positive LLR means bit 1.

  Noise Variance: the power of the noise in I and Q together, 10 ** (-EsN0_dB / 10). It may change while it runs.

  Noise Tag: a tag with this key replaces the variance from its symbol on. NR AWGN Channel sends such tags. Leave it empty to ignore them.

file_format: 1
