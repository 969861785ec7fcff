id: nr_ldpc_awgn_cc
label: NR AWGN Channel
category: '[NR LDPC]'
flags: [python]

parameters:
- id: unit
  label: SNR As
  dtype: enum
  default: ebn0_db
  options: [ebn0_db, esn0_db]
  option_labels: [Eb/N0, Es/N0]
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '1.0'
- id: modulation
  label: Modulation
  dtype: string
  default: QPSK
  options: [BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM, 1024QAM,
    8PSK, 16APSK-2/3, 16APSK-3/4, 16APSK-4/5, 16APSK-5/6, 16APSK-8/9, 16APSK-9/10,
    32APSK-3/4, 32APSK-4/5, 32APSK-5/6, 32APSK-8/9, 32APSK-9/10]
  hide: "${ 'all' if constellation is not None else 'none' if unit == 'ebn0_db' else 'part' }"
- id: rate
  label: Code Rate (k/n)
  dtype: real
  default: code.rate
  hide: "${ 'none' if unit == 'ebn0_db' else 'part' }"
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
- id: noise_tag
  label: Noise Tag
  dtype: string
  default: "'noise_variance'"
- id: constellation
  label: Other Constellation
  dtype: raw
  default: None
  hide: "${ 'part' if constellation is None else 'none' }"

inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: stream, dtype: complex}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.awgn_cc(
        ${unit}=${snr_db},
        modulation=${modulation if constellation == 'None' else constellation},
        rate=${rate},
        seed=${seed},
        noise_tag=${noise_tag})
  callbacks:
  - set_${unit}(${snr_db})
  - set_rate(${rate})

documentation: |-
  Adds complex Gaussian noise to symbols whose mean power is 1. The same seed gives the same noise on any CPU.

  SNR: in dB; it may change while it runs. Es/N0 = Eb/N0 * Qm * k/n, and the noise power N0 is 10 ** (-EsN0_dB / 10).

  Modulation and Code Rate matter only for Eb/N0. Without a code, the rate is 1.

  Noise Tag: the key of a tag that gives N0 to NR Demodulator, at the start and at each change. Leave it empty to send none.

  Other Constellation: a Constellation Object or a list of points, in place of Modulation. The noise then follows the power of its points, which need not be 1.

file_format: 1
