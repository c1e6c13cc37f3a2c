"""usage: cds.py NOW.  Writes a table of good and bad requests to a parent.

Each row becomes NAME.dig, with the child's records, and NAME.ds, with its DS.
"parent" has all delegations, "verdicts" what RFC 7344 and RFC 8078 make of each
request, and "wanted" the DS records after them, all with deletion allowed.
"""
import base64
import hashlib
import struct
import sys
import time

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, utils

TYPES = {"DNSKEY": 48, "CDS": 59, "CDNSKEY": 60}
DIGESTS = {1: "sha1", 2: "sha256", 4: "sha384", 6: "sha3_256"}  # 6 stands for an unknown one
DAY = 86400


def wire(name: str) -> bytes:
    return b"".join(bytes([len(label)]) + label.encode() for label in name.split("."))


class Key:
    def __init__(self, seed: str, algorithm: int = 13, flags: int = 257) -> None:
        secret = hashlib.sha256(seed.encode()).digest()
        self.algorithm = algorithm
        if algorithm == 13:
            self.ecdsa = ec.derive_private_key(int.from_bytes(secret[1:], "big"), ec.SECP256R1())
            public = self.ecdsa.public_key().public_bytes(
                serialization.Encoding.X962, serialization.PublicFormat.UncompressedPoint)[1:]
        else:
            self.eddsa = ed25519.Ed25519PrivateKey.from_private_bytes(secret)
            public = self.eddsa.public_key().public_bytes(
                serialization.Encoding.Raw, serialization.PublicFormat.Raw)
        self.rdata = struct.pack("!HBB", flags, 3, algorithm) + public
        total = sum(octet << 8 * (1 - at % 2) for at, octet in enumerate(self.rdata))
        self.tag = (total + (total >> 16)) & 0xffff

    def sign(self, data: bytes) -> bytes:
        if self.algorithm != 13:
            return self.eddsa.sign(data)
        pair = utils.decode_dss_signature(self.ecdsa.sign(data, ec.ECDSA(hashes.SHA256())))
        return b"".join(n.to_bytes(32, "big") for n in pair)

    def ds(self, owner: str, digest: int = 2) -> bytes:
        return (struct.pack("!HBB", self.tag, self.algorithm, digest) +
                hashlib.new(DIGESTS[digest], wire(owner) + self.rdata).digest())


def line(owner: str, rrtype: str, rdata: bytes) -> str:
    rest = (base64.b16encode if rrtype.endswith("DS") else base64.b64encode)(rdata[4:]).decode()
    fields = " ".join(map(str, struct.unpack("!HBB", rdata[:4])))
    return f"{owner}\t3600\tIN\t{rrtype}\t{fields} {rest}\n"


def rrsig(owner: str, rrtype: str, rdatas: list[bytes], key: Key, inception: int,
          fault: str = "") -> str:
    """A signature that is good for a month, or that has the FAULT."""
    inception += {"expired": -31 * DAY, "early": DAY, "old": -10 * DAY}.get(fault, 0)
    labels, signed_owner, signer = owner.count("."), owner, owner
    if fault == "wildcard":
        labels, signed_owner = labels - 1, "*." + owner.partition(".")[2]
    if fault == "signer":
        signer = owner.partition(".")[2]
    times = (inception + 30 * DAY, inception)
    data = struct.pack("!HBBIIIH", TYPES[rrtype], key.algorithm, labels, 3600, *times, key.tag)
    data += wire(signer)
    for rdata in sorted(rdatas):
        data += wire(signed_owner) + struct.pack("!HHIH", TYPES[rrtype], 1, 3600, len(rdata))
        data += rdata
    signature = base64.b64encode(key.sign(data + (b"!" if fault == "forged" else b""))).decode()
    stamps = " ".join(time.strftime("%Y%m%d%H%M%S", time.gmtime(when)) for when in times)
    return (f"{owner}\t3600\tIN\tRRSIG\t{rrtype} {key.algorithm} {labels} 3600 {stamps} "
            f"{key.tag} {signer} {signature}\n")


