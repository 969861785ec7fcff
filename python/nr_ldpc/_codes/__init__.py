"""The codes as values: 5G's, and any parity-check matrix."""
