"""A file as numbered packets, for send_file.py and iq_file.py.

Each packet starts with its place in the file and the file's size, so the receiving end knows what
it has missed.
"""

import struct
from pathlib import Path

import pmt
from gnuradio import gr

PLACE_AND_SIZE = struct.Struct(">QQ")


def require_paths(source: Path, target: Path) -> None:
    if not source.is_file():
        raise SystemExit(f"cannot read {source}: there is no such file")
    if not target.parent.is_dir():
        raise SystemExit(f"cannot write {target}: there is no folder {target.parent}")


class file_to_packets(gr.basic_block):
    """Publishes a file on `out`, and then lets the flowgraph end."""

    def __init__(self, path: Path, packet_bytes: int = 1000) -> None:
        super().__init__("file_to_packets", None, None)
        self.message_port_register_out(pmt.intern("out"))
        self.content = path.read_bytes()
        self.packet_bytes = packet_bytes

    def start(self) -> bool:
        size = len(self.content)
        for place in range(0, max(size, 1), self.packet_bytes):
            data = self.content[place : place + self.packet_bytes]
            packet = list(PLACE_AND_SIZE.pack(place, size) + data)
            pdu = pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(packet), packet))
            self.message_port_pub(pmt.intern("out"), pdu)
        done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
        self.to_basic_block()._post(pmt.intern("system"), done)
        return True


class packets_to_file(gr.basic_block):
    """Gathers the packets that arrive on `in`."""

    def __init__(self) -> None:
        super().__init__("packets_to_file", None, None)
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.take)
        self.pieces: dict[int, bytes] = {}
        self.size: int | None = None

    def take(self, pdu: pmt.pmt_base) -> None:
        packet = bytes(pmt.u8vector_elements(pmt.cdr(pdu)))
        if len(packet) >= PLACE_AND_SIZE.size:
            place, self.size = PLACE_AND_SIZE.unpack_from(packet)
            self.pieces[place] = packet[PLACE_AND_SIZE.size :]

    def save(self, path: Path) -> None:
        """Once the flowgraph has ended: writes the file if it is whole, and exits if it is not."""
        # GNU Radio can end a block that still has messages waiting.
        while (pdu := self.to_basic_block().delete_head_nowait(pmt.intern("in"))) is not None:
            self.take(pdu)
        content = b"".join(piece for _, piece in sorted(self.pieces.items()))
        if self.size is None:
            raise SystemExit(f"no packet arrived, so {path} was not written")
        if len(content) != self.size:
            raise SystemExit(f"{len(content)} of {self.size} bytes arrived; {path} was not written")
        path.write_bytes(content)
        print(f"received {self.size} bytes in {len(self.pieces)} packets")
