"""Judges zones by their files and statuses alone.  It never looks into the state.

Each fault starts with the promise that is broken: bogus, expired, invented, serial,
dropped-ds, silent, unwell or warned.
"""
import base64
import calendar
import collections
import functools
import struct
from typing import NamedTuple

import dns.dnssec
import dns.exception
import dns.name
import dns.rdata
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, utils
from dns.rdatatype import from_text, to_text

from rollovers import Caches

KEY_TYPES = {"DNSKEY", "CDS", "CDNSKEY"}
MADE_BY_SIGNER = KEY_TYPES | {"NSEC", "NSEC3", "NSEC3PARAM", "ZONEMD"}


class Fault(Exception):
    pass


def require(holds, promise, text):
    if not holds:
        raise Fault(f"{promise}: {text}")


class Record(NamedTuple):
    owner: str
    ttl: int
    type: str
    text: str

    @property
    def rdata(self):
        return parse_rdata(self.type, self.text)

    def content(self):
        """What a source and a version have in common."""
        words = self.text.split()
        if self.type == "SOA":
            return self.owner, self.ttl, self.type, " ".join(words[:2] + words[3:]).lower()
        return self.owner, self.ttl, self.type, self.text


class Signature(NamedTuple):
    """An RRSIG.  dnspython would spend most of a life on reading and verifying these."""
    key: tuple
    inception: int
    expiration: int
    head: bytes  # the RDATA without the signature
    value: bytes


@functools.lru_cache(4096)
def parse_signature(text):
    kind, algorithm, labels, ttl, *times, tag, signer, value = text.split()
    end, start = (calendar.timegm([int(t[:4]), *(int(t[i:i + 2]) for i in range(4, 14, 2))])
                  for t in times)
    head = struct.pack("!HBBIIIH", from_text(kind), int(algorithm), int(labels), int(ttl),
                       end, start, int(tag))
    return Signature((int(algorithm), int(tag)), start, end, head + wire_name(signer),
                     base64.b64decode(value))


@functools.lru_cache(4096)
def wire_name(text):
    return parse_name(text).to_digestable()


@functools.lru_cache(4096)
def wire_rdata(kind, text):
    return parse_rdata(kind, text).to_digestable()


@functools.lru_cache(4096)
def parse_rdata(kind, text):
    return dns.rdata.from_text("IN", kind, text)


@functools.lru_cache(4096)
def parse_name(text):
    return dns.name.from_text(text)


@functools.lru_cache(64)
def as_loaded(text):
    """A file's lines, but for those that a server ignores."""
    return tuple(line for line in (text or "").splitlines() if line and line[0] != ";")


def read_version(text):
    for line in as_loaded(text):
        owner, ttl, _, kind, value = line.split(None, 4)
        yield Record(owner.lower(), int(ttl), kind, value)


@functools.lru_cache(4096)
def read_source_line(zone, line):
    """None if the line is damaged beyond reading."""
    origin = parse_name(zone)
    try:
        owner, ttl, _, kind, value = line.split(None, 4)
        rdata = dns.rdata.from_text("IN", kind, value, origin, relativize=False)
        return Record(dns.name.from_text(owner, origin).to_text().lower(), int(ttl),
                      to_text(rdata.rdtype), rdata.to_text()).content()
    except (ValueError, dns.exception.DNSException):
        return None


def key_of_ds(ds):
    """The model of caches knows a key by its algorithm and tag."""
    return int(ds.algorithm), ds.key_tag


@functools.lru_cache(256)
def ds_of(dnskey):
    return dns.dnssec.make_ds(dnskey.owner, dnskey.rdata, "SHA256")


@functools.lru_cache(256)
def key_of(dnskey):
    return key_of_ds(ds_of(dnskey))


@functools.lru_cache(256)
def verifier(dnskey):
    """A function of signature and data, for Ed25519 (RFC 8080) or P-256 (RFC 6605)."""
    if dnskey.rdata.algorithm == 15:
        return ed25519.Ed25519PublicKey.from_public_bytes(dnskey.rdata.key).verify
    key = ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), b"\4" + dnskey.rdata.key)
    return lambda value, data: key.verify(
        utils.encode_dss_signature(int.from_bytes(value[:32], "big"),
                                   int.from_bytes(value[32:], "big")),
        data, ec.ECDSA(hashes.SHA256()))


