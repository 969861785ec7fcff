"""The flowgraphs between packets and samples."""
