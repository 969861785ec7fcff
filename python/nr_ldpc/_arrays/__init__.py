"""The classes that work on NumPy arrays."""
