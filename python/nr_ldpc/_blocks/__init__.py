"""The blocks: thin classes that check argument types and hand over to C++."""

try:
    # The extension's base types must be registered before it loads.
    from gnuradio import fec as _fec  # noqa: F401
    from gnuradio import gr as _runtime  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"the NR LDPC blocks need GNU Radio 3.10, which this Python cannot import ({error}). "
        "Arrays and `nr-ldpc sweep` work without it; `nr-ldpc doctor` names the cure."
    ) from error

try:
    from .. import _gr as _extension  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"the NR LDPC blocks were not built for this GNU Radio ({error}). "
        "`nr-ldpc doctor` names the cure."
    ) from error
