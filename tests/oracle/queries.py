"""usage: queries.py ZONEFILE.  Puts odd queries to zone-answer, and reads the responses with
dnspython.  Prints a line for each: its label, code, flags, EDNS and the counts of its sections.
"""
import random
import struct
import subprocess
import sys
from typing import Any, Iterator

import dns.edns
import dns.flags
import dns.message
import dns.opcode
import dns.rcode

WWW = "www.example.test"
OPT = b"\0" + struct.pack("!HHIH", 41, 1232, 0, 0)


def query(name: str = WWW, rtype: str = "A", **more: Any) -> bytes:
    return dns.message.make_query(name, rtype, id=7, **{"flags": 0, **more}).to_wire()


def counted(wire: bytes, *counts: int) -> bytes:
    return wire[:4] + struct.pack("!4H", *counts) + wire[12:]


def streamed() -> Iterator[tuple[str, bytes]]:
    plain = query()
    yield "plain", plain
    yield "do", query(want_dnssec=True)
    yield "rd-cd-ad", query(flags=dns.flags.RD | dns.flags.CD | dns.flags.AD, want_dnssec=True)
    yield "unknown-edns", query(ednsflags=0x1000, options=[dns.edns.GenericOption(65001, b"x")])
    yield "version", counted(plain + b"\0" + struct.pack("!HHIH", 41, 1232, 1 << 16, 0), 1, 0, 0, 1)
    yield "any", query(rtype="ANY")
    yield "rrsig", query(rtype="RRSIG")
    yield "denial", query("none.example.test")
    yield "class-any", query(rdclass="ANY")
    yield "chaos", query(rdclass="CH")
    yield "outside", query("example.org")
    yield "transfer", query("example.test", "AXFR")
    yield "notify", query(flags=dns.opcode.to_flags(dns.opcode.NOTIFY))
    yield "no-question", counted(plain[:12], 0, 0, 0, 0)
    yield "two-questions", counted(plain + plain[12:], 2, 0, 0, 0)
    yield "with-answer", counted(plain + b"\0" + struct.pack("!HHIHI", 1, 1, 0, 4, 0), 1, 1, 0, 0)
    yield "with-tc", query(flags=dns.flags.TC)
    yield "two-opts", counted(plain + OPT + OPT, 1, 0, 0, 2)
    yield "opt-owner", counted(plain + b"\1a" + OPT, 1, 0, 0, 1)
    yield "option-cut", counted(plain + OPT[:-1] + b"\3abc", 1, 0, 0, 1)
    yield "cut-off", plain[:-1]
    yield "trailing", plain + b"\0"
    yield "loop", plain[:12] + b"\xc0\x0c\0\1\0\1"
    yield "empty", b""
    yield "short", plain[:11]
    yield "response", query(flags=dns.flags.QR)
    yield "last", plain


def datagrams() -> Iterator[tuple[str, bytes]]:
    yield "udp-512", query("big.example.test", "TXT")
    yield "udp-1232", query("big.example.test", "TXT", payload=1232)
    yield "udp-4096", query("huge.example.test", "TXT", payload=4096)
    yield "udp-small-offer", query(want_dnssec=True, payload=10)
    yield "udp-glue", query("x.many.example.test")
    yield "udp-sibling-glue", query("x.sibling.example.test")


def show(label: str, wire: bytes) -> None:
    m = dns.message.from_wire(wire)
    edns = f"edns{m.edns}/{m.ednsflags & 0xffff:x}" if m.edns >= 0 else "-"
    counts = "/".join(str(sum(map(len, section))) for section in m.sections[1:])
    assert m.id == 7
    print(label, dns.rcode.to_text(m.rcode()), dns.flags.to_text(m.flags).replace(" ", ","), edns,
          counts)


def frame(wire: bytes) -> bytes:
    return struct.pack("!H", len(wire)) + wire


def converse(zone: str) -> None:
    """Each query waits for the response before it, so none may be held back."""
    server = subprocess.Popen(["zone-answer", "--tcp", zone], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE)

    def ask(data: bytes) -> None:
        for piece in data[:1], data[1:]:
            server.stdin.write(piece)
            server.stdin.flush()

    def response() -> bytes:
        return server.stdout.read(struct.unpack("!H", server.stdout.read(2))[0])

    for label, wire in streamed():
        ask(frame(wire))
        if label not in ("empty", "short", "response"):
            show(label, response())
    ask(frame(query("wWw.eXample.TEST")))
    mixed = response()
    assert mixed.count(b"\3wWw\7eXample\4TEST\0") == 1 and len(mixed) == len(query()) + 16
    rng = random.Random(1)
    for _ in range(500):
        wire = bytearray(query(want_dnssec=True))
        wire[rng.randrange(4, len(wire))] = rng.randrange(256)
        ask(frame(wire))
        assert dns.message.from_wire(response()).id == 7
    ask(frame(query())[:-3])
    server.stdin.close()
    show("stream-cut-off", response())
    print("status", server.wait(), len(server.stdout.read()))


converse(sys.argv[1])
for name, datagram in datagrams():
    show(name, subprocess.run(["zone-answer", sys.argv[1]], input=datagram, check=True,
                              stdout=subprocess.PIPE).stdout)
