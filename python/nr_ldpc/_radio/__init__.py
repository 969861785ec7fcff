"""What is behind `nr-ldpc send` and `nr-ldpc receive`."""
