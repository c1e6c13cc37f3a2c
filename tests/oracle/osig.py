"""OSIG by the formula of draft-stjohns-dnssec-sigonly-00 2.2.1, without our code.

usage: osig.py verify (OSIG-FILE SIGNED-KEY SIGNER)...
       osig.py pile COUNT KEY

verify: an OSIG-FILE holds one OSIG in the form of RFC 3597, and a SIGNER is a
.key or a .pem file.  Prints the fields of each, and fails on a bad signature.
pile: prints DNSKEYs with the tag of KEY, which all sort before it.
"""
import base64
import hashlib
import struct
import sys
import time

import dns.dnssec
import dns.name
import dns.rdata
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519, padding, rsa, utils
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

HASHES = {5: hashes.SHA1, 8: hashes.SHA256, 10: hashes.SHA512, 13: hashes.SHA256,
          14: hashes.SHA384}
CURVES = {13: ec.SECP256R1, 14: ec.SECP384R1}
PublicKey = (rsa.RSAPublicKey | ec.EllipticCurvePublicKey | ed25519.Ed25519PublicKey
             | ed448.Ed448PublicKey)


def words_of(path: str) -> list[str]:
    with open(path, encoding="ascii") as file:
        return [word for line in file for word in line.split(";")[0].split()]


def read_dnskey(path: str) -> tuple[dns.name.Name, dns.rdata.Rdata]:
    words = words_of(path)
    rdata = dns.rdata.from_text("IN", "DNSKEY", " ".join(words[words.index("DNSKEY") + 1:]))
    return dns.name.from_text(words[0]), rdata


def public_of(algorithm: int, key: bytes) -> PublicKey:
    if algorithm in CURVES:
        return ec.EllipticCurvePublicKey.from_encoded_point(CURVES[algorithm](), b"\4" + key)
    if algorithm == 15:
        return ed25519.Ed25519PublicKey.from_public_bytes(key)
    if algorithm == 16:
        return ed448.Ed448PublicKey.from_public_bytes(key)
    exponent, modulus = key[1:1 + key[0]], key[1 + key[0]:]
    return rsa.RSAPublicNumbers(int.from_bytes(exponent, "big"),
                                int.from_bytes(modulus, "big")).public_key()


def bit_string(public: PublicKey) -> bytes:
    if isinstance(public, rsa.RSAPublicKey):
        return public.public_bytes(Encoding.DER, PublicFormat.PKCS1)
    if isinstance(public, ec.EllipticCurvePublicKey):
        return public.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
    return public.public_bytes(Encoding.Raw, PublicFormat.Raw)


def read_signer(path: str) -> tuple[int, int, bytes, PublicKey]:
    """The Name Type, Signer Key Tag and Signer Name that are due, and the key."""
    if path.endswith(".key"):
        owner, key = read_dnskey(path)
        return 1, dns.dnssec.key_id(key), owner.to_wire(), public_of(key.algorithm, key.key)
    with open(path, "rb") as file:
        public = x509.load_pem_x509_certificate(file.read()).public_key()
    label = "4" + hashlib.sha1(bit_string(public)).hexdigest()[-15:].upper()
    return 2, 0, b"\x10" + label.encode() + b"\0", public


def check(public: PublicKey, algorithm: int, signature: bytes, data: bytes) -> None:
    if algorithm in CURVES:
        half = len(signature) // 2
        r, s = (int.from_bytes(part, "big") for part in (signature[:half], signature[half:]))
        public.verify(utils.encode_dss_signature(r, s), data, ec.ECDSA(HASHES[algorithm]()))
    elif algorithm in HASHES:
        public.verify(signature, data, padding.PKCS1v15(), HASHES[algorithm]())
    else:
        public.verify(signature, data)


def verify(osig_path: str, key_path: str, signer_path: str) -> None:
    words = words_of(osig_path)
    wire = bytes.fromhex("".join(words[words.index("\\#") + 2:]))
    tag, algorithm, name_type, start, end, signer_tag = struct.unpack_from("!HBBIIH", wire)
    owner, key = read_dnskey(key_path)
    due_type, due_tag, name, public = read_signer(signer_path)
    assert dns.name.from_text(words[0]) == owner
    assert (tag, name_type, signer_tag) == (dns.dnssec.key_id(key), due_type, due_tag)
    assert wire[14:].startswith(name)
    rdata = key.to_wire()
    data = (struct.pack("!II", start, end) + owner.to_wire().lower()
            + struct.pack("!HHIH", 48, 1, 0, len(rdata)) + rdata)
    check(public, algorithm, wire[14 + len(name):], data)
    print(algorithm, name_type, *(time.strftime("%F", time.gmtime(t)) for t in (start, end)))


def pile(count: int, key_path: str) -> None:
    owner, key = read_dnskey(key_path)
    first, *rest = struct.unpack(f"!{len(key.key) // 2}H", key.key)
    for step in range(1, count + 1):
        # A tag is a sum of 16-bit words, so moving an amount between two keeps it.
        words = [first - step, *sorted(rest)]
        words[1] += step
        twin = struct.pack(f"!{len(words)}H", *words)
        assert dns.dnssec.key_id(key.replace(key=twin)) == dns.dnssec.key_id(key)
        print(owner, 3600, "IN DNSKEY", key.flags, 3, int(key.algorithm),
              base64.b64encode(twin).decode())


if sys.argv[1] == "pile":
    pile(int(sys.argv[2]), sys.argv[3])
else:
    for i in range(2, len(sys.argv), 3):
        verify(*sys.argv[i:i + 3])
