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
    """A block that encodes each PDU as one transport block of TS 38.212.

    The message port `in` takes payloads. Each leaves on `ok` as a PDU of coded bits, with one bit
    in each byte. A PDU that cannot be encoded leaves on `fail`, with a `reason` in its metadata.

    The metadata keys `a`, `rate`, `g`, `qm`, `layers`, `n_ref`, `rv` and `c_init` replace the
    block's settings for one PDU. The values that were used are added to the metadata, for
    `transport_decoder`. Other keys pass through.

    Args:
        tb: A `TransportBlock`, in place of `rate`, `g`, `qm`, `layers` and `n_ref`.
        rate: The target code rate, above 0 and up to 1. None takes 0.5.
        g: The transmitted bits. None takes as many as give `rate`.
        qm: The bits in a symbol: 1, 2, 4, 6, 8 or 10. None takes 1.
        layers: The MIMO layers, from 1 to 4. None takes 1.
        n_ref: The limit on each code block's circular buffer, in bits. None sets no limit.
        rv: The redundancy version, from 0 to 3.
        c_init: The scrambling seed, from 0 to 2**31 - 1. None leaves the bits unscrambled.
        packed: Whether each byte of a payload holds eight bits, most significant first, or one.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: An argument is out of range, or is given beside a `tb` that already sets it.

    Example:
        >>> from gnuradio import gr, nr_ldpc, pdu
        >>> encoder = nr_ldpc.transport_encoder(rate=0.5, qm=2, c_init=1234)
        >>> to_stream = pdu.pdu_to_tagged_stream(gr.types.byte_t, "packet_len")
        >>> flowgraph = gr.top_block()
        >>> flowgraph.msg_connect(encoder, "ok", to_stream, "pdus")
        >>> flowgraph.connect(to_stream, nr_ldpc.modulator_bc("QPSK", length_tag="packet_len"))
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
        """Changes the format from the next PDU on.

        Args:
            **changes: Any of `rate`, `g`, `qm`, `layers`, `n_ref`, `rv` and `c_init`.

        Raises:
            TypeError: A value has the wrong type, or there is no such keyword.
            ValueError: A value is out of range. Nothing changes then.
        """
        _change_format(self, changes)

    def set_rate(self, rate: float) -> None:
        """Changes the target code rate from the next PDU on.

        Args:
            rate: Above 0, and up to 1.

        Raises:
            ValueError: It is out of range.
        """
        self.set_format(rate=rate)


class transport_decoder(_native.transport_decoder):
    """A block that decodes each PDU as one transport block of TS 38.212, with HARQ.

    The message port `in` takes PDUs of LLRs as floats, doubles or int8. A positive LLR means bit 1.
    Each PDU leaves once and in order: as a payload on `ok`, or on `fail` with a `reason`. The block
    adds `code_block_ok`, `iterations` and `attempts` to the metadata, with a value for each code
    block.

    The metadata keys of `transport_encoder` replace the block's settings for one PDU. PDUs with the
    same `process` key are combined until their block passes. A process starts afresh if `ndi`
    changes, if `new_data` is true, or if the size changes.

    Args:
        tb: A `TransportBlock`, in place of `a`, `rate`, `qm`, `layers` and `n_ref`.
        a: The payload in bits, for PDUs whose metadata does not give it. With None, the number of
            LLRs gives the size. `rate`, `qm` and `layers` must then be the encoder's.
        rate: The target code rate, above 0 and up to 1. None takes 0.5.
        qm: The bits in a symbol: 1, 2, 4, 6, 8 or 10. None takes 1.
        layers: The MIMO layers, from 1 to 4. None takes 1.
        n_ref: The limit on each code block's circular buffer, in bits. None sets no limit.
        rv: The redundancy version, from 0 to 3.
        c_init: The encoder's scrambling seed, or None if it has none.
        packed: Whether each byte of a payload holds eight bits, most significant first, or one.
        processes: How many HARQ processes there are, from 1 to 256.
        harq_megabytes: The most memory for all HARQ buffers, in MB. A PDU that could exceed it
            fails.
        llr_scale: The factor that turns the input into true LLRs, or "auto" to estimate it.
        **options: The other options of `Decoder`, on the native backend and except `crc`.

    Raises:
        TypeError: An argument has the wrong type, or there is no such option.
        ValueError: An argument or an option is not allowed, or is given beside a `tb` that already
            sets it.

    Example:
        >>> from gnuradio import gr, nr_ldpc, pdu
        >>> to_pdu = pdu.tagged_stream_to_pdu(gr.types.float_t, "packet_len")
        >>> decoder = nr_ldpc.transport_decoder(rate=0.5, qm=2, c_init=1234)
        >>> flowgraph = gr.top_block()
        >>> flowgraph.connect(nr_ldpc.demodulator_cf("QPSK", length_tag="packet_len"), to_pdu)
        >>> flowgraph.msg_connect(to_pdu, "pdus", decoder, "in")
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
        """Changes the format from the next PDU on.

        Args:
            **changes: Any of `a`, `rate`, `qm`, `layers`, `n_ref`, `rv` and `c_init`.

        Raises:
            TypeError: A value has the wrong type, or there is no such keyword.
            ValueError: A value is out of range. Nothing changes then.
        """
        _change_format(self, changes)

    def set_rate(self, rate: float) -> None:
        """Changes the target code rate from the next PDU on.

        Args:
            rate: Above 0, and up to 1.

        Raises:
            ValueError: It is out of range.
        """
        self.set_format(rate=rate)

    def set_options(self, **changes: Any) -> None:
        """Changes the decoder's options from the next PDU on. The HARQ buffers are kept.

        Args:
            **changes: Any of the options of `Decoder`, except `crc`.

        Raises:
            TypeError: A value has the wrong type, or there is no such option.
            ValueError: A value is not allowed. Nothing changes then.
        """
        self._set_options(transport_options(**self._options | changes))
        self._options |= changes
