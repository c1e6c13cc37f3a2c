"""Makes signed DNSKEY sets of lab.test. with dnspython, one for each input line.

A line is FILE KEYS SIGNATURES, where the last two are lists with commas.  A key
is a name, with a "!" after it if it is revoked.  A name that starts with z has
no SEP flag, and one with u has an unknown algorithm.  A signature is
KEY@FIRST-LAST, valid between those days after the start of 2020.

Each key also goes to NAME.key, and its digest to NAME.ds.
"""
import hashlib
import sys
from pathlib import Path

import dns.dnssec
import dns.name
import dns.rdata
import dns.rrset
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

ZONE = dns.name.from_text("lab.test.")
START = 1577836800
DAY = 86400
UNKNOWN = 200


def private(name: str) -> Ed25519PrivateKey:
    return Ed25519PrivateKey.from_private_bytes(hashlib.sha256(name.rstrip("!").encode()).digest())


def public(name: str) -> dns.rdata.Rdata:
    flags = 256 + (name[0] != "z") + 128 * name.endswith("!")
    return dns.dnssec.make_dnskey(private(name).public_key(), 15, flags)


def dnskey(name: str) -> dns.rdata.Rdata:
    return public(name).replace(algorithm=UNKNOWN) if name[0] == "u" else public(name)


def sign(keys: dns.rrset.RRset, spec: str) -> dns.rdata.Rdata:
    name, period = spec.split("@")
    first, last = (START + DAY * int(day) for day in period.split("-"))
    sig = dns.dnssec.sign(keys, private(name), ZONE, public(name), first, last)
    return sig.replace(algorithm=dnskey(name).algorithm, key_tag=dns.dnssec.key_id(dnskey(name)))


def line(rdata: dns.rdata.Rdata) -> str:
    return f"{ZONE} 7200 IN {rdata.rdtype.name} {rdata}\n"


def main() -> None:
    for path, key_list, sig_list in map(str.split, sys.stdin):
        names = key_list.split(",")
        keys = dns.rrset.from_rdata_list(ZONE, 7200, [dnskey(name) for name in names])
        sigs = [sign(keys, spec) for spec in sig_list.split(",")]
        Path(path).write_text("".join(map(line, [*sigs, *keys])))
        for name in names:
            Path(f"{name}.key").write_text(line(dnskey(name)))
            Path(f"{name}.ds").write_text(line(dns.dnssec.make_ds(ZONE, dnskey(name), "SHA256")))


if __name__ == "__main__":
    main()
