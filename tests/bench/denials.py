"""Signed denials a second on one core: zone-answer on a stream, and NSD on a TCP connection."""
import os
import random
import socket
import struct
import subprocess
import threading
import time

from fixtures import ORIGIN, keys, mkzone
from measure import RUNS, Table, shell

WANTED = 20000  # a second


def make_queries(count: int) -> bytes:
    rng = random.Random(1)
    suffix = b"".join(bytes([len(label)]) + label.encode() for label in ORIGIN.split("."))
    return b"".join(
        struct.pack("!H", len(wire)) + wire for wire in (
            struct.pack("!6HB", 0, 0, 1, 0, 0, 1, 10) + bytes(rng.choices(range(97, 123), k=10))
            + suffix + struct.pack("!BHHBHHIH", 0, 1, 1, 0, 41, 1232, 0x8000, 0)
            for _ in range(count)))


def converse(peer: socket.socket, queries: bytes, count: int) -> float:
    """Seconds for all responses.  The first, which waits for the zone, is not timed."""
    responses = peer.makefile("rb")

    def take() -> None:
        wire = responses.read(int.from_bytes(responses.read(2), "big"))
        assert wire[3] & 15 == 3 and wire[9] >= 4, "not a signed denial"

    peer.sendall(queries[:2 + int.from_bytes(queries[:2], "big")])
    take()
    start = time.perf_counter()
    threading.Thread(target=peer.sendall, args=(queries,)).start()
    for _ in range(count):
        take()
    return time.perf_counter() - start


def on_one_core(command: str) -> list[str]:
    return ["taskset", "-c", str(min(os.sched_getaffinity(0))), *command.split()]


def ours(queries: bytes, count: int) -> float:
    near, far = socket.socketpair()
    with near, far, subprocess.Popen(on_one_core("zone-answer --tcp served"), stdin=far,
                                     stdout=far):
        try:
            return min(converse(near, queries, count) for _ in range(RUNS))
        finally:
            near.shutdown(socket.SHUT_RDWR)


def connect(port: int) -> socket.socket:
    for _ in range(300):
        try:
            return socket.create_connection(("127.0.0.1", port))
        except ConnectionRefusedError:
            time.sleep(0.1)
    raise TimeoutError("NSD has not started")


def nsd(queries: bytes, count: int) -> float:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with open("nsd.conf", "w") as conf:
        conf.write(f"""server:
 ip-address: 127.0.0.1@{port}
 username: ""
 chroot: ""
 database: ""
 zonesdir: "{os.getcwd()}"
 pidfile: ""
 zonelistfile: "nsd.list"
 xfrdfile: ""
 xfrdir: "."
 cookie-secret-file: "nsd.cookies"
 rrl-ratelimit: 0
remote-control:
 control-enable: no
zone:
 name: "{ORIGIN}"
 zonefile: "served"
""")
    with subprocess.Popen(on_one_core("nsd -d -c nsd.conf"), stderr=subprocess.DEVNULL) as server:
        try:
            with connect(port) as peer:
                return min(converse(peer, queries, count) for _ in range(RUNS))
        finally:
            server.terminate()


def denials(table: Table, names: int = 100000, count: int = 100000) -> None:
    queries = make_queries(count)
    for chain in "nsec", "nsec3":
        shell(f"zone-sign -K {keys()} --{chain} {mkzone('tld', names)} >served 2>log")
        cost = ours(queries, count) / count * 1e6
        table.row(f"zone-answer, an {chain.upper()} denial", "NSD over TCP", cost,
                  nsd(queries, count) / count * 1e6, "us")
        table.row(f"  {1e6 / cost:,.0f} a second", f"{WANTED:,} a second", cost, 1e6 / WANTED,
                  "us", 1)
