"""What the native 8-bit decoder does in place of the equations, bit for bit."""
