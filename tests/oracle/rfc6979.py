"""usage: rfc6979.py KEY FILE.  Makes each RRSIG on a lone A record again, with python-ecdsa.

Prints how many there were, and how many had a leading zero in the digest, r and s.
"""
import base64
import calendar
import hashlib
import socket
import struct
import sys
import time

import ecdsa


def wire(name: str) -> bytes:
    return b"".join(bytes([len(label)]) + label.encode() for label in name.split("."))


def seconds(stamp: str) -> int:
    return calendar.timegm(time.strptime(stamp, "%Y%m%d%H%M%S"))


def main() -> None:
    with open(sys.argv[1] + ".private") as file:
        secret = base64.b64decode(dict(line.split(": ") for line in file)["PrivateKey"])
    curve, hasher = {
        32: (ecdsa.NIST256p, hashlib.sha256),
        48: (ecdsa.NIST384p, hashlib.sha384),
    }[len(secret)]
    key = ecdsa.SigningKey.from_string(secret, curve, hasher)
    counts = [0, 0, 0, 0]
    with open(sys.argv[2]) as file:
        records = [line.split() for line in file if line[0] != ";"]
    for record, sig in zip(records, records[1:]):
        if record[3] != "A" or sig[3] != "RRSIG":
            continue
        algorithm, labels, ttl, end, start, tag, signer, signature = sig[5:]
        data = struct.pack("!HBBIIIH", 1, int(algorithm), int(labels), int(ttl),
                           seconds(end), seconds(start), int(tag))
        data += wire(signer) + wire(record[0])
        data += struct.pack("!HHIH", 1, 1, int(ttl), 4) + socket.inet_aton(record[4])
        made = key.sign_deterministic(data)
        assert made == base64.b64decode(signature), record[0]
        for i, octet in enumerate((0, hasher(data).digest()[0], made[0], made[len(secret)])):
            counts[i] += octet == 0
    print(*counts)


main()
