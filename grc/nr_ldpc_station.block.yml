id: nr_ldpc_station
label: NR LDPC Station
category: '[NR LDPC]/Packets'
flags: [python]

parameters:
- id: address
  label: Address
  dtype: int
  default: '1'
- id: peer
  label: Peer
  dtype: int
  default: '2'
- id: symbol_rate
  label: Symbol Rate (Hz)
  dtype: real
  default: 250e3
- id: duplex
  label: Duplex
  dtype: string
  default: full
  options: [full, half]
  option_labels: [Full, Half]
- id: turnaround
  label: Turnaround (s)
  dtype: real
  default: '0.005'
  hide: ${ 'none' if duplex == 'half' else 'all' }
- id: attempts
  label: Attempts
  dtype: int
  default: '16'
  hide: part
- id: queue_bytes
  label: Queue (bytes)
  dtype: int
  default: '1048576'
  hide: part

inputs:
- {id: in, domain: message, optional: true}
- {id: receive, domain: message}
outputs:
- {id: transmit, domain: message}
- {id: out, domain: message, optional: true}
- {id: fail, domain: message, optional: true}
- {id: status, domain: message, optional: true}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.station(
        address=${address},
        peer=${peer},
        symbol_rate=${symbol_rate},
        duplex=${duplex},
        turnaround=${turnaround},
        attempts=${attempts},
        queue_bytes=${queue_bytes})

documentation: |-
  One end of a reliable two-way link. Stations acknowledge, repeat with HARQ, and choose the modulation and the rate by themselves. The link is neither encrypted nor authenticated.

  Port in takes your PDUs of up to 65,535 bytes. Port out gives the peer's PDUs, once each and in order. Metadata does not cross the link. Port fail gives those of your PDUs that may not have arrived, with a "reason".

  Connect port transmit to an NR LDPC Burst Transmitter. Connect both ok and fail of an NR LDPC Burst Receiver to port receive.

  Port status gives a PDU of five floats, four times a second. They are the SNR at the peer in dB, the bits in a symbol, the goodput in kbit/s, the repeats in percent, and the delay in ms. A QT GUI Time Sink takes them through PDU to Tagged Stream and Deinterleave. The example two_stations.grc plots them.

  Address and Peer: the numbers of this station and of the other, from 0 to 127. No two stations in range may share one.

  Symbol Rate: the sample rate divided by the transmitter's Samples/Symbol.

  Duplex: Full needs a frequency for each direction. With Half, the stations take turns on one.

  Turnaround: in half duplex, the seconds that a radio needs between sending and receiving.

  Attempts: how often a burst is sent before its PDUs fail.

  Queue: the most bytes that may wait. A PDU that does not fit fails at once.

file_format: 1
