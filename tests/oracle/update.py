"""Streams of UPDATE messages, judged without our code.

update.py apply OLD NEW STREAM    applies them to OLD by RFC 2136 3, expecting NEW
update.py send PORT STREAM        sends them to loopback in turn, until one is refused
"""
import socket
import struct
import sys
from collections import defaultdict
from pathlib import Path

import dns.message
import dns.name
import dns.rcode
import dns.rdata
import dns.zone
from dns.rdataclass import ANY, NONE
from dns.rdatatype import CNAME, NS, NSEC, RRSIG, SOA

from sig0 import frame, unframe

# A SIG(0) by a 4096-bit key with a name of 255 octets.
ROOM = 11 + 18 + 255 + 512
Zone = dict[dns.name.Name, dict[dns.rdata.Rdata, int]]


def load(path: str) -> Zone:
    zone: Zone = defaultdict(dict)
    records = dns.zone.from_file(path, "example.test", relativize=False).iterate_rdatas()
    for name, ttl, rdata in records:
        zone[name][rdata] = ttl
    return zone


def of_type(node: dict[dns.rdata.Rdata, int], rdtype: int) -> list[dns.rdata.Rdata]:
    return [rdata for rdata in node if rdata.rdtype == rdtype]


def add(node: dict[dns.rdata.Rdata, int], rdata: dns.rdata.Rdata, ttl: int) -> None:
    kinds = {r.rdtype == CNAME for r in [*node, rdata] if r.rdtype not in (RRSIG, NSEC)}
    assert len(kinds) < 2, f"{rdata} is ignored beside a CNAME"
    if rdata.rdtype == SOA:
        old = of_type(node, SOA)[0]
        assert 0 < (rdata.serial - old.serial) % 2**32 < 2**31, "the SOA is ignored"
        del node[old]
    node[rdata] = ttl


def holds(zone: Zone, update: dns.message.Message) -> bool:
    """RFC 2136 3.2.5"""
    wanted = defaultdict(set)
    for rr in update.prerequisite:
        assert rr.ttl == 0
        if rr.deleting is None:
            wanted[rr.name, rr.rdtype].update(rr)
        elif bool(of_type(zone[rr.name], rr.rdtype)) != (rr.deleting == ANY):
            return False
    return all(set(of_type(zone[name], rdtype)) == rdatas
               for (name, rdtype), rdatas in wanted.items())


def run(zone: Zone, update: dns.message.Message) -> None:
    apex = update.zone[0].name
    soa = of_type(zone[apex], SOA)[0]
    for rr in update.update:
        node = zone[rr.name]
        if rr.deleting is None:
            add(node, rr[0], rr.ttl)
            continue
        assert rr.ttl == 0 and rr.rdtype != SOA and (rr.deleting == NONE or rr.rdtype != RRSIG)
        for rdata in of_type(node, rr.rdtype) if rr.deleting == ANY else rr:
            del node[rdata]
        assert rr.name != apex or rr.rdtype != NS or of_type(node, NS), "the last NS stays"
    if soa in zone[apex]:
        add(zone[apex], soa.replace(serial=(soa.serial + 1) % 2**32), zone[apex][soa])


def apply(old: str, new: str, path: str) -> None:
    zone = load(old)
    untouched = defaultdict(dict, {name: dict(node) for name, node in zone.items()})
    changed: set[tuple[dns.name.Name, int]] = set()
    for number, wire in enumerate(unframe(Path(path).read_bytes())):
        assert len(wire) + ROOM <= 65535
        update = dns.message.from_wire(wire)
        if number == 0:
            assert [rr.rdtype for rr in update.prerequisite] == [SOA]
        elif update.prerequisite:
            assert not holds(untouched, update), "it does not need the earlier messages"
        assert holds(zone, update)
        sets = {(rr.name, rr.covers or rr.rdtype) for rr in update.update}
        assert sets and not sets & changed, "a set is spread over messages"
        changed |= sets
        run(zone, update)
    assert {name: node for name, node in zone.items() if node} == load(new)
    print(number + 1)


def send(port: int, path: str) -> None:
    with socket.create_connection(("127.0.0.1", port), timeout=30) as server:
        replies = server.makefile("rb")
        for wire in unframe(Path(path).read_bytes()):
            server.sendall(frame([wire]))
            rcode = replies.read(struct.unpack("!H", replies.read(2))[0])[3] & 15
            if rcode != 0:
                sys.exit(dns.rcode.to_text(rcode))


if __name__ == "__main__":
    if sys.argv[1] == "apply":
        apply(*sys.argv[2:])
    else:
        send(int(sys.argv[2]), sys.argv[3])