@functools.lru_cache(4096)
def verifies(records, sig, dnskey):
    """RFC 4034 3.1.8.1, times aside."""
    start = wire_name(records[0].owner) + sig.head[:2] + b"\0\1" + sig.head[4:8]
    rdatas = sorted(wire_rdata(record.type, record.text) for record in records)
    try:
        verifier(dnskey)(sig.value, sig.head + b"".join(
            start + struct.pack("!H", len(rdata)) + rdata for rdata in rdatas))
    except (InvalidSignature, ValueError):
        return False
    return True


@functools.lru_cache(256)
def hashed(name, salt):
    return dns.dnssec.nsec3_hash(name, salt, 0, 1).lower()


def is_below(name, other):
    return name.endswith("." + other)


class Version:
    """A file that zone-publish has written.  KNOWN has the DNSKEYs of earlier ones."""

    def __init__(self, zone, text, known, now):
        self.zone, self.sets, rrsigs = zone, collections.defaultdict(tuple), {}
        for record in read_version(text):
            if record.type == "RRSIG":
                rrsigs.setdefault((record.owner, record.text.split()[0]), []).append(record)
            else:
                self.sets[record.owner, record.type] += (record,)
        self.sets = dict(self.sets)
        require((zone, "DNSKEY") in self.sets, "bogus", "it has no DNSKEY")
        for dnskey in self.sets[zone, "DNSKEY"]:
            known.setdefault(key_of(dnskey), set()).add(dnskey)
        self.serial = self.sets[zone, "SOA"][0].rdata.serial
        self.keys = frozenset(map(key_of, self.sets[zone, "DNSKEY"]))
        self.cuts = {owner for owner, kind in self.sets if kind == "NS" and owner != zone}
        self.signers, self.expiry = {}, {}
        for rrset in filter(self.is_authoritative, self.sets):
            self.check_signatures(rrset, rrsigs.get(rrset, []), known, now)
        self.check_chain()
        self.expires = min(self.expiry.values())

    def is_authoritative(self, rrset):
        owner, kind = rrset
        return (kind in ("DS", "NSEC") or owner not in self.cuts) and not any(
            is_below(owner, cut) for cut in self.cuts)

    def check_signatures(self, rrset, rrsigs, known, now):
        """A signature that is not good now counts as missing.

        One by a key that has yet to be published is verified once the key is.
        """
        good = {}
        for sig in (parse_signature(rrsig.text) for rrsig in rrsigs):
            keys = known.get(sig.key)
            if sig.inception <= now <= sig.expiration and (
                    not keys or any(verifies(self.sets[rrset], sig, key) for key in keys)):
                good[sig.key] = max(good.get(sig.key, 0), sig.expiration)
        require(good.keys() & self.keys, "bogus",
                f"{' '.join(rrset)} has no good signature among"
                f" {[' '.join(sig.text.split()[4:7]) for sig in rrsigs]}")
        self.signers[rrset] = frozenset(good)
        self.expiry[rrset] = min(good[key] for key in good.keys() & self.keys)

    def check_chain(self):
        """RFC 4035 2.3, or RFC 5155 7.1 without opt-out."""
        types = collections.defaultdict(set)
        for rrset in self.sets:
            if rrset[1] != "NSEC3" and rrset in self.signers:
                types[rrset[0]] |= {rrset[1], "RRSIG"}
            elif rrset[1] == "NS" and self.is_authoritative((rrset[0], "DS")):
                types[rrset[0]].add("NS")
        param = self.sets.get((self.zone, "NSEC3PARAM"))
        if param:
            for name in list(types):
                while name != self.zone:
                    types.setdefault(name := name.split(".", 1)[1], set())
            types = {f"{hashed(name, param[0].rdata.salt)}.{self.zone}": value
                     for name, value in types.items()}
        names = sorted(types, key=parse_name)
        for name, following in zip(names, names[1:] + names[:1]):
            records = self.sets.get((name, "NSEC3" if param else "NSEC"))
            require(records, "bogus", f"the chain lacks {name}")
            rdata, words = records[0].rdata, records[0].text.split()
            stated = (f"{base64.b32hexencode(rdata.next).decode()}.{self.zone}" if param
                      else words[0])
            require((stated.lower(), set(words[5 if param else 1:])) == (following, types[name]),
                    "bogus", f"the chain is wrong at {name}")

    def contents(self, children):
        return {record.content() for (owner, kind), records in self.sets.items()
                for record in records
                if kind not in MADE_BY_SIGNER and not (kind == "DS" and owner in children)}

    def ds(self, owner, kind="DS"):
        """The keys that the RRset names, and its TTL."""
        records = self.sets.get((owner, kind), ())
        return frozenset(key_of_ds(r.rdata) for r in records), records[0].ttl if records else 300

    def roles(self):
        return (self.keys, self.signers[self.zone, "SOA"], self.ds(self.zone, "CDS"),
                [self.ds(cut) for cut in self.cuts])

    def cached_keys(self):
        rrset = self.zone, "DNSKEY"
        return (self.keys, self.signers[rrset] & self.keys), self.sets[rrset][0].ttl

    def cached_data(self):
        return {(by, self.sets[rrset][0].ttl) for rrset, by in self.signers.items()
                if rrset[1] not in KEY_TYPES}


