"""usage: damage.py SIGNED DIR.  Writes copies of a signed zone with one damage each.

Every record is dropped, changed, and joined by another, in turn.  A copy's name says whether
DNSSEC covers the damage: without a ZONEMD, it does not cover a cut's NS records or glue.
"""
import random
import sys

# Lengths, and the bits that would make RDATA malformed, must stay as they are.
CHANGEABLE = {"NS": [1], "CNAME": [1], "MX": [0, 1, 3], "SRV": [0, 5, 7], "TXT": [1, -1],
              "SOA": [1, -17, -1], "DS": [0, 2, -1], "NSEC": [1], "NSEC3PARAM": [3],
              "NSEC3": [3, 7], "ZONEMD": [3, -1], "DNSKEY": [5, -1], "CDS": [0, -1],
              "CDNSKEY": [5, -1], "A": [0, 3], "AAAA": [0, 15],
              "RRSIG": [1, 2, 3, 7, 11, 15, 17, 19, -1]}


def changed(record: list[str], rng: random.Random) -> list[str]:
    octets = bytearray.fromhex(record[4].split()[2])
    octets[rng.choice(CHANGEABLE[record[3]])] ^= 1 << rng.randrange(3)
    return record[:4] + [f"\\# {len(octets)} {octets.hex()}"]


def main() -> None:
    rng = random.Random(1)
    with open(sys.argv[1]) as file:
        zone = [line.rstrip("\n").split("\t") for line in file]
    digested = any(record[3] == "ZONEMD" for record in zone)
    cuts = [r[0] for r in zone if r[3] == "NS" and r[0] != zone[0][0]]
    copies = {}
    for i, record in enumerate(zone):
        owner = record[0]
        below = any(owner.endswith("." + cut) for cut in cuts)
        covered = digested or not (below or (owner in cuts and record[3] == "NS"))
        rest = zone[:i] + zone[i + 1:]
        label = f"{i}-{record[3]}"
        copies[f"{label}-changed"] = covered, rest + [changed(record, rng)]
        copies[f"{label}-ttl"] = covered and record[3] != "RRSIG", \
            rest + [[owner, "7"] + record[2:]]
        if covered:
            copies[f"{label}-dropped"] = True, rest
        if record[3] != "RRSIG":
            copies[f"{label}-joined"] = covered, zone + [changed(record, rng)]
            copies[f"{label}-type"] = digested or not (below or owner in cuts), \
                zone + [[owner, "7", "IN", "HINFO", "new type"]]
            copies[f"{label}-name"] = digested or not (below or owner in cuts), \
                zone + [["new." + owner, "7", "IN", "TXT", "name"]]
        if record[3] == "RRSIG" and digested:
            del copies[f"{label}-ttl"]
    for label, (covered, records) in copies.items():
        with open(f"{sys.argv[2]}/{'covered' if covered else 'open'}-{label}", "w") as file:
            file.writelines("\t".join(record) + "\n" for record in records)


main()
