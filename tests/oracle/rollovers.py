"""Runs zones for years through zone-roll, zone-sign and zone-verify, and judges
what is published by a model of caches that knows nothing of the ledger.

usage: rollovers.py SEED DAYS [KIND...]
"""
import calendar
import collections
import itertools
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from dns import dnssec, rdata

HOUR, DAY, FOREVER = 3600, 86400, float("inf")
START, PROPAGATION, PARENT_PROPAGATION, SAFETY = 1800000000, 300, HOUR, HOUR
ZONE = "z.test."
STEPS = {"retire": "retire", "make": "create", "publish": "publish", "sign with": "activate",
         "publish the CDS of": "sync-publish", "withdraw the CDS of": "sync-delete",
         "stop signing with": "inactive", "remove": "delete", "archive": "archive"}


def split(algorithm, ksk="unlimited", zsk="unlimited"):
    return f"ksk lifetime {ksk} algorithm {algorithm}; zsk lifetime {zsk} algorithm {algorithm};"


def single(algorithm, lifetime="unlimited"):
    return f"csk lifetime {lifetime} algorithm {algorithm};"


# The keys of the policies that a zone goes through, in turn.  None is "insecure".
KINDS = {
    "zsk": [split(13, zsk="30d")],
    "ksk": [split(13, ksk="45d")],
    "csk": [single(13, "40d")],
    "roles": [split(13), single(13)],
    "algorithm": [split(13), split(15), single(13), single(15)],
    "unsigned": [split(13), None, single(15), None],
    "overlap": [split(13, "50d", "30d"), single(13, "35d"), split(15, "40d", "31d"), None,
                single(15), split(13) + single(15), split(13) + split(13, "60d", "33d")],
}


@dataclass(frozen=True)
class Version:
    """Keys are pairs of algorithm and tag."""
    keys: frozenset
    signers: frozenset  # of the DNSKEY RRset
    key_ttl: int
    data: frozenset  # of (signers, TTL)
    cds: object  # None, or a set of keys that is empty for the delete form
    cds_text: tuple

    def data_signers(self):
        return frozenset().union(*(by for by, _ in self.data))


def read_version(text, zone=ZONE):
    keys, cds, signers, ttls = set(), [], collections.defaultdict(set), {}
    records = (line.split(None, 4) for line in text.splitlines() if line[0] not in "$;")
    for owner, ttl, _, kind, value in records:
        fields = value.split()
        if kind == "RRSIG":
            signers[owner, fields[0]].add((int(fields[1]), int(fields[6])))
            continue
        if kind != "NS" or owner == zone:  # A delegation is not signed.
            ttls[owner, kind] = int(ttl)
        if kind == "DNSKEY":
            keys.add((int(fields[2]), dnssec.key_id(rdata.from_text("IN", kind, value))))
        elif kind == "CDS":
            cds.append(value)
    wanted = [value for value in cds if not value.startswith("0 0 0")]
    return Version(
        frozenset(keys), frozenset(signers[zone, "DNSKEY"] & keys),
        ttls.get((zone, "DNSKEY"), 300),
        frozenset((frozenset(signers[rrset]), ttl) for rrset, ttl in ttls.items()
                  if rrset[1] not in ("DNSKEY", "CDS", "CDNSKEY")),
        keys_of(wanted) if cds else None, tuple(wanted))


def keys_of(records):
    return frozenset((int(ds.split()[1]), int(ds.split()[0])) for ds in records)


def algorithms(keys):
    return {algorithm for algorithm, _ in keys}


class Caches:
    """For each RRset that was ever served, when the last cache drops it."""

    def __init__(self):
        self.served = {"keys": [], "data": [], "checked": [], "ds": []}
        self.expiry = {kind: {} for kind in self.served}

    def serve(self, kind, rrsets, now):
        delay = PARENT_PROPAGATION if kind == "ds" else PROPAGATION
        for value, ttl in self.served[kind]:
            self.expiry[kind][value] = max(self.expiry[kind].get(value, 0), now + delay + ttl)
        self.served[kind] = list(rrsets)

    def live(self, kind, now):
        return ({value for value, _ in self.served[kind]}
                | {value for value, end in self.expiry[kind].items() if end > now})

    def last(self, kind, test):
        """When the last RRset that passes TEST is dropped, of those that were replaced."""
        return max((end for value, end in self.expiry[kind].items() if test(value)), default=0)

    def check(self, now, cds):
        """Every algorithm of a DS must work, as the strictest validators ask."""
        possible = self.live("ds", now) | ({cds} if cds else set())
        for ds, (keys, signers), data in itertools.product(
                possible, self.live("keys", now), self.live("data", now)):
            for algorithm in algorithms(ds):
                assert algorithm in algorithms(ds & signers & keys), ("no path", ds, signers)
                assert algorithm in algorithms(data & keys), ("bogus data", keys, data)


