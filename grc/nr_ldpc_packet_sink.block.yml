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
  Counts the packets that a link loses, damages or repeats. It compares PDUs by their data alone.

  Port sent takes the PDUs that go into the transmitter. Port received takes those that come out of the receiver.

  Timeout: the seconds after which a packet that has not arrived is lost.

  The block displays nothing. In Python or in a Function Probe, its method counts gives the numbers packets, lost, wrong and repeated. The command nr-ldpc check reads them to test a flowgraph.

file_format: 1
