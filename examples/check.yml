# Regression tests of the link:  nr-ldpc check examples/check.yml
# Each band surrounds an error rate that another implementation measured on this code.
version: 1
false_alarm: 1e-3

defaults:
  code: {k: 528, n: 1320, base_graph: 1}
  decoder: {iterations: 5, arithmetic: exact, llr_scale: 1}
  frames: 2000
  seed: 1

cases:
  # Sionna: 102 errors in 2,080 frames.
  - name: layers in order
    decoder: {schedule: lbp}
    ebn0_db: 2.0
    bler: {min: 0.040, max: 0.059}

  # Sionna: 100 errors in 860 frames.
  - name: flooding
    decoder: {schedule: flooding, iterations: 20}
    ebn0_db: 1.0
    frames: 800
    bler: {min: 0.095, max: 0.14}

  # A separate prototype: 0.048 in 12,000 frames. QPSK is two BPSK channels.
  - name: Dyn-PEBP over QPSK
    modulation: QPSK
    decoder: {schedule: dyn-pebp}
    ebn0_db: 1.6
    bler: {min: 0.044, max: 0.052}

  # The default arithmetic and LLR scale may need up to 0.1 dB more for the same rate.
  - name: Dyn-PEBP with the block's defaults
    decoder: {arithmetic: fast, llr_scale: auto}
    ebn0_db: 1.7
    bler: {max: 0.052}

  - name: no errors far above the waterfall
    modulation: 256QAM
    decoder: {arithmetic: fast, iterations: 50, early_stop: false}
    esn0_db: 60
    frames: 500
    bler: {max: 0}
