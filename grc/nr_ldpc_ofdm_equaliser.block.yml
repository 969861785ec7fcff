id: nr_ldpc_ofdm_equaliser
label: NR OFDM Equaliser
category: '[NR LDPC]'
flags: [python]

parameters:
- id: fft_len
  label: FFT Length
  dtype: int
  default: '64'
- id: cp_len
  label: CP Length
  dtype: int
  default: '16'
- id: occupied_carriers
  label: Occupied Carriers
  dtype: raw
  default: '[[c for c in range(-26, 27) if c not in (-21, -7, 0, 7, 21)]]'
  hide: part
- id: pilot_carriers
  label: Pilot Carriers
  dtype: raw
  default: '[[-21, -7, 7, 21]]'
  hide: part
- id: pilot_symbols
  label: Pilot Symbols
  dtype: raw
  default: '[[1, 1, 1, -1]]'
  hide: part
- id: symbols_skipped
  label: Symbols Skipped
  dtype: int
  default: '0'
- id: length_tag
  label: Length Tag
  dtype: string
  default: packet_len

inputs:
- {domain: stream, dtype: complex, vlen: '${ fft_len }'}
outputs:
- {domain: stream, dtype: complex}
- {label: variance, domain: stream, dtype: float, optional: true}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.ofdm_equaliser(
        ${fft_len},
        ${cp_len},
        ${occupied_carriers},
        ${pilot_carriers},
        ${pilot_symbols},
        symbols_skipped=${symbols_skipped},
        length_tag=${length_tag})

documentation: |-
  Equalises OFDM symbols, and tells the demodulator how noisy each carrier is. It takes the place of GNU Radio's OFDM Frame Equalizer and OFDM Serializer.

  Input: the vectors of a forward FFT with Shift on. A frame starts at the channel estimate that OFDM Channel Estimation sends as a tag. The pilots give the phase of each OFDM symbol, and the noise level.

  The first output has the equalised data symbols, and the output variance has the noise variance of each. Connect both to an NR Demodulator whose Variance Input is on.

  FFT Length and CP Length: the samples of an OFDM symbol without its cyclic prefix, and those of the prefix.

  Occupied Carriers, Pilot Carriers and Pilot Symbols: the same lists as in the transmitter's OFDM Carrier Allocator.

  Symbols Skipped: how many OFDM symbols of the frame came earlier. For a payload, these are the header's.

  Length Tag: the key of a tag that gives a frame's number of data symbols. Any more are dropped.

file_format: 1