class Zone:
    """All that has been seen of one zone."""

    def __init__(self, name):
        self.name, self.children = name, {}
        self.versions, self.latest, self.dnskeys = {}, None, {}
        self.source, self.ever = set(), set()
        self.caches, self.served, self.ds = Caches(), [], frozenset()
        self.needless = []  # the first warnings that it has drawn while all was well

    def find(self, text):
        """The version that a file holds, or None."""
        return self.versions.get(as_loaded(text))

    def see_source(self, text):
        self.source = {read_source_line(self.name, line) for line in text.splitlines()}
        self.ever |= self.source

    def check_expiry(self, now):
        require(self.latest is None or now <= self.latest.expires, "expired",
                "the last version has not been renewed")

    def see_written(self, text, now):
        if self.latest and self.find(text) is self.latest:
            return
        old, new = self.latest, Version(self.name, text, self.dnskeys, now)
        invented = new.contents(self.children) - self.ever
        require(not invented, "invented", f"no source had {invented}")
        require(old is None or 0 < (new.serial - old.serial) % 2**32 < 2**31, "serial",
                f"{new.serial} follows {old and old.serial}")
        for name, child in self.children.items():
            child.check_digests(record.rdata for record in new.sets.get((name, "DS"), ()))
            require(not (old and old.ds(name)[0] and name in new.cuts) or new.ds(name)[0],
                    "dropped-ds", f"{name} is no longer secure")
        self.versions[as_loaded(text)] = self.latest = new

    def check_digests(self, records):
        for ds in records:
            require(ds in map(ds_of, self.dnskeys.get(key_of_ds(ds), ())), "invented",
                    f"{self.name} has never published the key of the DS {ds}")

    def see_ds(self, rrsets, now):
        """Each is a pair of keys and TTL, at one of the parent's servers."""
        self.ds = frozenset().union(*(keys for keys, _ in rrsets))
        self.caches.serve("ds", rrsets, now)

    def see_served(self, texts, now):
        self.served = [self.find(text) for text in texts]
        require(all(self.served), "bogus", "the servers were told to load a damaged file")
        # What has expired at a server fails whatever keys the others have.
        live = [version for version in self.served if now <= version.expires]
        self.caches.serve("keys", [version.cached_keys() for version in live], now)
        self.caches.serve("data", set().union(*(version.cached_data() for version in live)), now)
        for name, child in self.children.items():
            child.see_ds([version.ds(name) for version in live], now)

    def check_caches(self, now):
        try:
            self.caches.check(now, None)
        except AssertionError as mismatch:
            raise Fault(f"bogus: caches can hold {mismatch}") from None

    def check_status(self, code, status, text, source_is_whole, now):
        """CODE is the run's exit status, and TEXT the published file after it."""
        require(code in (0, 1, 2), "unwell", f"the run has ended with {code}")
        if status["status"] == "failed":
            require(code != 0, "silent", "the zone has failed, and the exit status is 0")
            return
        require(self.latest and self.find(text) is self.latest, "silent",
                "the published file is not the last version")
        require(all(now <= version.expires for version in self.served), "silent",
                "a server has expired signatures")
        require(status["warnings"] or not source_is_whole
                or self.latest.contents(self.children) == self.source, "silent",
                "the published records are not the source's")

    def check_well(self, status):
        require(status["status"] != "failed", "unwell", status["errors"])
        require(self.served and all(version is self.latest for version in self.served), "unwell",
                "the servers lack the last version")
        self.needless = self.needless or status["warnings"]
