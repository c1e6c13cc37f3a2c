"""usage: zonemd.py ORIGIN FILE.  Checks each apex ZONEMD by RFC 8976's formula."""
import hashlib
import struct
import sys

import dns.name
import dns.rdatatype
import dns.zone


def main() -> None:
    origin = dns.name.from_text(sys.argv[1])
    zone = dns.zone.from_file(sys.argv[2], origin, relativize=False)
    zonemd = dns.rdatatype.ZONEMD
    records = sorted(
        (name, int(rdata.rdtype), rdata.to_digestable(), ttl)
        for name, ttl, rdata in zone.iterate_rdatas()
        if name != origin or zonemd not in (rdata.rdtype, rdata.covers())
    )
    data = b"".join(
        name.to_digestable() + struct.pack("!HHIH", rdtype, 1, ttl, len(wire)) + wire
        for name, rdtype, wire, ttl in records
    )
    for record in zone.find_rdataset(origin, zonemd):
        hasher = {1: hashlib.sha384, 2: hashlib.sha512}[record.hash_algorithm]
        assert record.serial == zone.find_rdataset(origin, "SOA")[0].serial
        assert record.digest == hasher(data).digest()


main()
