"""The station as a block: the protocol, with PDUs for its ports and a thread for its clock."""

import threading
import time
from dataclasses import asdict, astuple
from typing import Any

import pmt

from .._station.protocol import Protocol, Settings
from .._support.arguments import integer, number, text
from .lifetime import PythonBlock, python_exits
from .pdus import bytes_of, metadata_of, pdu_of, with_reason

_TICK_SECONDS = 0.002
_STATUS_SECONDS = 0.25


class station(PythonBlock):
    """A block that is one end of a reliable two-way link over the burst modem.

    Stations acknowledge, repeat with HARQ, and choose the modulation and the rate by themselves.
    The link is neither encrypted nor authenticated. A station does not end by itself, so stop its
    flowgraph when you are done. All its ports carry messages:

    - `in` takes PDUs of up to 65,535 bytes. Their metadata does not cross the link.
    - `out` gives the peer's PDUs, once each and in order.
    - `fail` gives the PDUs from `in` that may not have arrived, with a `reason`.
    - `transmit` goes to a `burst_transmitter`.
    - `receive` takes both `ok` and `fail` of a `burst_receiver`.
    - `status` gives a PDU of five floats four times a second. Its metadata names them: `snr_db` at
      the peer, `bits_per_symbol`, `goodput_kbps`, `repeats_percent` and `delay_ms`.

    Args:
        address: This station's address, from 0 to 127. No two stations in range may share one.
        peer: The other station's address.
        symbol_rate: The transmitter's symbols in a second, by which the station paces itself.
        duplex: "full" if each direction has its own frequency, or "half" if both share one.
        turnaround: In half duplex, the seconds that a radio needs between sending and receiving, up
            to 60.
        attempts: How often a burst is sent before its PDUs fail, from 1 to 1000.
        queue_bytes: The most bytes that may wait, 1000 or more. A PDU that does not fit fails at
            once.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: An argument is out of range, or `peer` equals `address`.

    Example:
        >>> from gnuradio import gr, nr_ldpc
        >>> station = nr_ldpc.station(address=1, peer=2, symbol_rate=250e3)
        >>> transmitter, receiver = nr_ldpc.burst_transmitter(), nr_ldpc.burst_receiver()
        >>> flowgraph = gr.top_block()
        >>> flowgraph.msg_connect(station, "transmit", transmitter, "in")
        >>> flowgraph.msg_connect(receiver, "ok", station, "receive")
        >>> flowgraph.msg_connect(receiver, "fail", station, "receive")
    """

    def __init__(
        self,
        address: int = 1,
        peer: int = 2,
        symbol_rate: float = 250e3,
        duplex: str = "full",
        *,
        turnaround: float = 0.005,
        attempts: int = 16,
        queue_bytes: int = 1 << 20,
    ) -> None:
        settings = Settings(
            integer("address", address),
            integer("peer", peer),
            number("symbol_rate", symbol_rate),
            text("duplex", duplex).lower(),
            number("turnaround", turnaround),
            integer("attempts", attempts),
            integer("queue_bytes", queue_bytes),
        )
        super().__init__("nr_ldpc_station", None, None)
        self._protocol, self._lock = Protocol(settings), threading.Lock()
        self._stopped, self._next_status = threading.Event(), 0.0
        for port in "in", "receive":
            self.message_port_register_in(pmt.intern(port))
        for port in "out", "fail", "status", "transmit":
            self.message_port_register_out(pmt.intern(port))
        self.set_msg_handler(pmt.intern("in"), self._on_pdu)
        self.set_msg_handler(pmt.intern("receive"), self._on_burst)
        self.set_msg_handler(pmt.intern("system"), self._on_end_of_input)

    def backlog(self) -> int:
        """Returns how many PDUs from `in` have neither been acknowledged nor failed."""
        with self._lock:
            return self._protocol.backlog() + int(self.to_basic_block().nmsgs(pmt.intern("in")))

    def start(self) -> bool:
        self._stopped = threading.Event()
        threading.Thread(target=self._keep_time, args=[self._stopped], daemon=True).start()
        return super().start()

    def stop(self) -> bool:
        with self._lock:
            self._stopped.set()
        return super().stop()

    def _on_end_of_input(self, _message: Any) -> None:
        """The link goes on, since PDUs may be under way and the peer may have more."""

    def _on_pdu(self, message: Any) -> None:
        try:
            data = bytes_of(message)
        except ValueError as error:
            self._publish("fail", with_reason(message, str(error)))
        else:
            with self._lock:
                self._protocol.submit(data, message, time.monotonic())

    def _on_burst(self, message: Any) -> None:
        try:
            data, metadata = bytes_of(message), metadata_of(message)
        except (ValueError, RuntimeError):
            # The receiver's failures without a burst behind them hold no bytes.
            return
        with self._lock:
            self._protocol.hear(None if "reason" in metadata else data, metadata, time.monotonic())

    def _keep_time(self, stopped: threading.Event) -> None:
        while not stopped.wait(_TICK_SECONDS) and not python_exits.is_set():
            with self._lock:
                if not stopped.is_set():
                    self._act(time.monotonic())

    def _act(self, now: float) -> None:
        protocol = self._protocol
        for burst in protocol.poll(now):
            self._publish("transmit", pdu_of(burst.payload, burst.metadata))
        while protocol.delivered:
            self._publish("out", pdu_of(protocol.delivered.popleft(), {}))
        while protocol.failed:
            self._publish("fail", with_reason(*protocol.failed.popleft()))
        if now >= self._next_status:
            self._next_status, status = now + _STATUS_SECONDS, protocol.status(now)
            figures = pmt.init_f32vector(5, astuple(status)[:5])
            self._publish("status", pmt.cons(pmt.to_pmt(asdict(status)), figures))

    def _publish(self, port: str, message: Any) -> None:
        self.message_port_pub(pmt.intern(port), message)
