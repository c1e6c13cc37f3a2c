"""Plays random histories of a zone against zone-verify and the model in caches.py.

usage: histories.py SEED COUNT
"""
import base64
import collections
import dataclasses
import functools
import hashlib
import os
import random
import re
import struct
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from caches import History, Version

EPOCH = 1800000000
APEX, WWW = b"\x01z\x00", b"\x03www\x01z\x00"
KSKS = frozenset("ABC")
KEYS = sorted(KSKS) + list("xyz")
RULES = "key-early key-gone ds-path ds-unseen cds-early serial".split()


@functools.cache
def key(name):
    secret = Ed25519PrivateKey.from_private_bytes(name.encode() * 32)
    public = secret.public_key().public_bytes(serialization.Encoding.Raw,
                                              serialization.PublicFormat.Raw)
    rdata = struct.pack("!HBB", 256 + (name in KSKS), 3, 15) + public
    total = sum(struct.unpack("!18H", rdata))
    return secret, rdata, (total + (total >> 16)) & 0xffff


def ds(name):
    return struct.pack("!HBB", key(name)[2], 15, 2) + hashlib.sha256(APEX + key(name)[1]).digest()


def rrset(owner, code, ttl, rdatas, signers):
    name, labels = ("z.", 1) if owner == APEX else ("www.z.", 2)
    lines = [f"{name} {ttl} TYPE{code} \\# {len(r)} {r.hex()}" for r in rdatas]
    body = b"".join(owner + struct.pack("!HHIH", code, 1, ttl, len(r)) + r for r in sorted(rdatas))
    for secret, _, tag in map(key, sorted(signers)):
        fields = (15, labels, ttl, EPOCH + 10**7, EPOCH - 10**7, tag)
        signature = secret.sign(struct.pack("!HBBIIIH", code, *fields) + APEX + body)
        lines.append(f"{name} {ttl} RRSIG TYPE{code} {' '.join(map(str, fields))} z. "
                     + base64.b64encode(signature).decode())
    return lines


def bitmap(*codes):
    bits = sum(1 << 63 - code for code in codes).to_bytes(8, "big").rstrip(b"\0")
    return bytes([0, len(bits)]) + bits


def zone_text(v):
    (apex_by, apex_ttl), (www_by, www_ttl) = v.data
    soa = b"\0\0" + struct.pack("!5I", v.serial, 9, 9, 9, v.key_ttl)
    lines = (rrset(APEX, 6, apex_ttl, [soa], apex_by) + rrset(APEX, 2, apex_ttl, [b"\0"], apex_by)
             + rrset(WWW, 1, www_ttl, [bytes(4)], www_by))
    if v.keys:
        types = [2, 6, 46, 47, 48] + [59] * (v.cds is not None)
        lines += rrset(APEX, 48, v.key_ttl, [key(k)[1] for k in v.keys], v.signers)
        lines += rrset(APEX, 47, apex_ttl, [WWW + bitmap(*types)], apex_by)
        lines += rrset(WWW, 47, www_ttl, [APEX + bitmap(1, 46, 47)], www_by)
    if v.cds is not None:
        lines += rrset(APEX, 59, v.key_ttl, [ds(k) for k in v.cds] or [bytes(5)], v.signers)
    return "\n".join(lines) + "\n"


def parent_text(keys, ttl):
    lines = [". 9 SOA . . 1 9 9 9 9", "z. 9 NS ."]
    return "\n".join(lines + [f"z. {ttl} DS \\# 36 {ds(k).hex()}" for k in keys]) + "\n"


def is_well_formed(v):
    if not v.keys:
        return not v.signers and v.cds is None and not any(by for by, _ in v.data)
    return bool(all(by and by <= v.keys for by in (v.signers, *dict(v.data)))
                and (v.signers & KSKS or not v.keys & KSKS)
                and (not v.cds or v.cds <= v.keys or v.cds & v.signers))


def any_version(rng, serial):
    ksk, zsk = rng.choice(sorted(KSKS)), rng.choice(KEYS)
    data = ((frozenset(zsk), rng.randint(1, 6)), (frozenset(zsk), rng.randint(1, 12)))
    return Version(serial, frozenset(ksk + zsk), frozenset(ksk), rng.randint(1, 6), data, None)


def unsigned(v):
    return dataclasses.replace(v, keys=frozenset(), signers=frozenset(), cds=None,
                               data=tuple((frozenset(), ttl) for _, ttl in v.data))


def change(rng, v):
    one = frozenset(rng.choice(KEYS))
    known = frozenset(rng.choice(sorted(v.keys) or KEYS))
    first, second = v.data
    return dataclasses.replace(v, **rng.choice([
        {"keys": v.keys | one}, {"keys": v.keys | one, "signers": v.signers | one},
        {"keys": v.keys - known}, {"keys": v.keys - known, "signers": v.signers - known},
        {"signers": v.signers ^ known}, {"signers": known},
        {"data": tuple((known, ttl) for _, ttl in v.data)},
        {"data": tuple((by ^ known, ttl) for by, ttl in v.data)},
        {"data": (first, (known, second[1]))}, {"data": (first, (second[0], rng.randint(1, 12)))},
        {"key_ttl": rng.randint(1, 6)},
        {"cds": rng.choice([None, frozenset(), known, v.signers, v.signers | one])},
    ]))


