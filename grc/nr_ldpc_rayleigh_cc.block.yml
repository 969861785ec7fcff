id: nr_ldpc_rayleigh_cc
label: NR Rayleigh Channel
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
  options: [BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM, 1024QAM]
  hide: "${ 'none' if unit == 'ebn0_db' else 'part' }"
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
- id: coherence
  label: Symbols in a Fade
  dtype: int
  default: '1'

inputs:
- {domain: stream, dtype: complex}
outputs:
- {domain: stream, dtype: complex}
- {label: variance, domain: stream, dtype: float, optional: true}

asserts:
- ${ snr_db >= -100 }
- ${ rate > 0 }
- ${ 1 <= coherence <= 2**30 }
- ${ 0 <= seed < 2**64 }
- ${ nr_ldpc.Modulator(modulation) }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.rayleigh_cc(
        ${unit}=${snr_db},
        modulation=${modulation},
        rate=${rate},
        seed=${seed},
        coherence=${coherence})
  callbacks:
  - set_${unit}(${snr_db})

documentation: |-
  Rayleigh fading and noise, and then the equaliser of a receiver that knows the channel. Connect both outputs to an NR Demodulator with its Variance Input on.

  SNR: the mean over the fading, in dB; it may change while it runs. Modulation and Code Rate matter only for Eb/N0.

  Symbols in a Fade: 1 fades each symbol independently. For block fading, give the symbols of a frame: code.n // code.qm.

file_format: 1
