"""Error-rate measurements: sweeps on arrays, and regression checks on flowgraphs."""
