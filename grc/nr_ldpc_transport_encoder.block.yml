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
  Encodes each PDU as one transport block of TS 38.212: CRCs, segmentation, LDPC, rate matching and scrambling.

  in: payload bytes, most significant bit first; without Packed Bytes, one bit in each byte. ok: coded bits, one in each byte. fail: a PDU that cannot be encoded, with "reason" in its metadata.

  Transmitted Bits: None takes as many as give the Code Rate. Scrambling: None is off.

  The metadata keys a (payload bits), rate, g, qm, layers, rv, n_ref and c_init set those for one PDU. The values used are added to the metadata, for the decoder. Other keys pass through.

file_format: 1
