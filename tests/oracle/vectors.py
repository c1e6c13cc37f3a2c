"""Checks every hash and signature in the cases that steps build, without our code.

usage: vectors.py DIR

Each result must follow from its data.  The data are then worked out again from
the wire files, by the formulas of the documents.  Prints each case whose files
do not lead to the listed data, with the kind and the name of what differs.
"""
import base64
import hashlib
import json
import pathlib
import struct
import sys
from typing import Any, Iterator, NamedTuple

import dns.name
import dns.wire
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, utils
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

Json = dict[str, Any]
Derived = Iterator[tuple[bytes, bytes]]  # a result, and the data that the files give for it
SIG, DS, RRSIG, DNSKEY, SVCB = 24, 43, 46, 48, 64
ROOT = pathlib.Path(sys.argv[1])
MANIFEST = json.loads((ROOT / 'manifest.json').read_text())
CODES = MANIFEST['codes']
KEYS = {key['name']: key for key in MANIFEST['keys'] if key['owner'] != '.'}


class Record(NamedTuple):
    offset: int
    owner: dns.name.Name
    type: int
    rdata: bytes


def read_records(parser: dns.wire.Parser) -> Iterator[Record]:
    while parser.remaining():
        offset, owner = parser.current, parser.get_name()
        rtype, _, _, size = parser.get_struct('!HHIH')
        yield Record(offset, owner, rtype, parser.get_bytes(size))


def canonical(owner: dns.name.Name, rtype: int, ttl: int, rdata: bytes) -> bytes:
    return owner.to_digestable() + struct.pack('!HHIH', rtype, 1, ttl, len(rdata)) + rdata


def key_rdata(key: Json) -> bytes:
    return struct.pack('!HBB', key['flags'], 3, key['algorithm']) + bytes.fromhex(key['public_key'])


def check_key(key: Json) -> None:
    rdata = key_rdata(key)
    total = sum(struct.unpack(f'!{len(rdata) // 2}H', rdata))
    assert key['tag'] == (total + (total >> 16)) & 0xffff
    assert base64.b64encode(rdata[4:]) in (ROOT / (key['path'] + '.key')).read_bytes()
    text = (ROOT / (key['path'] + '.private')).read_text()
    secret = base64.b64decode(text.split('PrivateKey:')[1].split()[0])
    if key['algorithm'] == 15:
        assert rdata[4:] == ed25519.Ed25519PrivateKey.from_private_bytes(
            secret).public_key().public_bytes(Encoding.Raw, PublicFormat.Raw)
    else:
        assert rdata[4:] == ec.derive_private_key(int.from_bytes(secret, 'big'), ec.SECP256R1(
        )).public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)[1:]


def verify(key: Json, data: bytes, signature: bytes) -> None:
    public = bytes.fromhex(key['public_key'])
    if key['algorithm'] == 15:
        ed25519.Ed25519PublicKey.from_public_bytes(public).verify(signature, data)
        return
    r, s = int.from_bytes(signature[:32], 'big'), int.from_bytes(signature[32:], 'big')
    ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), b'\4' + public).verify(
        utils.encode_dss_signature(r, s), data, ec.ECDSA(hashes.SHA256()))


def check_hash(case: Json, item: Json) -> None:
    data, salt = bytes.fromhex(item['data']), bytes.fromhex(item.get('salt', ''))
    name = dns.name.from_text(item['name'])
    keys = [key_rdata(KEYS[key]) for key in case['keys']]
    if item['kind'] == 'nsec2':
        plain = b'abcdefghijklmnopqrstuvwxyz0123456789-_*'
        assert data == b'.'.join(b''.join(b'%c' % c if c in plain else b'\\%03d' % c for c in label)
                                 for label in name.canonicalize().labels) + salt
    elif item['kind'] == 'key-digest':
        assert data in [name.to_digestable() + key for key in keys]
    else:
        assert item['kind'] == 'certificate-name' and data in [key[4:] for key in keys]
    for _ in range(item.get('iterations', 1)):
        digest = hashlib.new(item['hash'].replace('-', ''), data).digest()
        data = digest + salt
    assert digest.hex() == item['result']


def ds_items(rdata: bytes) -> Iterator[bytes]:
    parser = dns.wire.Parser(rdata, 2)
    parser.get_name()
    while parser.remaining():
        key, value = parser.get_uint16(), dns.wire.Parser(parser.get_counted_bytes(2))
        while key == CODES['ds'] and value.remaining():
            yield value.get_counted_bytes()


