"""NSEC2 hashes and chains, and plain look-ups, without the library.

usage: denial.py hash SALT ITERATIONS <NAMES
       denial.py chain SALT ITERATIONS ORIGIN ZONEFILE
       denial.py random SEED ZONES QUESTIONS
"""

import hashlib
import random
import subprocess
import sys

import dns.name
import dns.rdatatype
import dns.zone

Name = tuple[bytes, ...]  # in lower case, without the root
Zone = dict[Name, set[int]]

A, NS, CNAME, TXT, DNAME, DS, RRSIG, NSEC2, EXIST = 1, 2, 5, 16, 39, 43, 46, 65346, 65347
PLAIN = b"abcdefghijklmnopqrstuvwxyz0123456789-_*"
RDATA = {A: "192.0.2.1", TXT: "text", CNAME: "target.", DNAME: "target.", NS: "ns.",
         DS: "1 13 2 " + "00" * 32}
CHAINS = ["--nsec", "--nsec3", "--nsec3 --opt-out", "--nsec2 --salt 0badcafe --iterations 3"]


def labels(name: dns.name.Name) -> Name:
    return tuple(label.lower() for label in name.labels[:-1])


def text(name: Name) -> str:
    return "".join("".join(chr(c) if c in PLAIN else f"\\{c:03}" for c in label) + "."
                   for label in name) or "."


def hashed(name: Name, salt: bytes, iterations: int) -> bytes:
    value = text(name).encode()
    for _ in range(iterations):
        value = hashlib.sha1(value + salt).digest()
    return value


def ancestors(name: Name, apex: Name) -> list[Name]:
    """From the apex down to the name."""
    return [name[n:] for n in range(len(name) - len(apex), -1, -1)]


def bitmap(types: set[int]) -> bytes:
    wire = b""
    for window in sorted({code >> 8 for code in types}):
        bits = sum(1 << 255 - code % 256 for code in types if code >> 8 == window)
        octets = bits.to_bytes(32, "big").rstrip(b"\0")
        wire += bytes([window, len(octets)]) + octets
    return wire


def print_chain(salt: bytes, iterations: int, origin: str, path: str) -> None:
    """Prints the owner, type and RDATA of each record, in the form of RFC 3597."""
    parsed = dns.zone.from_file(path, origin, relativize=False)
    zone = {labels(name): {int(s.rdtype) for s in node} for name, node in parsed.items()}
    apex = labels(dns.name.from_text(origin))
    cuts = {name for name in zone if NS in zone[name] and name != apex}
    linked: Zone = {}
    for name, types in zone.items():
        above = ancestors(name, apex)[:-1]
        if not any(up in cuts or DNAME in zone.get(up, ()) for up in above):
            linked[name] = types & {NS, DS} if name in cuts else types
            linked.update({up: {EXIST} for up in above if up not in zone})
    links = sorted((hashed(name, salt, iterations), name) for name in linked)
    for (own, name), (following, _) in zip(links, links[1:] + links[:1]):
        wire = (b"\1" + iterations.to_bytes(3, "big") + salt + following
                + bitmap(linked[name] | {RRSIG, NSEC2}))
        print(text((own.hex().encode(), *apex)), f"TYPE{NSEC2} \\#", len(wire), wire.hex())
        if EXIST in linked[name]:
            print(text(name), f"TYPE{EXIST} \\# 0")


def look_up(zone: Zone, apex: Name, name: Name, code: int) -> str:
    def exists(some: Name) -> bool:
        return any(some in ancestors(owner, apex) for owner in zone)

    for here in ancestors(name, apex):
        types = zone.get(here, set())
        if not exists(here):
            wildcard = (b"*", *here[1:])
            if not exists(wildcard):
                return "NXDOMAIN"
            return "WILDCARD" if zone.get(wildcard, set()) & {code, CNAME} else "NODATA"
        if NS in types and here != apex and (here != name or code != DS):
            return "REFERRAL"
        if DNAME in types and here != name:
            return "ANSWER"
    return "ANSWER" if types & {code, CNAME} else "NODATA"


