"""What counts of errors say about the true rates. It imports nothing else of the package."""