# A and B are KSKs, S is a stand-by and Z a ZSK; E has another algorithm and U an unknown
# one; R is revoked, and N is no zone key.
KEYS = {"A": Key("A"), "B": Key("B"), "S": Key("S"), "Z": Key("Z", flags=256), "E": Key("E", 15),
        "U": Key("U", 200), "R": Key("R", flags=385), "N": Key("N", flags=1)}

# An RRset is "records/signers".  A record is a key, with a digest type after it and "!" to
# spoil it, or 0 or 1 for a good or bad delete form.  A signer may have ":fault" after it.
# name                 DS      DNSKEY          CDS           CDNSKEY    reason         new DS
TABLE = """
same                  |A      |A Z/A          |A/A          |A/A       |in-sync       |
silent                |A      |A Z/A          |             |          |no-request    |
roll                  |A      |A B Z/A B      |B/A          |B/A       |update        |B
roll-cds              |A      |A B Z/A B      |B/A B        |          |update        |B
roll-cdnskey          |A      |A B Z/A B      |             |B/A       |update        |B
add                   |A      |A B Z/A B      |A B/A        |          |update        |A B
drop                  |A B    |A B Z/A B      |B/B          |          |update        |B
stand-by              |A      |A Z/A          |A S/A        |A S/A     |update        |A S
algorithm             |A      |A E Z/A E      |E/A          |E/A       |update        |E
two-algorithms        |A      |A E Z/A E      |A E/A        |          |update        |A E
zsk-as-entry          |A      |A Z/A Z        |Z/A          |          |update        |Z
two-digests           |A      |A B/A B        |B B4/A       |B/A       |update        |B B4
sha1-left-out         |A      |A B/A B        |B1 B/A       |          |update        |B
unknown-left-out      |A      |A B/A B        |B B6/A       |B/A       |update        |B
sha1-and-cdnskey      |A      |A B/A B        |B1/A         |B/A       |update        |B
from-sha1             |A1     |A/A            |A/A          |          |update        |A
one-good-rrsig        |A B    |A B/A B        |B/A:forged B |          |update        |B
delete                |A      |A Z/A          |0/A          |          |delete        |-
delete-cdnskey        |A      |A Z/A          |             |0/A       |delete        |-
delete-pair           |A      |A Z/A          |0/A          |0/A       |delete        |-
delete-by-zsk         |A      |A Z/A          |0/Z          |          |signer        |
delete-and-key        |A      |A Z/A          |0 A/A        |          |bad-delete    |
delete-inexact        |A      |A Z/A          |1/A          |          |bad-delete    |
delete-cdnskey-inexact|A      |A Z/A          |             |1/A       |bad-delete    |
delete-half           |A      |A Z/A          |0/A          |A/A       |mismatch      |
mismatch              |A      |A B/A B        |B/A          |A/A       |mismatch      |
more-cds              |A      |A B/A B        |A B/A        |B/A       |mismatch      |
more-cdnskey          |A      |A B/A B        |B/A          |A B/A     |mismatch      |
mismatched-digest     |A      |A B/A B        |B S!/A       |B S/A     |mismatch      |
by-zsk                |A      |A B Z/A B      |B/Z          |          |signer        |
by-new-key            |A      |A B/A B        |B/B          |          |signer        |
by-absent-key         |A S    |A B/A B        |B/S          |          |signer        |
by-revoked-key        |R      |R B/R B        |B/R          |          |signer        |
by-no-zone-key        |N      |N B/N B        |B/N          |          |signer        |
by-like-tag           |A!     |A B/A B        |B/A          |          |signer        |
unsigned              |A      |A B/A B        |B/           |          |signer        |
forged                |A      |A B/A B        |B/A:forged   |          |signer        |
expired               |A      |A B/A B        |B/A:expired  |          |signer        |
early                 |A      |A B/A B        |B/A:early    |          |signer        |
other-signer          |A      |A B/A B        |B/A:signer   |          |signer        |
from-wildcard         |A      |A B/A B        |B/A:wildcard |          |signer        |
cdnskey-unsigned      |A      |A B/A B        |B/A          |B/B       |signer        |
cds-unsigned          |A      |A B/A B        |B/B          |B/A       |signer        |
keys-by-new-key       |A      |A B/B          |B/A          |          |signer        |
keys-forged           |A      |A B/A:forged B |B/A          |          |signer        |
keys-expired          |A      |A B/A:expired B|B/A          |          |signer        |
no-keys               |A      |               |B/A          |          |bad-capture   |
replayed              |A      |A B/A B        |B/A:old      |          |replay        |
key-absent            |A      |A Z/A          |B/A          |          |continuity    |
key-idle              |A      |A B/A          |B/A          |B/A       |continuity    |
key-forged            |A      |A B/A B:forged |B/A          |          |continuity    |
key-revoked           |A      |A R/A R        |R/A          |          |continuity    |
wrong-digest          |A      |A B/A B        |B!/A         |          |continuity    |
one-wrong-digest      |A      |A B/A B        |B B4!/A      |          |continuity    |
algorithm-idle        |A      |A E/A          |A E/A        |          |continuity    |
algorithm-unknown     |A      |A U/A U        |A U/A        |          |continuity    |
uneven-digests        |A      |A B/A B        |A B B4/A     |          |bad-digest    |
only-sha1             |A      |A B/A B        |B1/A         |          |bad-digest    |
first                 |       |A Z/A          |A/A          |A/A       |bootstrap     |
first-by-zsk          |       |A Z/A          |A/Z          |          |signer        |
first-unsigned        |       |A Z/Z          |A/A          |          |signer        |
nothing-to-delete     |       |A Z/A          |0/A          |0/A       |in-sync       |
"""


