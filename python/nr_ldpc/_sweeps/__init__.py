"""Error rates over SNR, measured on arrays: what is behind `nr-ldpc sweep`."""
