id: nr_ldpc_transport_encoder
label: NR Transport Encoder
category: '[NR LDPC]/Packets'
flags: [python]

parameters:
- id: rate
  label: Code Rate
  dtype: real
  default: '0.5'
- id: g
  label: Transmitted Bits (G)
  dtype: raw
  default: None
  hide: "${ 'part' if g is None else 'none' }"
- id: qm
  label: Interleaver (Qm)
  dtype: int
  default: '1'
  options: ['1', '2', '4', '6', '8', '10']
  option_labels: [None (BPSK), 2 (QPSK), 4 (16QAM), 6 (64QAM), 8 (256QAM), 10 (1024QAM)]
- id: layers
  label: MIMO Layers
  dtype: int
  default: '1'
  options: ['1', '2', '3', '4']
  hide: part
- id: rv
  label: Redundancy Version
  dtype: int
  default: '0'
  options: ['0', '1', '2', '3']
  hide: part
- id: n_ref
  label: Buffer Limit (Nref)
  dtype: raw
  default: None
  hide: "${ 'part' if n_ref is None else 'none' }"
- id: c_init
  label: Scrambling (c_init)
  dtype: raw
  default: None
  hide: "${ 'part' if c_init is None else 'none' }"
- id: packed
  label: Packed Bytes
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: "${ 'part' if packed else 'none' }"

inputs:
- {id: in, domain: message}
outputs:
- {id: ok, domain: message, optional: true}
- {id: fail, domain: message, optional: true}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.transport_encoder(
        rate=${rate},
        g=${g},
        qm=${qm},
        layers=${layers},
        rv=${rv},
        n_ref=${n_ref},
        c_init=${c_init},
        packed=${packed})
  callbacks:
  - "set_format(**{'rate': ${rate}, 'g': ${g}, 'qm': ${qm}, 'layers': ${layers}, 'rv': ${rv}, 'n_ref': ${n_ref}, 'c_init': ${c_init}})"

documentation: |-
  Encodes each PDU as one transport block of TS 38.212. It adds the CRCs, splits the payload into code blocks, and encodes, rate-matches and scrambles those.

  Port in: PDUs of payload, of any size up to 4,194,304 bits.

  Port ok: PDUs of coded bits, one in each byte. Connect it through PDU to Tagged Stream to an NR Modulator with a Length Tag.

  Port fail: a PDU that cannot be encoded, with a "reason" in its metadata.

  Code Rate: the target rate, above 0 and up to 1.

  Transmitted Bits (G): the length of each coded PDU. None takes as many bits as give the Code Rate. With a number, the decoder needs its Payload Bits set.

  Interleaver (Qm): the bits in a symbol of your modulation.

  MIMO Layers: from 1 to 4. Leave it at 1 for a single stream.

  Redundancy Version: which part of the codeword is sent. Use 0 for a first transmission.

  Buffer Limit (Nref): the most bits in each code block's circular buffer. None sets no limit.

  Scrambling (c_init): the seed of the scrambling, from 0 to 2**31 - 1. None turns it off. Use the same seed at both ends.

  Packed Bytes: each byte of a payload holds eight bits, most significant first. With No it holds one.

  All parameters but Packed Bytes may change while the flowgraph runs. The metadata keys a (the payload bits), rate, g, qm, layers, rv, n_ref and c_init replace them for one PDU. The values that were used are added to the metadata, for the decoder. Other keys pass through.

file_format: 1