def may_opt_out(zone: Zone, name: Name, apex: Name) -> bool:
    """Whether nothing signed is at or below the name, nor a DS or a DNAME above it."""
    return not any(name in ancestors(owner, apex) and types != {NS}
                   and not any(NS in zone.get(up, ()) for up in ancestors(owner, apex)[1:-1])
                   for owner, types in zone.items())


def run(command: str, given: str = "") -> str:
    done = subprocess.run(command.split(), input=given, text=True, capture_output=True)
    assert done.returncode in (0, 1, 3), (command, done.stderr)
    return done.stdout


def random_name(rng: random.Random, apex: Name, depth: int) -> Name:
    return (*rng.choices([b"a", b"b", b"*", b"\0.x"], [3, 3, 2, 1], k=rng.randint(1, depth)), *apex)


def random_zone(rng: random.Random, apex: Name) -> Zone:
    zone = {apex: {NS}}
    for _ in range(12):
        name = random_name(rng, apex, 3)
        kinds = [{A}, {A}, {A, TXT}, {TXT}, {CNAME}]
        zone[name] = rng.choice(kinds if name[0] == b"*" else [*kinds, {DNAME}, {NS}, {NS, DS}])
    return zone


def check_question(rng: random.Random, zone: Zone, apex: Name, chain: str, signed: str) -> str:
    name, code = random_name(rng, apex, 4), rng.choice([A, A, TXT, DS, NS, CNAME])
    if rng.random() < 0.3:
        name = rng.choice([owner for owner in zone if owner != apex])
    question = f"{rng.choice([str.lower, str.upper])(text(name))} TYPE{code}"
    truth = look_up(zone, apex, name, code)
    allowed = {truth}
    if "opt-out" in chain and may_opt_out(zone, name, apex):
        allowed.add("INSECURE")
    check = f"zone-prove --check --anchor anchor {question}"
    verdict = run(check, run(f"zone-prove {question}", signed)).strip()
    assert verdict in allowed, (zone, chain, question, verdict, truth)

    # Leave out some sets, or just the one that would be the answer.
    def key(line: str) -> tuple[str, str]:
        owner, _, _, kind, *rdata = line.split()
        return owner, rdata[0] if kind == "RRSIG" else kind

    lines = [line for line in signed.splitlines() if not line.startswith(";")]
    share = rng.choice([0.6, 1])
    kept = {k for k in sorted(set(map(key, lines)))
            if k[1] == "DNSKEY" or rng.random() < share
            and (labels(dns.name.from_text(k[0])) != name or k[1] == "NSEC")}
    subset = "".join(line + "\n" for line in lines if key(line) in kept)
    assert run(check, subset).strip() in allowed | {"BOGUS"}, (question, truth, subset)
    return verdict


def check_random(seed: int, zones: int, questions: int) -> None:
    """Prints the verdicts that came up.  It needs keys for example. in keys/."""
    rng, apex, seen = random.Random(seed), (b"example",), set()
    for _ in range(zones):
        zone = random_zone(rng, apex)
        source = "example. 60 SOA ns. mail. 1 2 3 4 5\n" + "".join(
            f"{text(name)} 60 {dns.rdatatype.to_text(code)} {RDATA[code]}\n"
            for name, types in zone.items() for code in sorted(types))
        for chain in CHAINS:
            signed = run(f"zone-sign -K keys {chain}", source)
            assert run("zone-verify --pass", signed) == signed, (chain, source)
            seen |= {check_question(rng, zone, apex, chain, signed) for _ in range(questions)}
    print(*sorted(seen))


def main(mode: str, first: str, second: str, *rest: str) -> None:
    if mode == "hash":
        for line in sys.stdin:
            name = labels(dns.name.from_text(line.strip()))
            print(hashed(name, bytes.fromhex(first), int(second)).hex())
    elif mode == "chain":
        print_chain(bytes.fromhex(first), int(second), *rest)
    else:
        check_random(int(first), int(second), int(*rest))


if __name__ == "__main__":
    main(*sys.argv[1:])
