title: gr-nr_ldpc
version: 1.3.0
brief: The 5G NR LDPC code, with dynamically scheduled decoders and a packet modem
tags: [FEC, LDPC, 5G NR, HARQ, packet radio, OFDM]
author: [The gr-nr_ldpc developers]
copyright_owner: [The gr-nr_ldpc developers]
license: GPL-3.0-or-later
gr_supported_version: ["3.10"]
dependencies: [gnuradio, highway, eigen, fftw, pybind11, numpy, numba, scipy, pyyaml, rich, matplotlib]
description: |-
  An encoder and vectorised decoders for the LDPC code of 3GPP TS 38.212, as stream blocks, PDU
  blocks and FECAPI codecs, and on NumPy arrays. The decoders include Dyn-EBP and Dyn-PEBP of
  arXiv 2506.13507. Transport blocks with HARQ, a packet modem for SDRs, error-rate sweeps and
  headless regression tests come with them.
file_format: 1