def rdata_of(owner: str, rrtype: str, word: str) -> bytes:
    if word in "01":
        return bytes([0, int(word), 0 if rrtype == "CDS" else 3, 0, 0])
    if rrtype.endswith("KEY"):
        return KEYS[word].rdata
    ds = KEYS[word[0]].ds(owner, int(word[1:].strip("!") or 2))
    return ds[:-1] + bytes([ds[-1] ^ word.endswith("!")])


def rrset(owner: str, rrtype: str, spec: str, inception: int = 0) -> str:
    records, _, signers = spec.partition("/")
    rdatas = [rdata_of(owner, rrtype, word) for word in records.split()]
    return "".join([*(line(owner, rrtype, rdata) for rdata in rdatas),
                    *(rrsig(owner, rrtype, rdatas, KEYS[word[0]], inception, word[2:])
                      for word in signers.split())])


def main(now: int) -> None:
    files = {"parent": "test. 60 SOA ns.example. host.example. 1 1 1 1 1\n"
                       "test. 60 NS ns.example.\n", "verdicts": "", "wanted": ""}
    for row in TABLE.strip().split("\n"):
        name, ds, *sets, reason, new = (field.strip() for field in row.split("|"))
        owner = f"{name}.test."
        verdict = "changed" if new else "unchanged" if reason in ("in-sync", "no-request") else \
            "refused"
        files[f"{name}.ds"] = rrset(owner, "DS", ds)
        files[f"{name}.dig"] = "".join(rrset(owner, rrtype, spec, now - 3600)
                                       for rrtype, spec in zip(TYPES, sets))
        files["parent"] += f"{owner} 60 NS ns.example.\n" + files[f"{name}.ds"]
        files["verdicts"] += f"{owner} {verdict} {reason}\n"
        files["wanted"] += rrset(owner, "DS", (new or ds).strip("-"))
    for path, text in files.items():
        with open(path, "w", encoding="ascii") as file:
            file.write(text)


if __name__ == "__main__":
    main(int(sys.argv[1]))
