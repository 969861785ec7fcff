id: nr_ldpc_burst_transmitter
label: NR LDPC Burst Transmitter
category: '[NR LDPC]/Packets'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: string
  default: QPSK
  options: [QPSK, 16QAM, 64QAM, 256QAM]
- id: rate
  label: Code Rate
  dtype: real
  default: '0.5'
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: int
  default: '4'
- id: amplitude
  label: RMS Amplitude
  dtype: real
  default: '0.3'
- id: length_tag
  label: Length Tag
  dtype: string
  default: packet_len
  hide: part
- id: buffer_samples
  label: Radio Buffer (samples)
  dtype: int
  default: '0'
  hide: ${ 'none' if buffer_samples else 'part' }
- id: sample_rate
  label: Sample Rate (Hz)
  dtype: real
  default: '0'
  hide: ${ 'part' if buffer_samples else 'all' }

inputs:
- {id: in, domain: message}
outputs:
- {domain: stream, dtype: complex}
- {id: fail, domain: message, optional: true}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.burst_transmitter(
        modulation=${modulation},
        rate=${rate},
        samples_per_symbol=${samples_per_symbol},
        amplitude=${amplitude},
        length_tag=${length_tag},
        buffer_samples=${buffer_samples},
        sample_rate=${sample_rate})
  callbacks:
  - set_modulation(${modulation})
  - set_rate(${rate})
  - set_amplitude(${amplitude})

documentation: |-
  Sends each PDU of 0 to 65,535 bytes as one burst: preamble, header, and the payload with pilots. There are no samples between bursts. A PDU that cannot be sent goes to fail, with "reason" in its metadata.

  The signal is 1.35 times as wide as the symbol rate. With an RMS Amplitude up to 0.3, no sample exceeds 1.

  Length Tag: starts each burst and gives its length in samples. Name it in a UHD sink, or in a Soapy sink whose radio ends bursts by itself.

  Radio Buffer: for a radio that sends only full buffers, their size: 131072 on a HackRF. Zeros then fill the last buffer when no other burst is waiting. With the Sample Rate, they wait while the radio is still busy, so that frequent packets share a buffer.

  The metadata keys modulation and rate set those for one burst; rv, process (0 to 15) and ndi or new_data serve HARQ; sender (0 to 127) names who sent it; gain_db (-100 to 0) weakens one burst.

  Transmit only in a band that you are permitted to use.

file_format: 1
