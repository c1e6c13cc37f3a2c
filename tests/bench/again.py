"""The daily run: signing a large zone again, after an edit."""
from typing import Optional

from fixtures import ORIGIN, keys, kzonesign, mkzone
from measure import CORES, RUNS, Cost, Table, median_round, once, race, shell

SOURCE = f"{ORIGIN}.zone"
PUBLISH = f"zone-publish --state tld.state --out tld.out {SOURCE}"


def script(name: str, text: str) -> str:
    with open(name, "w") as file:
        file.write(text)
    return f"bash -eo pipefail {name}"


def add_names(zone: str) -> None:
    """One for every hundred.  Each has a DS, so that it changes an opt-out chain too."""
    shell(f"awk 'NR > 7 && /NS ns1/ && ++n % 100 == 0 {{ name = $1 \"x.{ORIGIN}. 3600 IN \";"
          f" print name \"NS ns.example.\"; print name \"DS 1 13 2 {'0' * 64}\" }}' {zone} >added;"
          " sed -n 2001,2002p added >one")


def first_and_next(zone: str, edit: str, options: str = "") -> tuple[Cost, Cost]:
    """The run after the edit, and the first run."""
    shell(f"rm -rf tld.state tld.out; cp {zone} {SOURCE}; sync")
    first = once(f"{PUBLISH} {options}")
    shell(f"cat {edit} >>{SOURCE}; sync")
    return once(f"{PUBLISH} {options}"), first


def against_first(table: Table, label: str, zone: str, edit: str, options: str = "",
                  must: Optional[float] = None, runs: int = RUNS) -> Cost:
    again, first = median_round([first_and_next(zone, edit, options) for _ in range(runs)])
    table.row(label, "its first run", again.seconds, first.seconds, "s", must)
    return again


def against_knot(table: Table, zone: str) -> None:
    """Knot starts from its own signed zone, and keeps its signatures too."""
    shell(f"cp {zone} knot.zone")
    knot = kzonesign("knot.zone", ORIGIN, False)
    once(knot)
    shell(f"cat {knot.split()[4]}/knot.zone one >knot.next; mv knot.next knot.zone")
    ours, theirs = median_round([(first_and_next(zone, "one")[0], once(knot))
                                 for _ in range(RUNS)])
    table.row("zone-publish, one name added", "kzonesign", ours.seconds, theirs.seconds, "s", 8)


def edits(table: Table) -> None:
    zone = mkzone("tld", 200000)
    add_names(zone)
    shell("echo 'dnssec-policy p { nsec3param optout yes; zonemd sha384; };' >policy")
    again = against_first(table, "zone-publish, one name added", zone, "one", must=3.8)
    table.row("  with nothing due", "one name added", race(PUBLISH)[0].seconds, again.seconds,
              "s", 4)
    against_first(table, "  1 % added", zone, "added", must=3.2)
    against_first(table, "  one name, opt-out and ZONEMD", zone, "one", "--policy policy", 2.3)
    against_knot(table, zone)


def edits_scale(table: Table) -> None:
    zone = mkzone("tld", 2000000)
    add_names(zone)
    again = against_first(table, "one name added to 2 million", zone, "one", "--memory 256M",
                          runs=1)
    table.row("  peak memory", "the limit", again.megabytes, 400, "MB", 1)


def resign(table: Table) -> None:
    """The single commands.  Both ways are one pipeline that ends in a synced file."""
    zone = mkzone("tld", 200000)
    sign = f"zone-sign -K {keys()} {zone}"
    gate = "zone-verify --pass -f"
    known = "--previous signed --ledger ledger"
    add_names(zone)
    shell(f"rm -f first.ledger first; {sign} | {gate} first --ledger first.ledger")
    rounds = []
    for _ in range(RUNS):
        shell("cp first signed; cp first.ledger ledger; rm -f afresh; sync")
        rounds.append(race(script("short", f"{sign} added {known} | {gate} signed {known}"),
                           script("long", f"{sign} added | {gate} afresh"), runs=1))
    short, afresh = (cost.seconds for cost in median_round(rounds))
    table.row("sign and gate, 1 % added", "sign and verify afresh", short, afresh, "s", 2.5)
    bind = f"dnssec-signzone -q -S -n {CORES} -K {keys()} -o {ORIGIN}"
    shell(f"{bind} -P -f bind {zone} && cat added >>bind")
    table.row("  the same, BIND's one run", "dnssec-signzone", short,
              once(f"{bind} -f again bind").seconds, "s", 18)