def successor(rng, v):
    while True:
        new, luck = v, rng.random()
        if luck < 0.05:
            new = unsigned(v)
        elif luck < 0.1 or not v.keys and luck < 0.7:
            new = any_version(rng, v.serial)
        for _ in range(rng.choice([0, 1, 1, 1, 2, 3])):
            new = change(rng, new)
        if is_well_formed(new):
            step = rng.choices([1, 0, -1, 2**31 - 1, 2**31], [40, 1, 1, 1, 1])[0]
            return dataclasses.replace(new, serial=(v.serial + step) % 2**32)


class Gate:
    def __init__(self, folder, history):
        self.folder, self.history, self.waived = Path(folder), history, []

    def run(self, now, version, *options):
        """None if it passes; else the time that it gives, or 0 for none."""
        done = subprocess.run(
            ["zone-verify", "-q", "-j1", "--ledger", "ledger", "--now", str(EPOCH + now),
             "--propagation", str(self.history.propagation),
             "--parent-propagation", str(self.history.parent_propagation), *self.waived, *options],
            input=zone_text(version), text=True, capture_output=True, cwd=self.folder)
        rules = set(re.findall(r"\[([a-z-]+)\]$", done.stderr, re.M))
        assert done.returncode == bool(rules) and rules <= set(RULES), done.stderr
        assert bool(done.stdout) == ("--pass" in options and not rules)
        self.rules, self.said = rules, done.stderr
        if not rules:
            return None
        until = re.search(r"refused until (\S+Z)", done.stderr)
        if not until:
            return 0
        return int(time.mktime(time.strptime(until[1], "%Y-%m-%dT%H:%M:%SZ"))) - EPOCH


def play_step(rng, gate, now, parent, counts):
    history = gate.history
    version = successor(rng, history.published[-1][1])
    options, gate.waived = ["--pass"], []
    if parent and rng.random() < 0.7:
        history.sightings.append((now, *parent))
        (gate.folder / "parent").write_text(parent_text(*parent))
        options += ["--parent-ds", "parent"]
    safe_from = gate.run(now, version, *options)
    story = f"{history}\nat {now}: {version}\n{gate.said}"
    rules = gate.rules
    counts.update(rules or ["passed"])
    assert ("ds-unseen" in rules) == history.guesses_ds(version), "the unseen DS:\n" + story
    if "ds-unseen" in rules:
        if rng.random() < 0.5:
            return
        gate.waived = ["--allow=ds-unseen"]
        safe_from = gate.run(now, version, *options)
        rules = gate.rules
    if safe_from is None:
        assert not history.breaks(now, version, cautious=False), "accepted:\n" + story
        history.published.append((now, version))
        return
    assert history.breaks(now, version, cautious=True), "refused:\n" + story
    counts["refused for caution"] += not history.breaks(now, version, cautious=False)
    if safe_from:
        counts["times checked"] += 1
        assert history.breaks(safe_from - 1, version, cautious=True), "too late:\n" + story
        assert not history.breaks(safe_from, version, cautious=False), "too early:\n" + story
        assert gate.run(safe_from, version) is None, "still refused:\n" + story + gate.said
    if rng.random() < 0.15:
        assert gate.run(now, version, "--pass", *(f"--allow={r}" for r in rules)) is None
        history.published.append((now, version))


def play(seed):
    rng = random.Random(seed)
    first = any_version(rng, rng.choice([1, 2**32 - 2]))
    if rng.random() < 0.1:
        first = unsigned(first)
    parent = (first.signers, rng.randint(1, 8)) if rng.random() < 0.8 else None
    now = 3 * 86400
    history = History(rng.randint(0, 2), rng.randint(0, 3), [(0, first)],
                      [(0, *parent)] if parent else [])
    counts = collections.Counter()
    with tempfile.TemporaryDirectory() as folder:
        gate = Gate(folder, history)
        (gate.folder / "parent").write_text(parent_text(*parent) if parent else "")
        assert gate.run(0, first, "--pass", "--parent-ds", "parent") is None, gate.said
        for _ in range(12):
            now += rng.choice([0, 1, 1, 2, 3, 5, 8, 20])
            served = history.published[-1][1]
            if parent and rng.random() < 0.35:
                wanted = served.cds if served.cds is not None else rng.choice(
                    [served.signers] * 4 + [parent[0] | {rng.choice(KEYS)}, frozenset()])
                parent = (wanted, rng.choice([parent[1]] * 3 + [rng.randint(1, 8)]))
            try:
                play_step(rng, gate, now, parent, counts)
            except AssertionError as error:
                ledger = (gate.folder / "ledger").read_text()
                sys.exit(f"history {seed}: {error}\n{ledger}")
    return counts


if __name__ == "__main__":
    os.environ["TZ"] = "UTC"
    time.tzset()
    with ProcessPoolExecutor() as pool:
        seeds = [f"{sys.argv[1]}.{n}" for n in range(int(sys.argv[2]))]
        total = sum(pool.map(play, seeds), collections.Counter())
    print(", ".join(f"{count} {what}" for what, count in total.most_common()))
    assert all(total[what] for what in RULES + ["passed", "times checked"])
