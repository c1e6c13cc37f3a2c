"""The daily run: signing a large zone again, with a name added for every hundred."""
from typing import Optional

from fixtures import ORIGIN, keys, mkzone
from measure import CORES, RUNS, Cost, Table, once, race, shell


def script(name: str, text: str) -> str:
    with open(name, "w") as file:
        file.write(text)
    return f"bash -eo pipefail {name}"


def add_names(zone: str) -> None:
    """Each has a DS, so that it changes an opt-out chain too."""
    shell(f"awk 'NR > 7 && /NS ns1/ && ++n % 100 == 0 {{ name = $1 \"x.{ORIGIN}. 3600 IN \";"
          f" print name \"NS ns.example.\"; print name \"DS 1 13 2 {'0' * 64}\" }}' {zone} >added")


def sign_and_gate(table: Table, label: str, zone: str, options: str = "", common: str = "",
                  runs: int = RUNS, must: Optional[float] = None) -> tuple[Cost, Cost]:
    """Both ways are one pipeline that ends in a synced file."""
    sign = f"zone-sign -K {keys()} {options} {common} {zone}"
    gate = f"zone-verify {common} --pass -f"
    known = "--previous signed --ledger ledger"
    add_names(zone)
    shell(f"rm -f first.ledger first; {sign} | {gate} first --ledger first.ledger")
    rounds = []
    for _ in range(runs):
        shell("cp first signed; cp first.ledger ledger; rm -f afresh; sync")
        rounds.append(race(script("short", f"{sign} added {known} | {gate} signed {known}"),
                           script("long", f"{sign} added | {gate} afresh"), runs=1))
    short, afresh = (min(costs, key=lambda cost: cost.seconds) for costs in zip(*rounds))
    table.row(label, "sign and verify afresh", short.seconds, afresh.seconds, "s", must)
    return short, afresh


def resign(table: Table) -> None:
    """Each signer starts from its own output."""
    zone = mkzone("tld", 200000)
    short, afresh = sign_and_gate(table, "sign and gate, 1 % changed", zone, must=2.5)
    bind = f"dnssec-signzone -q -S -n {CORES} -K {keys()} -o {ORIGIN}"
    shell(f"{bind} -P -f bind {zone} && cat added >>bind")
    table.row("  the same, BIND's one run", "dnssec-signzone", short.seconds,
              once(f"{bind} -f again bind").seconds, "s", 18)
    publish = f"zone-publish --state tld.state --out tld.out {zone}"
    once(publish)
    table.row("zone-publish, nothing due", "sign and verify afresh", race(publish)[0].seconds,
              afresh.seconds, "s", 20)


def resign_shapes(table: Table) -> None:
    zone = mkzone("tld", 200000)
    sign_and_gate(table, "1 % changed, NSEC3 opt-out", zone, "--nsec3 --opt-out")
    sign_and_gate(table, "1 % changed, ZONEMD", zone, "--zonemd")


def resign_scale(table: Table) -> None:
    short, _ = sign_and_gate(table, "1 % changed, 2 million, one run", mkzone("tld", 2000000),
                             common="--memory 256M", runs=1)
    table.row("  peak memory of either", "the limit", short.megabytes, 400, "MB", 1)
