"""The readable statement of the encoder and the decoders, in NumPy and Numba.

It shares only the tables with the C++ code. Equations and algorithms are numbered as in
arXiv 2506.13507, and inside a positive LLR means bit 0, as there. Start at layered.py.
"""

from .decoder import Decoder
from .encoder import Encoder

__all__ = ["Decoder", "Encoder"]
