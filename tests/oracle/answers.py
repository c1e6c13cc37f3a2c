"""usage: answers.py COUNT NSD-PORT KNOT-PORT ZONEFILE...

Puts COUNT seeded questions to zone-answer and to the two servers on loopback, which have the same
zones.  Code, flags and the RRsets of the answer and authority sections must be those of one of
them, or differ for a reason that is listed here.  Prints how often each came about.
"""
import random
import socket
import struct
import subprocess
import sys
import threading
from collections import Counter
from typing import BinaryIO, NamedTuple

import dns.name
import dns.rdatatype

NS, CNAME, SOA, DNAME, DS, RRSIG, NSEC, NSEC3, ANY = 2, 5, 6, 39, 43, 46, 47, 50, 255
TYPES = [1, 1, 1, 28, NS, CNAME, SOA, 15, 16, DNAME, DS, DS, RRSIG, NSEC, 48, NSEC3, 51, ANY]
# How many octets come before the names that may be compressed, and how many names.
NAMES = {NS: (0, 1), CNAME: (0, 1), SOA: (0, 2), 12: (0, 1), 15: (2, 1), DNAME: (0, 1)}


class Record(NamedTuple):
    owner: bytes
    type: int
    ttl: int
    rdata: bytes

    def kind(self) -> int:
        return int.from_bytes(self.rdata[:2], "big") if self.type == RRSIG else self.type


class Response(NamedTuple):
    flags: int  # with the code
    answer: frozenset[Record]
    authority: frozenset[Record]


def parse(wire: bytes) -> Response:
    """dnspython would take minutes over so many."""
    def name(at: int) -> tuple[bytes, int]:
        start = at
        while 0 < wire[at] < 192:
            at += wire[at] + 1
        if wire[at] == 0:
            return wire[start:at + 1].lower(), at + 1
        return wire[start:at].lower() + name((wire[at] - 192) << 8 | wire[at + 1])[0], at + 2

    flags, _, *counts = struct.unpack_from("!4H", wire, 2)
    at, sections = name(12)[1] + 4, []
    for count in counts:
        records = set()
        for _ in range(count):
            owner, at = name(at)
            rtype, _, ttl, size = struct.unpack_from("!HHIH", wire, at)
            end, (fixed, names) = at + 10 + size, NAMES.get(rtype, (0, 0))
            rdata, at = wire[at + 10:at + 10 + fixed], at + 10 + fixed
            for _ in range(names):
                target, at = name(at)
                rdata += target
            rdata += wire[at:end]
            records.add(Record(owner, rtype, ttl, rdata.lower() if rtype == NSEC else rdata))
            at = end
        sections.append(frozenset(records))
    return Response(flags, *sections)


def questions(count: int, files: list[str]) -> list[tuple[dns.name.Name, int, bytes]]:
    rng = random.Random(24)
    owners = [sorted({line.split("\t")[0] for line in subprocess.run(
        ["zone-cat", "-q", file], check=True, text=True, stdout=subprocess.PIPE).stdout.splitlines()
        if line[0] != ";"}) for file in files]
    made = []
    for _ in range(count):
        labels = list(dns.name.from_text(rng.choice(rng.choice(owners))).labels)
        for _ in range(rng.choice([0, 0, 0, 1, 1, 2])):
            if rng.random() < 0.3 and len(labels) > 1:
                del labels[0]
            else:
                labels.insert(0, rng.choice([b"*", b"www", b"a", b"Z%d" % rng.randrange(99)]))
        name, rtype = dns.name.Name(labels), rng.choice(TYPES)
        edns = rng.choice([None, 0, 0x8000, 0x8000, 0x8000])
        wire = (struct.pack("!6H", 0, rng.choice([0, 0x100, 0x10, 0x20]), 1, 0, 0, edns is not None)
                + name.to_wire() + struct.pack("!HH", rtype, 1)
                + (b"" if edns is None else b"\0" + struct.pack("!HHIH", 41, 1232, edns, 0)))
        made.append((name, rtype, struct.pack("!H", len(wire)) + wire))
    return made


def read(stream: BinaryIO, count: int) -> list[bytes]:
    return [stream.read(int.from_bytes(stream.read(2), "big")) for _ in range(count)]


def ask(port: str, queries: bytes, count: int) -> list[bytes]:
    with socket.create_connection(("127.0.0.1", int(port)), timeout=30) as server:
        threading.Thread(target=server.sendall, args=(queries,)).start()
        return read(server.makefile("rb"), count)


def picks_one(rtype: int, ours: Response, peer: Response) -> bool:
    return (rtype in (ANY, RRSIG) and ours.flags == peer.flags and bool(peer.answer)
            and peer.answer <= ours.answer)


def ends_alike(query: bytes, name: bytes, ours: Response, knot: Response, port: str) -> bool:
    """Whether ours follows aliases, and ends with the response that PORT has for the last name."""
    aliases = {r.owner: r.rdata for r in ours.answer if r.type == CNAME}
    last = name.lower()
    for _ in aliases:
        last = aliases.get(last, last)
    again = query[2:14] + last + query[14 + len(name):]
    end = parse(ask(port, struct.pack("!H", len(again)) + again, 1)[0])
    rest = {r for r in ours.answer if r.kind() not in (CNAME, DNAME) or r.owner == last}
    rtype = int.from_bytes(query[14 + len(name):][:2], "big")
    return (bool(aliases) and ours.flags == knot.flags & ~15 | end.flags & 15
            and ours.authority == end.authority
            and (rest == end.answer or rtype in (ANY, RRSIG) and rest >= end.answer > set()))


def main(count: int, ports: list[str], files: list[str]) -> int:
    asked = questions(count, files)
    queries = b"".join(wire for _, _, wire in asked)
    with open("queries", "w+b") as file:
        file.write(queries)
        file.seek(0)
        with subprocess.Popen(["zone-answer", "-q", "--tcp", *files], stdin=file,
                              stdout=subprocess.PIPE) as server:
            answers = read(server.stdout, count)
    tally: Counter[str] = Counter()
    for (name, rtype, query), wire, nsd, knot in zip(
            asked, answers, *(ask(port, queries, count) for port in ports)):
        ours = parse(wire)
        if ours == parse(knot):
            reason = "the same as Knot's"
        elif ours == parse(nsd):
            reason = "the same as NSD's"
        elif picks_one(rtype, ours, parse(knot)) or picks_one(rtype, ours, parse(nsd)):
            reason = "ANY, RRSIG: they pick one RRset (RFC 8482), we send all (RFC 1034 4.3.2)"
        elif any(ends_alike(query, name.to_wire(), ours, parse(knot), port) for port in ports):
            reason = ("after an alias we end with their response for its target: Knot stops at "
                      "the zone's edge, NSD adds NS, and their proofs after a DNAME are others")
        else:
            reason = "UNEXPLAINED"
        tally[reason] += 1
        if reason == "UNEXPLAINED" and tally["UNEXPLAINED"] <= 20:
            print(name, dns.rdatatype.to_text(rtype), query[-6:].hex())
            for response in ours, parse(nsd), parse(knot):
                print(f"    {response.flags:04x}", *(sorted(
                    (r.type, r.kind(), r.ttl) for r in section) for section in response[1:]))
    for reason, times in tally.most_common():
        print(times, reason)
    return 1 if tally["UNEXPLAINED"] else 0


sys.exit(main(int(sys.argv[1]), sys.argv[2:4], sys.argv[4:]))
