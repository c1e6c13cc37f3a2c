"""Checks every signature and hash in dnssec/ of a suite, from its files alone.

usage: vectors_dnssec.py DIR

Each result in the manifest must follow from its data.  Then each RRSIG, NSEC3,
DS, CDS and ZONEMD in the wire files is worked out again by the RFCs.  Prints the
case and the type wherever that does not lead to what the manifest lists.
"""
import base64
import functools
import hashlib
import json
import os
import pathlib
import struct
import subprocess
import sys
import tempfile
from typing import Any, Iterator, NamedTuple

import dns.name
import dns.rdatatype
import dns.wire
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519, padding, rsa, utils

DS, RRSIG, NSEC3, CDS, ZONEMD = 43, 46, 50, 59, 63
HASHES = {5: hashes.SHA1, 7: hashes.SHA1, 8: hashes.SHA256, 10: hashes.SHA512,
          13: hashes.SHA256, 14: hashes.SHA384}
ROOT = pathlib.Path(sys.argv[1])
MANIFEST = json.loads((ROOT / 'manifest.json').read_text())
KEYS = {key['name']: key for key in MANIFEST['keys']}


class Record(NamedTuple):
    owner: dns.name.Name
    type: int
    rdata: bytes
    ttl: int

    def wire(self) -> bytes:
        return (self.owner.to_digestable() +
                struct.pack('!HHIH', self.type, 1, self.ttl, len(self.rdata)) + self.rdata)


def read(path: pathlib.Path) -> Iterator[Record]:
    parser = dns.wire.Parser(path.read_bytes())
    while parser.remaining():
        owner, (rtype, _, ttl) = parser.get_name(), parser.get_struct('!HHI')
        yield Record(owner, rtype, parser.get_counted_bytes(2), ttl)


def verify_mldsa(key: bytes, data: bytes, signature: bytes) -> None:
    """By openssl(1), with the key as a SubjectPublicKeyInfo."""
    prefix = os.environ.get('OPENSSL_PREFIX')
    files = {'inkey': bytes.fromhex('30820532300b06096086480165030403110382052100') + key,
             'in': data, 'sigfile': signature}
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            pathlib.Path(folder, name).write_bytes(content)
        subprocess.run([f'{prefix}/bin/openssl' if prefix else 'openssl', 'pkeyutl', '-verify',
                        '-rawin', '-pubin', *(f'-{name}={folder}/{name}' for name in files)],
                       check=True, stdout=subprocess.DEVNULL)


@functools.cache
def verify(name: str, data: bytes, signature: bytes) -> None:
    algorithm, key = KEYS[name]['algorithm'], bytes.fromhex(KEYS[name]['public_key'])
    if algorithm == 18:
        verify_mldsa(key, data, signature)
    elif algorithm >= 15:
        kind = {15: ed25519.Ed25519PublicKey, 16: ed448.Ed448PublicKey}[algorithm]
        kind.from_public_bytes(key).verify(signature, data)
    elif algorithm >= 13:
        curve, half = ec.SECP256R1() if algorithm == 13 else ec.SECP384R1(), len(key) // 2
        pair = int.from_bytes(signature[:half], 'big'), int.from_bytes(signature[half:], 'big')
        ec.EllipticCurvePublicKey.from_encoded_point(curve, b'\4' + key).verify(
            utils.encode_dss_signature(*pair), data, ec.ECDSA(HASHES[algorithm]()))
    else:
        e, n = int.from_bytes(key[1:1 + key[0]], 'big'), int.from_bytes(key[1 + key[0]:], 'big')
        rsa.RSAPublicNumbers(e, n).public_key().verify(
            signature, data, padding.PKCS1v15(), HASHES[algorithm]())


def digest(name: str, data: bytes, salt: bytes = b'', rounds: int = 1) -> bytes:
    for _ in range(rounds):
        result = hashlib.new(name.replace('-', ''), data).digest()
        data = result + salt
    return result


def derive(rr: Record, zone: list[Record], keys: list[bytes]) -> tuple[bytes, list[bytes]]:
    """The result that a record holds, and the data that it may be for."""
    if rr.type == RRSIG:
        covered, _, labels, ttl = struct.unpack('!HBBI', rr.rdata[:8])
        end, owner = 18 + dns.name.from_wire(rr.rdata, 18)[1], rr.owner
        if labels + 1 < len(owner):
            owner = dns.name.from_text('*', owner.split(labels + 1)[1])
        return rr.rdata[end:], [rr.rdata[:end] + b''.join(
            r._replace(owner=owner, ttl=ttl).wire()
            for r in sorted(r for r in zone if r.type == covered and r.owner == rr.owner))]
    if rr.type == NSEC3:
        names = {r.owner.split(n + 1)[1] for r in zone for n in range(len(r.owner))}
        salt = rr.rdata[5:5 + rr.rdata[4]]
        rounds = int.from_bytes(rr.rdata[2:4], 'big') + 1
        held = base64.b32hexdecode(rr.owner[0].upper())
        return held, [n.to_digestable() + salt for n in names
                      if digest('SHA-1', n.to_digestable() + salt, salt, rounds) == held]
    if rr.type == ZONEMD:
        return rr.rdata[6:], [b''.join(
            r.wire() for r in sorted(zone) if r.owner != rr.owner or
            ZONEMD not in (r.type, r.type == RRSIG and int.from_bytes(r.rdata[:2], 'big')))]
    return rr.rdata[4:], [rr.owner.to_digestable() + key for key in keys]


def check(case: dict[str, Any]) -> set[str]:
    listed, wrong = {}, set()
    for item in case['signatures'] + case['hashes']:
        data, result = bytes.fromhex(item['data']), bytes.fromhex(item['result'])
        if 'key' in item:
            assert item['key'] in case['keys']
            verify(item['key'], data, result)
        else:
            assert result == digest(item['hash'], data, bytes.fromhex(item.get('salt', '')),
                                    item.get('iterations', 1))
        listed[result] = data
    keys = [struct.pack('!HBB', key['flags'], 3, key['algorithm']) +
            bytes.fromhex(key['public_key']) for key in map(KEYS.__getitem__, case['keys'])]
    for file in case['files']:
        zone = list(read(ROOT / case['id'] / file['wire']))
        for rr in zone:
            if rr.type in (RRSIG, NSEC3, DS, CDS, ZONEMD):
                result, candidates = derive(rr, zone, keys)
                if listed.get(result) not in candidates:
                    wrong.add(dns.rdatatype.to_text(rr.type))
    assert case['signatures']
    return wrong


for each in MANIFEST['cases']:
    if each['id'].startswith('dnssec/'):
        for mnemonic in sorted(check(each)):
            print(mnemonic, each['id'].removeprefix('dnssec/'))
