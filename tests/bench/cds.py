"""zone-cds on many children, each in the middle of a KSK rollover."""
import importlib.util
import os
import time
from typing import Any

from fixtures import ORIGIN, ROOT
from measure import Table, race

SAMPLE = 20  # dnssec-cds is timed on one child in so many: each is a process of its own


def oracle() -> Any:
    spec = importlib.util.spec_from_file_location("requests", f"{ROOT}/tests/oracle/cds.py")
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def children(count: int, loose: int) -> str:
    """Writes them, the first LOOSE also to files of their own, and returns our command."""
    rrset, inception = oracle().rrset, int(time.time()) - 3600
    os.makedirs("cds", exist_ok=True)
    with open(f"cds/parent-{count}", "w") as parent, open(f"cds/all-{count}", "w") as captures:
        for number in range(count):
            child = f"c{number * 7919 % 1000003}.{ORIGIN}."
            ds = rrset(child, "DS", "A")
            capture = "".join(rrset(child, rrtype, spec, inception) for rrtype, spec in
                              (("DNSKEY", "A B Z/A B"), ("CDS", "B/A"), ("CDNSKEY", "B/A")))
            parent.write(f"{child} 3600 NS ns.example.\n{ds}")
            captures.write(capture)
            if number < loose:
                with open(f"cds/{child}ds", "w") as one, open(f"cds/{child}dig", "w") as other:
                    one.write(ds)
                    other.write(capture)
    return (f"zone-cds -q --parent cds/parent-{count} --state cds/state-{count} -f cds/new "
            f"cds/all-{count}")


def cds(table: Table, count: int = 10000) -> None:
    ours = children(count, count // SAMPLE)
    with open("cds/loop", "w") as loop:
        loop.write('cd cds; for file in *.dig; do child=${file%dig}\n'
                   'dnssec-cds -s now-86400 -f "$file" -d "${child}ds" "$child"; done\n')
    few, bind, many = race(ours, "sh -e cds/loop", children(10 * count, 0))
    table.row(f"zone-cds, {count:,} children", f"dnssec-cds, 1 in {SAMPLE}", few.seconds,
              SAMPLE * bind.seconds, "s", 20)
    table.row(f"zone-cds, {10 * count:,} children", f"10 times {count:,}", many.seconds,
              10 * few.seconds, "s", 1 / 1.5)
