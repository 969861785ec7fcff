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
  One end of a reliable link. Each PDU on in, of up to 65,535 bytes, comes out of the peer's out once and in order, or out of this station's fail with a reason. The link is neither encrypted nor authenticated.

  Connect transmit to a Burst Transmitter. Connect both ok and fail of a Burst Receiver to receive. The station chooses the modulation and the rate itself.

  Address and Peer: 0 to 127. No two stations in earshot may share an address. Symbol Rate: the sample rate divided by the transmitter's Samples/Symbol.

  Duplex: Full needs a frequency for each direction. Half takes turns on one, and leaves the radio Turnaround seconds to switch.

  Attempts: how often a burst is sent before its PDUs fail. Queue: a PDU fails at once if it would take those that wait past this.

  status: four PDUs a second, each of five floats: the SNR at the peer in dB, bits a symbol, goodput in kbit/s, repeats in percent, and delay in ms. A QT GUI Time Sink takes them through PDU to Tagged Stream and Deinterleave, and the example two_stations.grc makes scrolling plots.

file_format: 1
