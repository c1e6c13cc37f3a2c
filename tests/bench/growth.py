"""Inputs that tempt code to be quadratic, each at two sizes."""
import os
from contextlib import chdir
from pathlib import Path
from typing import Callable

from fixtures import keys, mkzone
from measure import RUNS, Table, cpu_seconds_of, race, shell

SOURCE = "$TTL 1h\n@ SOA ns h 1 2h 15m 2w 5m\n NS ns\nns A 192.0.2.1\nwww A 192.0.2.2\n"


def growth(table: Table) -> None:
    """Signs and verifies shapes that tempt code to be quadratic, at two sizes."""
    suffix = ".".join(["x" * 50] * 4)
    unknown = [code for code in range(61000, 300, -1) if code not in (32768, 32769)]
    awkward: dict[str, Callable[[int], str]] = {
        "one RRset": lambda n: f"big TXT {n * 7919 % 65521}",
        "types at one name": lambda n: f"many TYPE{unknown[n]} \\# 0",
        "long names": lambda n: f"n{n * 7919 % 65521}.{suffix} A 192.0.2.1",
        "sorted names": lambda n: f"n{n:05} A 192.0.2.1",
        "reversed names": lambda n: f"n{60000 - n:05} A 192.0.2.1",
    }
    head = shell(f"head -n 7 {mkzone('hosts', 20)}")
    for label, record in awkward.items():
        costs = []
        for count in (6000, 60000):
            with open("shape", "w") as zone:
                print(head, *map(record, range(count)), sep="\n", file=zone)
            costs.append(sum(cost.seconds for cost in race(
                f"zone-sign -K {keys()} -f signed shape", "zone-verify signed")))
        table.row(f"60,000, {label}", "10 times 6,000", costs[1], 10 * costs[0], "s", 1 / 2)


def costs_of_zones(count: int) -> dict[str, float]:
    """The CPU time of each job on that many zones, in the working directory."""
    def best(command: str, status: int = 0) -> float:
        return min(cpu_seconds_of(command, status) for _ in range(RUNS))

    sources = {f"z{n}.test": Path(f"zones/z{n}.test.zone") for n in range(count)}
    os.mkdir("zones")
    with open("named.conf", "w") as conf:
        for n, (zone, source) in enumerate(sources.items()):
            source.write_text(SOURCE)
            print(f'zone {zone} {{ type primary; file "{source}"; dnssec-policy p{n // 10}; }};',
                  f"dnssec-policy p{n // 10} {{ }};" * (n % 10 == 0), file=conf)
    publish = "zone-publish --state state --out out --now 2030-01-01"
    listed = f"{publish} --zones named.conf --list nsd=list --catalog catalog.test"
    costs = {"--zones, one first run": cpu_seconds_of(listed), "--zones, nothing due": best(listed),
             "--policy named.conf": best(f"{publish} --policy named.conf zones")}
    shell("mkdir shared; find state -name 'K*' -exec ln -t shared {} +")
    costs["zone-keys -K"] = best("zone-keys --now 2030-01-01 -K shared")
    for source in sources.values():
        source.write_text("")
    costs["all sources bad"] = best(f"{publish} zones", 1)
    return costs


def growth_zones(table: Table) -> None:
    """By CPU time, as the rest is the disk's.  ZONES in the environment sets the smaller number."""
    count = int(os.environ.get("ZONES", 1000))
    costs = []
    for number in (count, 10 * count):
        os.mkdir(f"zones.{number}")
        with chdir(f"zones.{number}"):
            costs.append(costs_of_zones(number))
    few, many = costs
    for job in few:
        table.row(f"{10 * count:,}, {job}", f"10 times {count:,}, CPU", many[job], 10 * few[job],
                  "s", 1 / 1.5)