class Zone:
    def __init__(self, folder, rng):
        self.folder, self.rng, self.now = Path(folder), rng, START
        self.policy, self.version, self.ds, self.ds_ttl = None, None, (), DAY
        self.key_ttl, self.caches, self.seen = HOUR, Caches(), Caches()
        self.changed = START  # the keys, or the policy
        self.edit(2 * HOUR)
        self.caches.serve("keys", [((frozenset(), frozenset()), 300)], START)
        self.caches.serve("data", [(frozenset(), 2 * HOUR)], START)
        self.set_parent(())

    def run(self, *command, stdin=None):
        done = subprocess.run([*command, "--now", str(self.now)], cwd=self.folder, input=stdin,
                              text=True, capture_output=True)
        assert done.returncode == 0, (command, done.stderr)
        return done.stdout

    def edit(self, ttl):
        (self.folder / "zone").write_text(
            f"$ORIGIN {ZONE}\n@ 3600 SOA ns h 1 2h 1h 1w 300\n@ 600 NS ns.\n"
            f"www {ttl} A 192.0.2.1\n")

    def set_policy(self, keys):
        self.policy = ["--policy", "policy"] if keys else ["--policy-name", "insecure"]
        (self.folder / "policy").write_text(
            f"dnssec-policy p {{ keys {{ {keys} }}; dnskey-ttl {self.key_ttl};"
            f" max-zone-ttl 4d; purge-keys 20d; }};")

    def set_parent(self, records):
        self.ds = records
        lines = ["test. 9 SOA . . 1 9 9 9 9", f"{ZONE} 9 NS ns."]
        lines += [f"{ZONE} {self.ds_ttl} DS {ds}" for ds in records]
        (self.folder / "parent").write_text("\n".join(lines) + "\n")
        self.caches.serve("ds", [(keys_of(records), self.ds_ttl)], self.now)

    def look(self):
        """Two looks do not show which changed first, so the old DS may have had the new TTL."""
        served = self.seen.served
        served["ds"] = [(ds, max(ttl, self.ds_ttl)) for ds, ttl in served["ds"]]
        self.seen.serve("ds", self.caches.served["ds"], self.now)

    def follow(self):
        if self.version.cds is not None:
            self.set_parent(self.version.cds_text)

    def planner(self, command, *options):
        return self.run(command, "-K", "keys", "--ledger", "ledger", "--parent-ds", "parent",
                        *self.policy, *options, ZONE)

    def publish(self):
        previous = ["--previous", "signed"] * (self.version is not None)
        text = self.run("zone-sign", "-K", "keys", *self.policy, *previous, "zone")
        self.run("zone-verify", "--pass", "--ledger", "ledger", "--parent-ds", "parent",
                 "-f", "signed", stdin=text)
        old, self.version = self.version, read_version(text)
        new = self.version
        self.caches.serve("keys", [((new.keys, new.signers), new.key_ttl)], self.now)
        self.caches.serve("data", new.data, self.now)
        # Nobody has checked a signature by a key that is not published, so none relies on it.
        self.caches.serve("checked", [(by & new.keys, ttl) for by, ttl in new.data], self.now)
        self.caches.check(self.now, new.cds)
        return old

    def earliest(self, old):
        """When each step from OLD was safe, by what had been seen of the parent."""
        new, caches, found = self.version, self.caches, []
        for key in new.data_signers() - old.data_signers():
            if key in old.keys:
                found.append(caches.last("keys", lambda k: key not in k[0]))
        for key in (new.keys - old.keys) & old.data_signers():
            found.append(caches.last("data", lambda by: key[0] not in algorithms(by)))
        for key in (new.cds or frozenset()) - (old.cds or frozenset()):
            found.append(max(caches.last("keys", lambda k: key not in k[1]),
                             caches.last("data", lambda by: key[0] not in algorithms(by))))
        for key in old.data_signers() - new.data_signers() - old.keys:
            found.append(caches.last("keys", lambda k: key in k[0]))
        if gone := old.keys - new.keys:
            found.append(max(
                *(known.last("ds", lambda ds: ds & gone) for known in (caches, self.seen)),
                caches.last("checked", lambda by: by & gone and not by & new.keys and new.keys)))
        return found


def steps_in(text):
    pattern = f"^{ZONE}: ({'|'.join(STEPS)}) [KZC]SK ([0-9]+)"
    return [(STEPS[verb], int(tag)) for verb, tag in re.findall(pattern, text, re.M)]


