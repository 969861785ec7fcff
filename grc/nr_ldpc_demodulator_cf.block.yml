id: nr_ldpc_demodulator_cf
label: NR Demodulator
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
- id: noise_variance
  label: Noise Variance (N0)
  dtype: real
  default: '1.0'
  hide: "${ 'all' if variance_input else 'part' if noise_tag else 'none' }"
- id: noise_tag
  label: Noise Tag
  dtype: string
  default: "'noise_variance'"
  hide: "${ 'all' if variance_input else 'none' }"
- id: method
  label: Method
  dtype: string
  default: exact
  options: [exact, max-log]
  option_labels: [Exact, Max-log]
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
- id: variance_input
  label: Variance Input
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- {domain: stream, dtype: complex}
- label: variance
  domain: stream
  dtype: float
  optional: ${ not variance_input }
  hide: ${ not variance_input }
outputs:
- {label: llr, domain: stream, dtype: float}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.demodulator_cf(
        ${modulation if constellation == 'None' else constellation},
        noise_variance=${noise_variance},
        method=${method},
        noise_tag=${noise_tag},
        length_tag=${length_tag})
  callbacks:
  - set_noise_variance(${noise_variance})

documentation: |-
  Turns complex symbols into true LLRs, ln(P(1) / P(0)). A positive LLR means bit 1.

  Input: one sample for each symbol, synchronised and at a mean signal power of 1. Output llr: one float for each bit. Connect it to an NR LDPC Decoder.

  Modulation: that of the NR Modulator. Its BPSK lies on the diagonal. For BPSK on the real axis, as behind a Costas Loop, set Other Constellation to [1, -1].

  Noise Variance (N0): the power of the noise in I and Q together, which is 10 ** (-EsN0_dB / 10). It may change while the flowgraph runs.

  Noise Tag: a tag with this key replaces the variance from its symbol on. NR AWGN Channel sends such tags. Leave it empty to ignore them.

  Method: Exact, or the approximation Max-log, which is quicker from 16QAM on.

  Other Constellation: a Constellation Object or a list of points, in place of Modulation. Its points keep their own scale.

  Length Tag: the key of a tag that gives a packet's length. The block changes that length from symbols to LLRs.

  Variance Input: adds the input variance, which gives each symbol its own noise variance. Connect it to the second output of an NR Rayleigh Channel or an NR OFDM Equaliser.

file_format: 1
