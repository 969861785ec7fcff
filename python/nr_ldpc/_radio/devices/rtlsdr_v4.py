"""An old librtlsdr takes an RTL-SDR Blog V4 for an older stick, and mistunes it without a word."""

import ctypes
import re
from contextlib import suppress
from pathlib import Path

_PRODUCT = b"Blog V4"


def _products(library: ctypes.CDLL) -> list[bytes]:
    products = []
    for index in range(library.rtlsdr_get_device_count()):
        maker, product, serial = (ctypes.create_string_buffer(256) for _ in range(3))
        library.rtlsdr_get_device_usb_strings(index, maker, product, serial)
        products.append(product.value)
    return products


def warning() -> str | None:
    """Asks the library that the radio's driver has loaded. One that knows the V4 holds its name."""
    with suppress(OSError, AttributeError):
        loaded = re.findall(r"/.*/librtlsdr\.so[.\d]*$", Path("/proc/self/maps").read_text(), re.M)
        for path in set(loaded):
            if _PRODUCT not in Path(path).read_bytes() and _PRODUCT in _products(ctypes.CDLL(path)):
                return (
                    f"an RTL-SDR Blog V4 is plugged in, and {path} is too old for it: it will be "
                    "on the wrong frequency. Install librtlsdr 2.0 or later"
                )
    return None
