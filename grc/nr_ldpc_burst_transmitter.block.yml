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
  Sends each PDU as one burst for an NR LDPC Burst Receiver. A burst has a preamble, a header, and the coded payload with pilots. Transmit only in a band that you are permitted to use.

  Port in: PDUs of 0 to 65,535 bytes.

  Output: complex samples for the radio's sink. There are none between bursts, so the radio needs either the Length Tag or the Radio Buffer to know where a burst ends.

  Port fail: a PDU that cannot be sent, with a "reason" in its metadata.

  Modulation and Code Rate: the format of the payload. The rate is from 0.25 to 0.925. The receiver reads both from the header, and both may change while the flowgraph runs.

  Samples/Symbol: from 2 to 256. The signal is 1.35 times as wide as the symbol rate.

  RMS Amplitude: the level of a burst. Up to 0.3, no sample exceeds 1.

  Length Tag: the key of the tag that starts each burst and gives its length in samples. Name it in a UHD sink, or in a Soapy sink whose radio ends bursts by itself.

  Radio Buffer: the size of the radio's buffers, if it sends only full ones. A HackRF needs 131072. Zeros then fill the last buffer when no other burst is waiting. 0 adds no zeros.

  Sample Rate: the radio's, or 0. With it, those zeros wait while the radio is still busy, so that frequent packets share a buffer.

  A PDU's metadata can set modulation and rate for its own burst, and gain_db (-100 to 0) weakens that burst. The keys rv, process (0 to 15), and ndi or new_data control HARQ. The key sender (0 to 127) says who sent it.

file_format: 1