def check_forecast(zone):
    """Acts it out on a copy.  Returns the number of steps."""
    with tempfile.TemporaryDirectory() as folder:
        twin = Zone(folder, zone.rng)
        shutil.copytree(zone.folder, folder, dirs_exist_ok=True)
        for name in "now", "policy", "version", "ds", "ds_ttl":
            setattr(twin, name, getattr(zone, name))
        twin.caches.check = lambda now, cds: None
        report = json.loads(twin.planner("zone-keys", "--json"))
        known = {key["tag"] for key in report["keys"]}
        told = [(calendar.timegm(time.strptime(step["time"], "%Y-%m-%dT%H:%M:%SZ")),
                 step["step"], step["tag"]) for step in report["forecast"]]
        times = {zone.now} | {when for when, _, _ in told}
        happened = []
        for twin.now in sorted(t + d for t in times for d in (-1, 0, PROPAGATION)
                               if t + d >= zone.now):
            for _ in range(2):
                happened += [(twin.now, *step) for step in steps_in(twin.planner("zone-roll"))]
                twin.publish()
                twin.follow()
        assert sorted(s for s in told if s[2] in known) == sorted(
            s for s in happened if s[2] in known), (told, happened)
        for when, step, _ in told:
            assert (when, step) in {s[:2] for s in happened}, (told, happened)
        return len(told)


def disturb(zone, kind):
    """Returns options for zone-roll."""
    rng = zone.rng
    if rng.random() < .05:
        zone.edit(rng.choice([60, HOUR, DAY, 3 * DAY]))
    if rng.random() < .02:
        zone.key_ttl = rng.choice([300, HOUR, 2 * DAY])
    if rng.random() < .02:
        zone.ds_ttl = rng.choice([HOUR, DAY, 2 * DAY])
        zone.set_parent(zone.ds)
    if kind == "overlap" and zone.version.keys and rng.random() < .04:
        return ["--compromised", str(rng.choice(sorted(zone.version.keys))[1])]
    return []


def play(seed, days, kind, rough):
    """A rough life has missed runs, and a parent that may sleep for months."""
    rng, counts = random.Random(f"{seed} {kind} {rough}"), collections.Counter()
    with tempfile.TemporaryDirectory() as folder:
        zone, policies = Zone(folder, rng), itertools.cycle(KINDS[kind])
        keys, next_edit, follows = next(policies), START + 30 * DAY, None
        while zone.now < START + days * DAY:
            # In this order, so that each TTL of a DS is seen: no ledger can know any other.
            if follows is not None and zone.now >= follows:
                zone.follow()
                follows = None
            options = disturb(zone, kind) if zone.version else []
            if zone.now >= next_edit:
                keys = next(policies)
                next_edit = zone.now + rng.randrange(1 if rough else 25, 40) * DAY
            zone.set_policy(keys)
            zone.look()
            steps = steps_in(zone.planner("zone-roll", *options))
            counts.update(step for step, _ in steps)
            if steps:
                assert zone.planner("zone-roll") == "", "a second run did something"
            if not (rough and zone.version and rng.random() < .1):
                old = zone.publish()
                for safe in zone.earliest(old) if old and not rough else []:
                    assert zone.now <= safe + SAFETY + DAY, ("late", steps, zone.now - safe)
                    counts["timed"] += 1
            if follows is None and zone.version.cds not in (None, keys_of(zone.ds)):
                follows = zone.now + rng.choice([0, 0, 3, 8] + [100] * rough) * DAY
            if steps and not rough and rng.random() < .15:
                counts["forecast"] += check_forecast(zone)
            size = (zone.folder / "ledger").stat().st_size
            assert size < 16384, size
            counts["ledger"] = max(counts["ledger"], size)
            zone.now += rng.choice([60, HOUR, DAY, DAY, DAY, 2 * DAY, 9 * DAY]) if rough else DAY
        assert counts["delete"] > 0, ("no rollover ended", counts)
    return counts


def tell(seed, days, kind, rough):
    """Returns whether all went well."""
    life = f"{kind}, {'rough' if rough else 'daily'}"
    try:
        c = play(seed, days, kind, rough)
    except AssertionError as fault:
        print(f"{life}: failed with seed {seed}: {fault}", flush=True)
        return False
    print(f"{life}: {c['delete']} keys replaced, {c['timed']} steps timed,"
          f" {c['forecast']} forecast, ledger up to {c['ledger']} bytes", flush=True)
    return True


def main():
    seed, days, kinds = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:] or KINDS
    # A rough life has fewer runs and slower rollovers, so it needs longer to show any.
    lives = [(seed, max(days, 180 * rough), kind, rough) for kind in kinds
             for rough in (False, True) if rough or kind != "overlap"]
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        return not all([*pool.map(tell, *zip(*lives))])


if __name__ == "__main__":
    sys.exit(main())
