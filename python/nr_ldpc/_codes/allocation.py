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
    """(qm, rate) from an MCS table of TS 38.214.

    A reserved index raises a ValueError that says which modulation it stands for.

    Args:
        mcs_table: 1 to 4 for tables 5.1.3.1-1 to -4. 5 and 6 for 6.1.4.1-1 and -2, which are
            those for transform precoding.
        mcs: The index in that table.
        pi2_bpsk: Whether tp-pi2BPSK is configured. The first entries of tables 5 and 6 then have
            pi/2-BPSK in place of QPSK, at twice the rate.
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
    """The payload bits of an allocation, by TS 38.214 5.1.3.2.

    Args:
        n_prb: Resource blocks, 1 to 275.
        n_re: Resource elements for data in one resource block. At most 156 are counted.
        mcs_table, mcs, pi2_bpsk: As for mcs_entry.
        layers: MIMO layers, 1 to 4.
        tb_scaling: The factor S of paging and random access: 1, 0.5 or 0.25.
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
    """n_ref by the limited-buffer rule of TS 38.212 5.4.2.1.

    Args:
        code_blocks: How many code blocks the transport block has.
        max_prb: The resource blocks of the widest configured bandwidth part.
        max_qm: 6, or 8 or 10 where the MCS table of 256QAM or 1024QAM is configured.
        max_layers: The most MIMO layers that are configured. At most 4 are counted.
    """
    return _native.limited_buffer_n_ref(
        integer("code_blocks", code_blocks),
        integer("max_prb", max_prb),
        integer("max_qm", max_qm),
        integer("max_layers", max_layers),
    )


def scrambling_c_init(rnti: int, cell_id: int, codeword: int = 0) -> int:
    """c_init of PDSCH and PUSCH, by TS 38.211 7.3.1.1 and 6.3.1.1.

    Args:
        rnti: 0 to 0xFFFF. System information uses 0xFFFF.
        cell_id: The physical cell identity, or the data scrambling identity that replaces it.
        codeword: 1 for the second codeword of a PDSCH.
    """
    return _native.scrambling_c_init(
        integer("rnti", rnti), integer("cell_id", cell_id), integer("codeword", codeword)
    )
