"""What a 5G cell's configuration and a grant say about a transport block."""

from typing import NamedTuple

from .._core import transport as _native
from .._support.arguments import flag, integer, number


class Mcs(NamedTuple):
    qm: int
    """Bits in a symbol."""
    rate: float
    """The target code rate."""


def mcs_entry(mcs_table: int, mcs: int, *, pi2_bpsk: bool = False) -> Mcs:
    """Looks up a modulation and coding scheme (MCS) in the tables of TS 38.214.

    Args:
        mcs_table: 1 to 4 for tables 5.1.3.1-1 to -4. 5 and 6 stand for tables 6.1.4.1-1 and -2,
            which are those for transform precoding.
        mcs: The index in that table, from 0.
        pi2_bpsk: Whether tp-pi2BPSK is configured. The first entries of tables 5 and 6 then have
            pi/2-BPSK in place of QPSK, at twice the rate. Other tables do not allow it.

    Returns:
        A named tuple of `qm`, the bits in a symbol, and `rate`, the target code rate as a fraction
        of 1.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: There is no such entry. For a reserved index, the message says which modulation
            it stands for.
    """
    index = integer("mcs_table", mcs_table), integer("mcs", mcs)
    return Mcs(*_native.mcs_entry(*index, flag("pi2_bpsk", pi2_bpsk)))


def transport_block_size(
    n_prb: int,
    n_re: int,
    mcs_table: int = 1,
    mcs: int = 0,
    layers: int = 1,
    *,
    tb_scaling: float = 1.0,
    pi2_bpsk: bool = False,
) -> int:
    """Computes the size of the transport block in an allocation, by TS 38.214 5.1.3.2.

    Args:
        n_prb: The resource blocks, from 1 to 275.
        n_re: The resource elements for data in one resource block, from 1 to 168. At most 156
            count.
        mcs_table: The MCS table, from 1 to 6, as for `mcs_entry`.
        mcs: The index in that table.
        layers: The MIMO layers, from 1 to 4.
        tb_scaling: The factor S of paging and random access: 1, 0.5 or 0.25.
        pi2_bpsk: Whether tp-pi2BPSK is configured. Only tables 5 and 6 allow it.

    Returns:
        The payload in bits, without CRC.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: An argument is out of range, or the MCS index is a reserved one.
    """
    return _native.transport_block_size(
        integer("n_prb", n_prb),
        integer("n_re", n_re),
        integer("mcs_table", mcs_table),
        integer("mcs", mcs),
        integer("layers", layers),
        number("tb_scaling", tb_scaling),
        flag("pi2_bpsk", pi2_bpsk),
    )


def limited_buffer_n_ref(
    code_blocks: int, max_prb: int, max_qm: int = 6, max_layers: int = 4
) -> int:
    """Computes the limit on the circular buffer that a cell applies, by TS 38.212 5.4.2.1.

    Args:
        code_blocks: How many code blocks the transport block has.
        max_prb: The resource blocks of the widest configured bandwidth part, from 1 to 275.
        max_qm: 6, or 8 or 10 where the MCS table of 256QAM or 1024QAM is configured.
        max_layers: The most MIMO layers that are configured, from 1 to 8. At most 4 count.

    Returns:
        The limit for each code block in bits, which `TransportBlock` takes as `n_ref`.

    Raises:
        TypeError: An argument is not an integer.
        ValueError: An argument is out of range.
    """
    return _native.limited_buffer_n_ref(
        integer("code_blocks", code_blocks),
        integer("max_prb", max_prb),
        integer("max_qm", max_qm),
        integer("max_layers", max_layers),
    )


def scrambling_c_init(rnti: int, cell_id: int, codeword: int = 0) -> int:
    """Computes the scrambling seed of a PDSCH or PUSCH, by TS 38.211 7.3.1.1 and 6.3.1.1.

    Args:
        rnti: The RNTI, from 0 to 0xFFFF. System information uses 0xFFFF.
        cell_id: The physical cell identity, or the data scrambling identity that replaces it, from
            0 to 1023.
        codeword: 1 for the second codeword of a PDSCH, and otherwise 0.

    Returns:
        The seed, which `TransportEncoder` and `TransportDecoder` take as `c_init`.

    Raises:
        TypeError: An argument is not an integer.
        ValueError: An argument is out of range.
    """
    return _native.scrambling_c_init(
        integer("rnti", rnti), integer("cell_id", cell_id), integer("codeword", codeword)
    )
