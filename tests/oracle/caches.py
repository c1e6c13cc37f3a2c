"""A model of resolvers' caches that tries every second at which they can fetch.

It keeps the whole history, and knows nothing of the ledger.  Keys are letters.
"""
from dataclasses import dataclass
from itertools import product
from typing import Optional

HORIZON = 20  # seconds, beyond every TTL and delay of a zone


@dataclass(frozen=True)
class Version:
    serial: int
    keys: frozenset  # empty in an unsigned zone
    signers: frozenset  # of the DNSKEY RRset
    key_ttl: int  # also of the CDS, and the SOA's minimum
    data: tuple  # of (signers, TTL), the SOA's first
    cds: Optional[frozenset]  # empty for the delete form

    def dnskey(self):
        ttl = self.key_ttl if self.keys else min(self.key_ttl, self.data[0][1])
        return (self.keys, self.signers), ttl


def resolves(ds, dnskey, data):
    """Without data, the question is for the DNSKEY RRset itself."""
    return not ds or bool(ds & dnskey[1] and (data is None or dnskey[0] & data))


@dataclass
class History:
    propagation: int
    parent_propagation: int
    published: list  # of (time, Version)
    sightings: list  # of (time, keys that have a DS, TTL)

    def spans(self):
        """Each version, and when it has left the last server."""
        ends = [time + self.propagation for time, _ in self.published[1:]] + [float("inf")]
        return [(start, end, v) for (start, v), end in zip(self.published, ends)]

    def cached(self, now, rrsets):
        """What resolvers can have at NOW.  An answer may be under way for a second."""
        return {value for fetched in range(now - HORIZON, now + 1)
                for start, end, v in self.spans() if start <= fetched + 1 and fetched < end
                for value, ttl in rrsets(v) if now <= fetched + ttl}

    def unseen_ds(self, now):
        """A DS for each KSK, and any CDS that can be fetched."""
        signers = self.published[-1][1].signers
        return {frozenset(filter(str.isupper, signers)) or signers} | self.cached(
            now, lambda v: [(v.cds, v.key_ttl)] if v.cds is not None else [])

    def guesses_ds(self, new):
        """Whether NEW keeps some KSKs and drops others, though the parent was never seen."""
        signers = self.published[-1][1].signers
        ksks = frozenset(filter(str.isupper, signers)) or signers
        return not self.sightings and frozenset() < ksks & new.signers < ksks

    def possible_ds(self, now, cautious):
        """Between two looks the parent may follow any CDS, but does not go back."""
        if not self.sightings:
            return self.unseen_ds(now)
        found, highest, left = set(), 0, None
        later = self.sightings[1:] + [(float("inf"), None, 0)]
        for (seen, keys, ttl), (again, next_keys, next_ttl) in zip(self.sightings, later):
            highest = max(highest, ttl if keys else 0)
            if now < again + self.parent_propagation + ttl:
                found.add(keys)
            ttls = [t for k, t in ((keys, ttl), (next_keys, next_ttl)) if k]
            guess = max(ttls + [highest or 86400] * (not keys)) if cautious else min(ttls or [0])
            if now < again + self.parent_propagation + guess:
                found |= {v.cds for start, end, v in self.spans()
                          if v.cds and start <= again and end + cautious > seen
                          and (cautious or start < again and v.cds != left)}
            left = keys if next_keys != keys else left
        return found

    def breaks(self, now, new, cautious):
        """Whether publishing NEW at NOW can fail a resolver that would do well without it.

        Where something is broken already, the cautious count a resolver that gets
        any answer, and the others one that gets all.
        """
        old = self.published[-1][1]
        if new != old and not 0 < (new.serial - old.serial) % 2**32 < 2**31:
            return True
        asked = [old.cds] * (old.cds is not None)
        if self.sightings:
            present = [self.sightings[-1][1]] + asked
        else:
            present = [frozenset(), old.signers] + asked
        some = any if cautious else all
        for then in range(now, now + HORIZON, 1 if cautious else 3):
            # Each is what the resolver gets, and what it would get otherwise.
            dss = [(ds, [ds]) for ds in self.possible_ds(then, cautious)]
            dss += [(new.cds, present)] * (bool(new.cds) and new.cds not in asked)
            dnskeys = [(k, k) for k in self.cached(then, lambda v: [v.dnskey()])]
            dnskeys.append((new.dnskey()[0], old.dnskey()[0]))
            datas = [(d, [d]) for d in [None, *self.cached(then, lambda v: v.data)]]
            datas += [(by, list(dict(old.data))) for by, _ in new.data]
            for (ds, ds_was), (k, k_was), (d, d_was) in product(dss, dnskeys, datas):
                if not resolves(ds, k, d) and some(
                        resolves(a, k_was, b) for a, b in product(ds_was, d_was)):
                    return True
        return False