def hashes_in(rr: Record) -> list[str]:
    """The hashes that a record holds; of a certificate's, the last 60 bits."""
    if rr.type in (DS, CODES['DSSO']):
        return [rr.rdata[4:].hex()]
    if rr.type in (SVCB, CODES['DELEG']):
        return [item[4:].hex() for item in ds_items(rr.rdata)]
    if rr.type == CODES['NSEC2']:
        return [rr.owner.labels[0].decode(), rr.rdata[8:28].hex()]
    if rr.type == CODES['OSIG'] and rr.rdata[3] == 2:
        return [dns.name.from_wire(rr.rdata, 14)[0].labels[0][-15:].decode().lower()]
    return []


def signed_in_records(records: list[Record], is_history: bool) -> Derived:
    for rr in records:
        if rr.type == RRSIG and rr.rdata[2] != CODES['hint']:
            covered, _, labels, ttl = struct.unpack('!HBBI', rr.rdata[:8])
            signer, size = dns.name.from_wire(rr.rdata, 18)
            owner = signer if is_history else rr.owner
            if labels + 1 < len(owner):
                owner = dns.name.from_text('*', owner.split(labels + 1)[1])
            rrset = sorted(r.rdata for r in records if (r.owner, r.type) == (rr.owner, covered))
            yield rr.rdata[18 + size:], rr.rdata[:18 + size] + b''.join(
                canonical(owner, covered, ttl, rdata) for rdata in rrset)
        if rr.type == CODES['OSIG']:
            key = b''.join(key_rdata(k) for k in KEYS.values() if k['owner'] == str(rr.owner)
                           and k['tag'] == int.from_bytes(rr.rdata[:2], 'big'))
            yield (rr.rdata[14 + dns.name.from_wire(rr.rdata, 14)[1]:],
                   rr.rdata[4:12] + canonical(rr.owner, DNSKEY, 0, key))


def signed_in_message(wire: bytes, request: bytes, previous: bytes) -> Derived:
    parser = dns.wire.Parser(wire, 12)
    parser.get_name()
    parser.get_bytes(4)
    records = list(read_records(parser))
    for i, rr in enumerate(records):
        if rr.type == SIG:
            end = 18 + dns.name.from_wire(rr.rdata, 18)[1]
            count = int.from_bytes(wire[10:12], 'big') - (len(records) - i)
            body = wire[:10] + struct.pack('!H', count) + wire[12:rr.offset]
            yield rr.rdata[end:], rr.rdata[:end] + (body + previous if previous else request + body)


def signed_in_file(folder: pathlib.Path, file: Json) -> Derived:
    wire = (folder / file['wire']).read_bytes()
    parser = dns.wire.Parser(wire)
    query = folder / 'request.wire'
    request = query.read_bytes() if file['role'] == 'response' and query.exists() else b''
    if file['format'] == 'records':
        yield from signed_in_records(list(read_records(parser)), file['wire'] == 'history.wire')
    elif file['format'] == 'certificate':
        cert = x509.load_pem_x509_certificate((folder / file['text']).read_bytes())
        assert cert.public_bytes(Encoding.DER) == wire
        yield cert.signature, cert.tbs_certificate_bytes
    else:
        previous = b''
        while parser.remaining():
            message = (parser.get_counted_bytes(2) if file['format'] == 'stream'
                       else parser.get_remaining())
            yield from signed_in_message(message, request, previous)
            previous = message


def check_case(case: Json) -> None:
    folder = ROOT / case['id']
    listed = {item['result']: item for item in case['signatures']}
    found, differing = set(), set()
    for item in case['hashes']:
        check_hash(case, item)
    for item in case['signatures']:
        assert item['key'] in case['keys']
        verify(KEYS[item['key']], bytes.fromhex(item['data']), bytes.fromhex(item['result']))
    for file in case['files']:
        for result, data in signed_in_file(folder, file):
            item = listed[result.hex()]
            found.add(result.hex())
            if data.hex() != item['data']:
                differing.add(f"{case['id']} {item['kind']} {item['name']}")
        if file['format'] == 'records':
            for rr in read_records(dns.wire.Parser((folder / file['wire']).read_bytes())):
                differing |= {f"{case['id']} hash {rr.owner}" for held in hashes_in(rr)
                              if not any(h['result'].endswith(held) for h in case['hashes'])}
    assert found == set(listed) and found, case['id']
    for line in sorted(differing):
        print(line)


for each in KEYS.values():
    check_key(each)
for each in MANIFEST['cases']:
    if not each['id'].startswith(('dnssec/', 'parsing/')):
        check_case(each)
