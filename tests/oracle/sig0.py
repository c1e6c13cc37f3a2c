"""RFC 2931 3.1 written again, with dnspython and cryptography.

sig0.py samples                   writes unsigned messages into this folder
sig0.py verify KEY REQUEST FILE...   in threes; REQUEST may be -, FILE.tcp is a stream
sig0.py forge KEY                 writes odd signed messages, with an Ed25519 key
"""
import base64
import struct
import sys
from pathlib import Path

import dns.message
import dns.name
import dns.rrset
import dns.tsigkeyring
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519, padding, rsa, utils

HASHES = {5: hashes.SHA1, 7: hashes.SHA1, 8: hashes.SHA256, 10: hashes.SHA512,
          13: hashes.SHA256, 14: hashes.SHA384}
NOW = 1800000000


def frame(messages: list[bytes]) -> bytes:
    return b"".join(struct.pack("!H", len(m)) + m for m in messages)


def unframe(stream: bytes) -> list[bytes]:
    messages = []
    while stream:
        end = 2 + int.from_bytes(stream[:2], "big")
        messages.append(stream[2:end])
        stream = stream[end:]
    return messages


def recount(wire: bytes, change: int, at: int = 10) -> bytes:
    count = int.from_bytes(wire[at:at + 2], "big") + change
    return wire[:at] + struct.pack("!H", count) + wire[at + 2:]


def last_record(wire: bytes) -> int:
    questions, *records = struct.unpack("!4H", wire[4:12])
    at = start = 12
    for index in range(questions + sum(records)):
        start = at
        at += dns.name.from_wire(wire, at)[1] + 4
        if index >= questions:
            at += 6 + int.from_bytes(wire[at + 4:at + 6], "big")
    assert at == len(wire)
    return start


def read_key(stem: str) -> tuple[dns.name.Name, int, int, bytes]:
    """The owner, algorithm, tag and public key."""
    words = Path(stem + ".key").read_text().splitlines()[-1].split()
    _, _, algorithm, *key = words[words.index("KEY") + 1:]
    return (dns.name.from_text(words[0]), int(algorithm), int(stem[-5:]),
            base64.b64decode("".join(key)))


def check(algorithm: int, key: bytes, signature: bytes, data: bytes) -> None:
    if algorithm in (15, 16):
        kind = ed25519.Ed25519PublicKey if algorithm == 15 else ed448.Ed448PublicKey
        kind.from_public_bytes(key).verify(signature, data)
    elif algorithm in (13, 14):
        curve = ec.SECP256R1() if algorithm == 13 else ec.SECP384R1()
        half = len(signature) // 2
        r, s = (int.from_bytes(part, "big") for part in (signature[:half], signature[half:]))
        ec.EllipticCurvePublicKey.from_encoded_point(curve, b"\4" + key).verify(
            utils.encode_dss_signature(r, s), data, ec.ECDSA(HASHES[algorithm]()))
    else:
        e, n = (int.from_bytes(part, "big") for part in (key[1:1 + key[0]], key[1 + key[0]:]))
        rsa.RSAPublicNumbers(e, n).public_key().verify(
            signature, data, padding.PKCS1v15(), HASHES[algorithm]())


def verify(stem: str, request: str, path: str) -> None:
    owner, algorithm, tag, key = read_key(stem)
    head = struct.pack("!HBBIIIH", 0, algorithm, 0, 0, NOW + 300, NOW - 300, tag)
    head += owner.to_digestable()
    content = Path(path).read_bytes()
    query, previous = b"" if request == "-" else Path(request).read_bytes(), b""
    assert content
    for wire in unframe(content) if path.endswith(".tcp") else [content]:
        start = last_record(wire)
        rdata = wire[start + 11:]
        assert wire[start:start + 11] == struct.pack("!BHHIH", 0, 24, 255, 0, len(rdata))
        assert rdata.startswith(head)
        check(algorithm, key, rdata[len(head):],
              head + query + recount(wire[:start], -1) + previous)
        query, previous = b"", wire


def samples() -> None:
    query = dns.message.make_query("www.Example.test", "TXT", use_edns=0, id=4660)
    other = dns.message.make_query("www.Example.test", "A", use_edns=0, id=4660)
    responses = []
    for number in range(4):
        response = dns.message.make_response(query)
        response.set_rcode(3)
        response.answer.append(
            dns.rrset.from_text("www.Example.test.", 60, "IN", "TXT", f"{number:0200}"))
        responses.append(response.to_wire())
    files = {"query": query.to_wire(), "other": other.to_wire(), "response": responses[0],
             "responses": frame(responses), "queries": frame([query.to_wire(), other.to_wire()])}
    query.use_tsig(dns.tsigkeyring.from_text({"secret.": "AAAA"}))
    for name, content in {**files, "tsig": query.to_wire()}.items():
        Path(name).write_bytes(content)


def forge(stem: str) -> None:
    owner, algorithm, tag, _ = read_key(stem)
    words = Path(stem + ".private").read_text().split()
    secret = ed25519.Ed25519PrivateKey.from_private_bytes(
        base64.b64decode(words[words.index("PrivateKey:") + 1]))
    lower = owner.to_digestable()
    query, tsig = Path("query").read_bytes(), Path("tsig").read_bytes()

    def sign(wire: bytes, sent: bytes = lower, signed: bytes = lower, tag: int = tag,
             times: tuple[int, int] = (NOW + 600, NOW),
             record: bytes = b"\0\0\x18\0\xff\0\0\0\0") -> bytes:
        fixed = struct.pack("!HBBIIIH", 0, algorithm, 0, 0, *times, tag)
        rdata = fixed + sent + secret.sign(fixed + signed + wire)
        return recount(wire, 1) + record + struct.pack("!H", len(rdata)) + rdata

    bare = recount(query[:last_record(query)], -1)
    for name, content in {
        "good.as-sent": sign(query, lower.upper(), lower.upper()),
        "good.lowered": sign(query, lower.upper()),
        "good.compressed": sign(query, b"\4host\xc0\x10", b"\4host\7Example\4test\0"),
        "good.no-tag": sign(query, tag=0),
        "good.record": sign(query, record=b"\1x\0\0\x18\0\1\0\0\0\7"),
        "from-1970": sign(query, times=(NOW + 600, 0)),
        "no-times": sign(query, times=(0, 0)),
        "twice": sign(sign(query)),
        "beside-tsig": sign(tsig),
        "before-opt": recount(sign(bare), 1) + query[len(bare):],
        "in-answer": recount(recount(sign(bare), -1), 1, 6),
    }.items():
        Path(name).write_bytes(content)


if __name__ == "__main__":
    if sys.argv[1] == "verify":
        for first in range(2, len(sys.argv), 3):
            verify(*sys.argv[first:first + 3])
    elif sys.argv[1] == "forge":
        forge(sys.argv[2])
    else:
        samples()
