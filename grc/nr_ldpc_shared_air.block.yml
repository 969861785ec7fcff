id: nr_ldpc_shared_air
label: NR LDPC Shared Air
category: '[NR LDPC]/Packets'
flags: [python, throttle]

parameters:
- id: transmitters
  label: Transmitters
  dtype: int
  default: '2'
  hide: part
- id: sample_rate
  label: Sample Rate (Hz)
  dtype: real
  default: 1e6
- id: esn0_db
  label: Es/N0 (dB)
  dtype: real
  default: '15'
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: real
  default: '4'
- id: amplitude
  label: RMS Amplitude
  dtype: real
  default: '0.3'
  hide: part
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  default: packet_len
  hide: part

inputs:
- {domain: stream, dtype: complex, multiplicity: '${ transmitters }'}
outputs:
- {domain: stream, dtype: complex}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.shared_air(
        transmitters=${transmitters},
        sample_rate=${sample_rate},
        esn0_db=${esn0_db},
        samples_per_symbol=${samples_per_symbol},
        amplitude=${amplitude},
        seed=${seed},
        length_tag=${length_tag})
  callbacks:
  - set_esn0_db(${esn0_db})

documentation: |-
  Simulates one radio channel in real time. Bursts that overlap in time collide. The block sets the pace, so the flowgraph needs no Throttle.

  Connect an NR LDPC Burst Transmitter to each input, and any number of receivers to the output. The output has the sum of the bursts, the silence between them, and Gaussian noise. Use one block for half duplex, and one for each direction for full duplex.

  Transmitters: the number of inputs, from 1 to 64.

  Sample Rate: how many samples the block gives each second.

  Es/N0: the SNR of a burst, in dB. A slider can change it while the flowgraph runs.

  Samples/Symbol, RMS Amplitude and Length Tag: set these as in the transmitters. The first two turn Es/N0 into a noise power.

  Seed: the seed of the noise.

file_format: 1
