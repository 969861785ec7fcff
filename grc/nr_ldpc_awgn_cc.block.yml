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
  Adds white Gaussian noise to complex symbols, at one sample for each symbol. Put it between an NR Modulator and an NR Demodulator. It takes the symbols' mean power to be 1.

  SNR As: whether the SNR is Eb/N0 or Es/N0. Es is Eb times the bits in a symbol times the code rate.

  SNR: the level in dB. A slider can change it while the flowgraph runs.

  Modulation and Code Rate: those of your link. They matter only for Eb/N0. Without a code, the rate is 1.

  Seed: the same seed gives the same noise on any CPU.

  Noise Tag: the key of a tag that tells the NR Demodulator the noise power N0, at the start and at each change. Leave it empty to send none.

  Other Constellation: a Constellation Object or a list of points, in place of Modulation. The noise then follows the power of its points, which need not be 1.

file_format: 1
