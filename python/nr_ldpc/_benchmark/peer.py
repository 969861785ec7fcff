"""Other projects' codecs, loaded through the C interface of bench_peer.h."""

import ctypes
import weakref
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._codes.matrix_code import AnyCode, MatrixCode
from .contenders import ITERATIONS, Bits, Contender

_VERSION = 1
_POINTER = ctypes.c_void_p
_DECODER_STEPS = ("load_llrs", "decode", "read_messages")
_ENCODER_STEPS = ("load_messages", "encode", "read_codewords")


class _PeerCode(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_int32) for name in ("k", "n", "base_graph", "lifting_size")),
        *((name, ctypes.c_int32) for name in ("iterations", "check_count", "column_count")),
        *((name, _POINTER) for name in ("row_starts", "columns")),
    ]


class Peer:
    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            self._library = ctypes.CDLL(str(path.resolve()))
        except OSError as error:
            raise OSError(f"cannot load the peer {path}: {error}") from None
        if (version := self.function("version", ctypes.c_int)()) != _VERSION:
            raise ValueError(f"{path} has interface version {version}: it must be {_VERSION}")
        self.name = (self.function("name", ctypes.c_char_p)() or b"peer").decode(errors="replace")

    def function(self, name: str, result: Any, *arguments: Any) -> Any:
        try:
            return ctypes.CFUNCTYPE(result, *arguments)((f"nr_ldpc_peer_{name}", self._library))
        except AttributeError:
            raise ValueError(f"{self._path} is not a peer: it lacks nr_ldpc_peer_{name}") from None

    def decoder(self, code: AnyCode) -> Contender | None:
        return self._open(code, _DECODER_STEPS, np.float32, code.k)

    def encoder(self, code: AnyCode) -> Contender | None:
        if not hasattr(self._library, "nr_ldpc_peer_encode"):
            return None
        return self._open(code, _ENCODER_STEPS, np.uint8, code.n)

    def _takes(self, code: MatrixCode) -> bool:
        """A peer finds the message in the first columns, and any punctured bits in the last."""
        is_usual = (
            code.message_columns == list(range(code.k))
            and min(code.punctured, default=code.n) == code.n
        )
        return is_usual and hasattr(self._library, "nr_ldpc_peer_takes_any_matrix")

    def _open(
        self, code: AnyCode, steps: tuple[str, ...], dtype: Any, width: int
    ) -> Contender | None:
        if isinstance(code, MatrixCode) and not self._takes(code):
            return None
        matrix = code.parity_check_matrix()
        row_starts, columns = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
        description = _PeerCode(
            *(code.k, code.n, code.base_graph, code.lifting_size, ITERATIONS, *matrix.shape),
            *(row_starts.ctypes.data, columns.ctypes.data),
        )
        handle = self.function("open", _POINTER, _POINTER)(ctypes.byref(description))
        return _PeerCodec(self, handle, steps, dtype, width) if handle else None


class _PeerCodec(Contender):
    role, input = "peer", "own"

    def __init__(
        self, peer: Peer, handle: int, steps: tuple[str, ...], dtype: Any, width: int
    ) -> None:
        self.name, self._handle, self._dtype, self._width = peer.name, handle, dtype, width
        weakref.finalize(self, peer.function("close", None, _POINTER), handle)
        self._load = peer.function(steps[0], None, _POINTER, _POINTER, ctypes.c_size_t)
        self._run = peer.function(steps[1], None, _POINTER)
        self._read = peer.function(steps[2], None, _POINTER, _POINTER)

    def load(self, frames: NDArray[Any]) -> None:
        data = np.ascontiguousarray(frames, self._dtype)
        self._frames = len(data)
        self._load(self._handle, data.ctypes.data, self._frames)

    def run(self) -> None:
        self._run(self._handle)

    def read(self) -> Bits:
        bits = np.zeros((self._frames, self._width), np.uint8)
        self._read(self._handle, bits.ctypes.data)
        return bits
