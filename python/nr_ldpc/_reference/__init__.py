"""The readable statement of the encoder and the decoders, in NumPy and Numba.

`paper` states arXiv 2506.13507: start at paper/layered.py. `eight_bit` mirrors the native 8-bit
arithmetic, bit for bit. The modules beside them are the way of a frame, which decoder.py joins up.
Inside, a positive LLR means bit 0, as in the paper.
"""

from .decoder import Decoder
from .encoder import Encoder

__all__ = ["Decoder", "Encoder"]
