"""A function that sends symbols through a channel, and equalises them."""

import reprlib
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .function import OwnFunction


class OwnChannel(OwnFunction):
    key = noun = "channel"
    parameters = "symbols", "n0", "random"

    def obstacle(self) -> None:
        """It works on whole arrays, so it needs no machine code."""

    def _refuse(self, returned: str, wanted: str) -> NoReturn:
        raise ValueError(f"the channel {self.name} returned {returned}: {wanted}")

    def __call__(
        self, symbols: NDArray[np.complex64], n0: float, random: np.random.Generator
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """The equalised symbols, and the noise variance of each."""
        shape = symbols.shape
        result = self._call(lambda: f"at n0={n0:g}", symbols, n0, random)
        if not isinstance(result, tuple | list) or len(result) != 2:
            self._refuse(reprlib.repr(result), "it must return (equalised, noise_variances)")
        equalised, variances = map(np.asarray, result)
        if equalised.shape != shape or equalised.dtype.kind not in "uifc":
            found = f"symbols of shape {equalised.shape} and dtype {equalised.dtype}"
            self._refuse(found, f"they must be numbers of shape {shape}")
        if variances.dtype.kind not in "uif" or not (variances >= 0).all():
            self._refuse("noise variances that are not all 0 or more", "they must be real powers")
        try:
            variances = np.broadcast_to(variances, shape)
        except ValueError:
            found = f"noise variances of shape {variances.shape}"
            self._refuse(found, f"they must broadcast to {shape}")
        if (~np.isfinite(equalised) & np.isfinite(variances)).any():
            self._refuse("symbols that are not finite", "to erase one, make its variance infinite")
        return equalised, variances
