"""Imports what signers.py has left in the current folder, and runs it for a year.
The caches of rollovers.py judge each version, from the other signer's first on.

usage: moved.py opendnssec|bind|knot SEED [LONGEST-GAP-IN-DAYS]
"""
import calendar
import json
import random
import sys
import time
from pathlib import Path

import dns.dnssec
import dns.zone

from rollovers import DAY, HOUR, Caches, keys_of, read_version
from signers import rdatas, run

DS_TTL = 6 * HOUR


class Zone:
    def __init__(self, name):
        self.name, self.caches, self.ds, self.text = name, Caches(), [], None
        self.born, self.follows, self.since = {}, None, None

    def serve(self, text, now):
        if text != self.text:
            self.text, self.version = text, read_version(text, f"{self.name}.")
        new = self.version
        self.caches.serve("keys", [((new.keys, new.signers), new.key_ttl)], now)
        self.caches.serve("data", new.data, now)
        for key in new.keys | new.data_signers():
            self.born.setdefault(key, now)

    def delegate(self, ds, now):
        self.ds = ds
        self.caches.serve("ds", [(keys_of(ds), DS_TTL)], now)

    def validate(self, now):
        """Each signature, by dnspython."""
        zone = dns.zone.from_text(self.text, self.name, relativize=False)
        keys = {zone.origin: zone.find_rdataset(zone.origin, "DNSKEY")}
        for name, signatures in zone.iterate_rdatasets():
            if signatures.covers:
                dns.dnssec.validate(zone.find_rrset(name, signatures.covers), (name, signatures),
                                    keys, now=now)

    def check_first(self, text):
        """TEXT is our first version, and the other signer's last is still served."""
        old, new = self.version, read_version(text, f"{self.name}.")
        assert (old.keys, old.signers, old.key_ttl) == (new.keys, new.signers, new.key_ttl), new
        assert new.data_signers() <= old.data_signers(), (old, new)
        assert new.cds in (old.cds, keys_of(self.ds)), (old, new)
        assert rdatas(text, "NSEC3PARAM") == rdatas(self.text, "NSEC3PARAM")
        assert {ttl for _, ttl in new.data} - {0} == {ttl for _, ttl in old.data} - {0}
        was, now = (int(rdatas(version, "SOA")[0].split()[2]) for version in (self.text, text))
        assert now > was or rdatas(text, "RRSIG") == rdatas(self.text, "RRSIG"), (was, now)

    def check_age(self, start, now):
        """The keys were 30 days old, and live for 90 days as ZSKs, and else for 300."""
        kind, days = self.name.split("-")[0].split(".")[0], (now - start) / DAY
        first = {key for key, born in self.born.items() if born < start - 20 * DAY}
        later = {key for key, born in self.born.items() if born <= start} - first
        keys = self.version.keys
        if days < 58:
            assert keys <= first | later, "a needless key"
        if 40 < days < 58:
            assert later <= keys and len(keys) == 1 + (kind != "csk"), "the rollover has not ended"
            assert keys_of(self.ds) <= keys and (later or kind in ("rest", "rsa"))
        if days > 62 and kind in ("rest", "rsa"):
            assert keys - first, "the ZSK has lost its age"
        if days > 330:
            assert not keys & (first | later), "an old key is still there"


def publish(zones, now):
    Path("parent").write_text("test. 9 SOA . . 1 9 9 9 9\n" + "".join(
        f"{zone.name}. 9 NS ns.\n" + "".join(f"{zone.name}. {DS_TTL} DS {ds}\n" for ds in zone.ds)
        for zone in zones))
    lines = run("zone-publish", "--state", "state", "--out", "out", "--zones", "sources.conf",
                "--parent-ds", "parent", "--json", "--now", now).splitlines()
    return {report["zone"].rstrip("."): report for report in map(json.loads, lines)}


def seconds(text):
    return calendar.timegm(time.strptime(text, "%Y-%m-%dT%H:%M:%SZ"))


def judge(zone, report, start, now, rng):
    text = Path(report["file"]).read_text()
    if now == start:
        zone.check_first(text)
        assert not report["awaiting_parent"] or zone.name.startswith("slow"), report
    zone.serve(text, now)
    zone.caches.check(now, zone.version.cds)
    zone.check_age(start, now)
    if now == start or rng.random() < .02:
        zone.validate(now)
    if report["awaiting_parent"] and report["ds"] and zone.follows is None:
        zone.follows = now + rng.choice([0, 0, 3]) * DAY
    if zone.follows is not None and now >= zone.follows:
        zone.delegate([ds.split(None, 4)[-1] for ds in report["ds"].splitlines()], now)
        zone.caches.check(now, None)
        zone.follows = None


def main(signer, seed, gap=12):
    history, rng = json.loads(Path("history").read_text()), random.Random(seed)
    zones = [Zone(name) for name in history[0]["served"]]
    for step in history:
        for zone in zones:
            zone.serve(step["served"][zone.name], step["time"])
            zone.delegate(step["ds"][zone.name], step["time"])
    now = start = history[-1]["time"] + 600
    run("zone-import", "--from", signer, "--state", "state", "--out", "out", "-f", "sources.conf",
        "--now", now, "conf")
    for zone in zones:  # In an algorithm rollover, a key can be made and not yet served.
        for path in Path("state", zone.name, "keys").glob("*.key"):
            zone.born.setdefault(tuple(map(int, path.stem.split("+")[1:])), start)
    runs = 0
    while now < start + 365 * DAY:
        reports = publish(zones, now)
        for zone in zones:
            try:
                judge(zone, reports[zone.name], start, now, rng)
            except AssertionError as fault:
                sys.exit(f"{zone.name}, day {(now - start) / DAY:.2f}: {fault!r}")
        # At first each step is taken as early as it may be, which tries its wait.
        due = [seconds(r["next_time"]) for r in reports.values() if r["next_time"]]
        due += [zone.follows for zone in zones if zone.follows]
        least = 1800 if now < start + 3 * DAY else int(gap) * DAY // 4
        later = max(now + least, min([now + int(gap) * DAY, *due]))
        assert all(seconds(r["earliest_expiration"]) > later for r in reports.values())
        now, runs = later, runs + 1
    print(f"{len(zones)} zones, {runs} runs, {sum(len(zone.born) for zone in zones)} keys")


if __name__ == "__main__":
    main(*sys.argv[1:])
