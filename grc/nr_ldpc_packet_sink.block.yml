id: nr_ldpc_packet_sink
label: NR LDPC Packet Sink
category: '[NR LDPC]/Packets'
flags: [python]

parameters:
- id: timeout
  label: Timeout (s)
  dtype: real
  default: '5'

inputs:
- {id: sent, domain: message}
- {id: received, domain: message}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.packet_sink(
        timeout=${timeout})

documentation: |-
  Compares the PDUs that were received with those that were sent, by their data. counts() gives the packets counted, those lost, and the arrivals that were wrong or repeated.

  A packet that has not arrived after Timeout seconds is lost.

  nr-ldpc check tests a flowgraph with this block as it does one with an Error Rate Sink.

file_format: 1
