"""Makes one P-256 RRSIG with any fields, right or wrong, and a true signature.

usage: rrsig.py KEY OWNER TYPE [FIELD=VALUE...] <records

The fields are labels, ttl, inception, expiration (seconds from now) and signer.
"""
import base64
import struct
import sys
import time

import dns.dnssec
import dns.name
import dns.rdata
import dns.rdatatype
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, utils


def words_after(path: str, word: str) -> list[str]:
    with open(path, encoding="ascii") as file:
        words = next(w for line in file if word in (w := line.split(";")[0].split()))
    return words[:1] + words[words.index(word) + 1:]


def main(path: str, name: str, rrtype: str, *changes: str) -> None:
    signer, *text = words_after(path + ".key", "DNSKEY")
    tag = dns.dnssec.key_id(dns.rdata.from_text("IN", "DNSKEY", " ".join(text)))
    rows = [r for line in sys.stdin if (r := line.rstrip("\n").split("\t"))[::3] == [name, rrtype]]
    owner = dns.name.from_text(name)
    given = {"labels": len(owner) - 1 - owner.is_wild(), "ttl": rows[0][1], "inception": -3600,
             "expiration": 30 * 86400, "signer": signer, **dict(c.split("=") for c in changes)}
    labels, ttl, now = int(given["labels"]), int(given["ttl"]), int(time.time())
    fields = (13, labels, ttl, now + int(given["expiration"]), now + int(given["inception"]), tag)
    code = dns.rdatatype.from_text(rrtype)
    data = struct.pack("!HBBIIIH", code, *fields) + dns.name.from_text(given["signer"]).to_wire()
    if labels < len(owner) - 1:
        owner = dns.name.from_text("*", owner.split(labels + 1)[1])
    for rdata in sorted(dns.rdata.from_text("IN", rrtype, r[4]).to_digestable() for r in rows):
        data += owner.to_digestable() + struct.pack("!HHIH", code, 1, ttl, len(rdata)) + rdata
    secret = base64.b64decode(words_after(path + ".private", "PrivateKey:")[1])
    private = ec.derive_private_key(int.from_bytes(secret, "big"), ec.SECP256R1())
    pair = utils.decode_dss_signature(private.sign(data, ec.ECDSA(hashes.SHA256())))
    signature = base64.b64encode(b"".join(n.to_bytes(32, "big") for n in pair)).decode()
    rdata = " ".join(map(str, (rrtype, *fields, given["signer"], signature)))
    print(name, rows[0][1], "IN", "RRSIG", rdata, sep="\t")


main(*sys.argv[1:])
