"""Regression cases, run as flowgraphs: what is behind `nr-ldpc check`."""
