"""Transport blocks as PDUs."""

from typing import Any

from .._arrays.transport import FIELDS, TransportBlock, transport_options
from .._gr import packet as _native
from .._support.arguments import flag, instance, integer, number, optional_integer

_DEFAULTS = {"a": None, "rate": 0.5, "g": None, "qm": 1, "layers": 1, "n_ref": None}


def _format(
    tb: TransportBlock | None, rv: int, c_init: int | None, packed: bool, **given: Any
) -> dict[str, Any]:
    values: dict[str, Any] = dict(_DEFAULTS)
    if tb is not None:
        instance("tb", tb, TransportBlock)
        values = {field: getattr(tb, field) for field in FIELDS}
    for name, value in given.items():
        if value is None:
            continue
        if tb is not None:
            raise ValueError(f"{name}={value!r} is not allowed beside tb, which already sets it")
        values[name] = value
    return values | {"rv": rv, "c_init": c_init, "packed": packed}


def _settings(values: dict[str, Any]) -> _native.PduSettings:
    return _native.PduSettings(
        optional_integer("a", values["a"]),
        number("rate", values["rate"]),
        optional_integer("g", values["g"]),
        integer("qm", values["qm"]),
        integer("layers", values["layers"]),
        optional_integer("n_ref", values["n_ref"]),
        integer("rv", values["rv"]),
        optional_integer("c_init", values["c_init"]),
        flag("packed", values["packed"]),
    )


def _change_format(block: Any, changes: dict[str, Any]) -> None:
    for key in changes.keys() - block._format.keys():
        raise TypeError(f"{key} is not allowed: the format has {', '.join(block._format)}")
    block._set_settings(_settings(block._format | changes))
    block._format |= changes


class transport_encoder(_native.transport_encoder):
    """PDUs of payload on `in` to PDUs of coded bits, one in a byte, on `ok`.

    A PDU that cannot be encoded goes to `fail` with a `reason`. The metadata keys `a`, `rate`, `g`,
    `qm`, `layers`, `n_ref`, `rv` and `c_init` set those for one PDU. The values that were used are
    added to the metadata, for transport_decoder, and other keys pass through.

    Args:
        tb: A TransportBlock, in place of rate, g, qm, layers and n_ref.
        rate, g, qm, layers, n_ref: As for TransportBlock. The rate is 0.5 unless given.
        rv: Redundancy version, 0 to 3.
        c_init: Seeds the scrambling. None leaves the bits unscrambled.
        packed: Whether payloads have eight bits in a byte, most significant first, or one.
    """

    def __init__(
        self,
        tb: TransportBlock | None = None,
        *,
        rate: float | None = None,
        g: int | None = None,
        qm: int | None = None,
        layers: int | None = None,
        n_ref: int | None = None,
        rv: int = 0,
        c_init: int | None = None,
        packed: bool = True,
    ) -> None:
        given = _format(tb, rv, c_init, packed, rate=rate, g=g, qm=qm, layers=layers, n_ref=n_ref)
        super().__init__(_settings(given))
        self._format = given

    def set_format(self, **changes: Any) -> None:
        """Changes any of rate, g, qm, layers, n_ref, rv and c_init, from the next PDU on."""
        _change_format(self, changes)

    def set_rate(self, rate: float) -> None:
        self.set_format(rate=rate)


class transport_decoder(_native.transport_decoder):
    """PDUs of LLRs on `in` to payloads on `ok`, or on `fail` with a `reason`.

    A positive LLR means bit 1. The metadata keys are those of transport_encoder. PDUs with the
    same `process` are combined until their block passes, `ndi` changes, `new_data` is true, or the
    size changes. `code_block_ok`, `iterations` and `attempts` are added, for each code block.

    Args:
        a: The payload's bits, for PDUs whose metadata does not give them. Without either, the
            number of LLRs gives the size, if `rate`, `qm` and `layers` are those of the encoder.
        processes: How many HARQ processes there are, 1 to 256.
        harq_megabytes: A PDU fails if it could take the processes' buffers past this.
        options: Those of Decoder, except `crc`. `llr_scale` is "auto" unless given.

    The other arguments are those of transport_encoder.
    """

    def __init__(
        self,
        tb: TransportBlock | None = None,
        *,
        a: int | None = None,
        rate: float | None = None,
        qm: int | None = None,
        layers: int | None = None,
        n_ref: int | None = None,
        rv: int = 0,
        c_init: int | None = None,
        packed: bool = True,
        processes: int = 16,
        harq_megabytes: int = 2000,
        llr_scale: float | str = "auto",
        **options: Any,
    ) -> None:
        given = _format(tb, rv, c_init, packed, a=a, rate=rate, qm=qm, layers=layers, n_ref=n_ref)
        super().__init__(
            _settings(given),
            transport_options(llr_scale=llr_scale, **options),
            integer("processes", processes),
            integer("harq_megabytes", harq_megabytes),
        )
        self._format, self._options = given, options | {"llr_scale": llr_scale}

    def set_format(self, **changes: Any) -> None:
        """Changes any of a, rate, qm, layers, n_ref, rv and c_init, from the next PDU on."""
        _change_format(self, changes)

    def set_rate(self, rate: float) -> None:
        self.set_format(rate=rate)

    def set_options(self, **changes: Any) -> None:
        """Changes any of the decoder's options, from the next PDU on."""
        self._set_options(transport_options(**self._options | changes))
        self._options |= changes
