"""What reaches outside the process: files, figures, tables on a terminal, and child processes."""
