"""One run of `nr-ldpc receive`: its source, its search and its totals."""
