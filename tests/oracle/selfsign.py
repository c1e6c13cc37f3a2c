"""Signs a key set with a P-256 key of any flags, which our signers refuse to do.

usage: selfsign.py KEY OTHER-KEY-FILE OUTPUT

Writes both DNSKEYs and the RRSIG to OUTPUT, and prints a DSSO for KEY.
"""
import base64
import struct
import sys
import time

import dns.dnssec
import dns.name
import dns.rdata
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, utils


def find_line(path: str, word: str) -> list[str]:
    with open(path, encoding="ascii") as file:
        return next(line.split() for line in file if word in line.split(";")[0].split())


def read_key(path: str) -> tuple[dns.name.Name, dns.rdata.Rdata]:
    words = find_line(path, "DNSKEY")
    text = " ".join(words[words.index("DNSKEY") + 1:])
    return dns.name.from_text(words[0]), dns.rdata.from_text("IN", "DNSKEY", text)


def main(path: str, other: str, output: str) -> None:
    owner, key = read_key(path + ".key")
    keys = sorted([key, read_key(other)[1]], key=lambda k: k.to_wire())
    secret = base64.b64decode(find_line(path + ".private", "PrivateKey:")[1])
    now = int(time.time())
    fields = (13, len(owner) - 1, 3600, now + 3600, now - 3600, dns.dnssec.key_id(key))
    data = struct.pack("!HBBIIIH", 48, *fields) + owner.to_wire()
    for rdata in (k.to_wire() for k in keys):
        data += owner.to_wire() + struct.pack("!HHIH", 48, 1, 3600, len(rdata)) + rdata
    private = ec.derive_private_key(int.from_bytes(secret, "big"), ec.SECP256R1())
    pair = utils.decode_dss_signature(private.sign(data, ec.ECDSA(hashes.SHA256())))
    signature = base64.b64encode(b"".join(n.to_bytes(32, "big") for n in pair)).decode()
    with open(output, "w", encoding="ascii") as file:
        for k in keys:
            print(owner, 3600, "DNSKEY", k, file=file)
        print(owner, 3600, "RRSIG DNSKEY", *fields, owner, signature, file=file)
    print(owner, 3600, "DSSO", dns.dnssec.make_ds(owner, key, "SHA256"))


main(*sys.argv[1:])
