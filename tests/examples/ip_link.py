"""`ping` and a TCP transfer between two network namespaces, over the example tun_link.grc.

Everything happens in namespaces of its own, which end with it. It needs ip, ping and nsenter, and
root or the right to make a user namespace.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

FLOWGRAPH = Path(__file__).parents[2] / "examples/over_the_air/tun_link.grc"
NEAR, FAR = "192.0.2.1", "192.0.2.2"
SERVER = """
import hashlib, signal, socket
with socket.create_server(("", 5001)) as server:
    print(flush=True)
    connection = server.accept()[0]
    connection.sendall(hashlib.sha256(connection.makefile("rb").read()).digest())
    connection.close()
signal.pause()  # Its namespace ends with it.
"""
CLIENT = f"""
import hashlib, os, socket, sys
data = os.urandom(int(sys.argv[1]))
with socket.create_connection(("{FAR}", 5001), 120) as connection:
    connection.sendall(data)
    connection.shutdown(socket.SHUT_WR)
    assert connection.makefile("rb").read() == hashlib.sha256(data).digest()
"""


def run(*command: object) -> str:
    return subprocess.check_output(list(map(str, command)), text=True, timeout=300)


def measure(args: argparse.Namespace, stack: ExitStack) -> dict[str, float]:
    def start(*command: object) -> subprocess.Popen[bytes]:
        child = stack.enter_context(
            subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE)
        )
        stack.callback(child.kill)
        return child

    folder = stack.enter_context(tempfile.TemporaryDirectory())
    run(sys.executable, shutil.which("grcc"), "--output", folder, FLOWGRAPH)
    link = start(sys.executable, f"{folder}/tun_link.py", "--esn0", args.esn0)
    while not all(name in run("ip", "link") for name in ("ldpc0", "ldpc1")):
        if link.poll() is not None:
            raise SystemExit("the flowgraph could not make its TUN interfaces")
        time.sleep(0.1)
    # The throttle saves up idle time, so the transfer is timed from the start of the link.
    began = time.monotonic()
    server = start("unshare", "--net", sys.executable, "-c", SERVER)
    assert server.stdout and server.stdout.readline()
    run("ip", "link", "set", "ldpc1", "netns", server.pid)
    far = "nsenter", f"--net=/proc/{server.pid}/ns/net"
    for there, name, address in (((), "ldpc0", NEAR), (far, "ldpc1", FAR)):
        run(*there, "ip", "address", "add", f"{address}/30", "dev", name)
        run(*there, "ip", "link", "set", name, "up")

    run("ping", "-c", 1, "-w", 60, FAR)
    run(sys.executable, "-c", CLIENT, args.bytes)
    seconds = time.monotonic() - began
    pings = run("ping", "-c", args.pings, "-i", 0.2, FAR)
    answered = re.search(r"(\d+) received.*= [\d.]+/([\d.]+)", pings, re.DOTALL)
    assert answered, pings
    return {
        "pings": args.pings,
        "answered": int(answered[1]),
        "round_trip_ms": float(answered[2]),
        "tcp_kbit_per_s": round(8e-3 * args.bytes / seconds, 1),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--esn0", type=float, default=4.3)
    parser.add_argument("--pings", type=int, default=50)
    parser.add_argument("--bytes", type=int, default=1_000_000)
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if not args.inside:
        os.environ["PATH"] += ":/usr/sbin"
        flags = ["--net", *(["--map-root-user"] if os.geteuid() else [])]
        os.execvp("unshare", ["unshare", *flags, sys.executable, *sys.argv, "--inside"])
    with ExitStack() as stack:
        print(json.dumps(measure(args, stack)))


if __name__ == "__main__":
    main()
