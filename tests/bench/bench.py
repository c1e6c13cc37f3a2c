"""usage: bench.py [PART...].  Times our commands and the peers'; zonewright-performance(7).

Without arguments it runs every part but "edits_scale" and "scale", which need 15 GB of disk.
"""
import os
import statistics
import sys
import tempfile
from typing import Callable, Optional

from again import edits, edits_scale, resign
from denials import denials
from cds import cds
from designs import designs
from fixtures import ORIGIN, keys, kzonesign, mkzone
from growth import growth, growth_zones
from measure import CORES, RUNS, Table, median_round, once, race, seconds_of, shell
from mldsa import mldsa
from moving import moving


def sign_against_knot(table: Table, label: str, zone: str, origin: str = ORIGIN,
                      opt_out: bool = False, must: Optional[float] = None) -> None:
    chain = "--nsec3 --opt-out" if opt_out else ""
    ours, knot = race(f"zone-sign -K {keys(origin)} {chain} -f signed {zone}",
                      kzonesign(zone, origin, opt_out))
    table.row(f"zone-sign, {label}", "kzonesign", ours.seconds, knot.seconds, "s", must)
    table.row("  peak memory", "kzonesign", ours.megabytes, knot.megabytes, "MB", must and 5)


def sign(table: Table) -> None:
    sign_against_knot(table, "tld", mkzone("tld", 200000), must=5.2)


def shapes(table: Table) -> None:
    sign_against_knot(table, "tld, NSEC3 opt-out", mkzone("tld", 200000), opt_out=True)
    sign_against_knot(table, "hosts", mkzone("hosts", 100000))
    root = os.environ["ZW_DATA"] + "/real/root-2026010500.zone"
    if os.path.exists(root):
        shell(f"zone-cat --strip '{root}' | grep -Ev '\t(DNSKEY|ZONEMD)\t' >root")
        sign_against_knot(table, "the root zone", "root", ".")


def verify(table: Table) -> None:
    once(f"zone-sign -K {keys()} -f signed {mkzone('tld', 200000)}")
    ours, bind = race("zone-verify signed", f"dnssec-verify -q -o {ORIGIN} signed")
    table.row("zone-verify", "dnssec-verify", ours.seconds, bind.seconds, "s", 8.5)


def sort(table: Table) -> None:
    zone = mkzone("tld", 200000)
    shell(f"sed '8~100s/ns1/ns7/' {zone} >other")
    ours, nsd, diff, deleg = race(
        f"zone-cat --sort {zone}", f"nsd-checkzone {ORIGIN} {zone}",
        f"zone-diff --nsupdate {zone} other", f"deleg-ds-encode --parent {ORIGIN} {zone}")
    table.row("zone-cat --sort", "nsd-checkzone", ours.seconds, nsd.seconds, "s", 5.5)
    table.row("zone-diff", "zone-cat --sort", diff.seconds, ours.seconds, "s", 1 / 3)
    table.row("deleg-ds-encode", "zone-cat --sort", deleg.seconds, ours.seconds, "s", 1 / 2)


def lint(table: Table) -> None:
    """Aliases that lead to aliases and to wildcards take the most look-ups."""
    with open("aliases", "w") as zone:
        print(shell(f"head -n 7 {mkzone('hosts', 20)}"), "*.any A 192.0.2.1", sep="\n", file=zone)
        for n in range(100000):
            target = f"h{n}.any" if n % 4 == 0 else f"a{(n - 1) * 7919 % 100003}"
            print(f"a{n * 7919 % 100003} CNAME {target}", file=zone)
    for file in (mkzone("tld", 20000), mkzone("tld", 200000), mkzone("hosts", 100000), "aliases"):
        ours, cat = race(f"zone-lint {file}", f"zone-cat --sort {file}")
        table.row(f"zone-lint, {file}", "zone-cat --sort", ours.seconds, cat.seconds, "s",
                  1 / 2 if file != "aliases" else None)


def compat(table: Table) -> None:
    """One command line for both, with the verification that they do by default."""
    line = f"dnssec-signzone -q -S -K {keys()} -o {ORIGIN} -f signed {mkzone('tld', 200000)}"
    ours, bind = race(f"{os.environ['ZW_BUILD']}/compat/{line}", line, runs=1)
    table.row("the stand-in, tld, one run", "dnssec-signzone", ours.seconds, bind.seconds, "s", 6)


def openssl_rate(arguments: str, field: int) -> float:
    """A field of the last line of machine-readable results, summed over the cores."""
    lines = shell(f"openssl speed -mr -seconds 3 -multi {CORES} {arguments} 2>/dev/null")
    return sum(float(line.split(" from ")[0].split(":")[field])
               for line in lines.splitlines() if line.startswith("Got: +F"))


def against_openssl(table: Table, job: str, command: str, count: int,
                    rate: Callable[[], float], must: float) -> None:
    rounds = [(once(command).seconds / count, 1 / rate()) for _ in range(RUNS)]
    ours, openssl = sorted(rounds, key=lambda pair: pair[0] / pair[1])[RUNS // 2]
    table.row(job, "openssl speed -multi", ours * 1e6, openssl * 1e6, "us", must)


def crypto(table: Table) -> None:
    # The fields are the rates of signing and of verifying.  Ed25519 needs both.
    for job, algorithm, names, test, fields in (("RSA-2048", 8, 5000, "rsa2048", [-2]),
                                                ("Ed25519", 15, 100000, "ed25519", [-2, -1])):
        command = f"zone-sign -K {keys(ORIGIN, algorithm)} {mkzone('tld', names)}"
        count = int(shell(f"{command} | grep -c '\tRRSIG\t'"))
        against_openssl(table, f"zone-sign, {job} signature", command, count,
                        lambda: 1 / sum(1 / openssl_rate(test, field) for field in fields), 0.85)
    shell("seq -f 'name%g.bench.test' 100000 >names")
    against_openssl(table, "nsec2-hash, SHA-1 round", "nsec2-hash --iterations 200 < names",
                    200 * 100000, lambda: openssl_rate("-bytes 24 sha1", -1) / 24, 0.8)


def small(table: Table) -> None:
    shell(f"head -n 22 {mkzone('hosts', 20)} >small")
    pair = shell(f"ls {keys()}/*.key | sed 's/.key$//' | xargs")
    rounds = [(seconds_of(f"zone-sign small {pair}"),
               seconds_of(f"ldns-signzone -f - small {pair}")) for _ in range(300)]
    ours, ldns = (statistics.median(seconds) * 1e3 for seconds in zip(*rounds))
    table.row("20 records, median of 300", "ldns-signzone", ours, ldns, "ms", 1)


def publish(table: Table) -> None:
    """ZONES in the environment sets their number.  Only the peer has its keys at hand."""
    count = int(os.environ.get("ZONES", 1000))
    records = "".join(f"host{n} A 192.0.2.{n}\n" for n in range(18))
    for folder, number in (("many", count), ("more", 10 * count)):
        os.mkdir(folder)
        for n in range(number):
            with open(f"{folder}/z{n}.test.zone", "w") as zone:
                zone.write(f"$TTL 1h\n@ SOA host0 h 1 2h 15m 2w 5m\n NS host0\n{records}")
    with open("loop", "w") as loop:
        loop.write("""out=$1; shift; for zone; do
            set -- state.0/$zone/keys/*.key
            ldns-signzone -o $zone -f $out/$zone many/$zone.zone ${1%.key} &&
                ldns-verify-zone $out/$zone || exit 255
        done""")
    shell("ls many | sed 's/.zone$//' >zones")
    ours = "zone-publish --state state.{0} --out out.{0} {1}"
    rounds = []
    for n in range(RUNS):
        shell(f"mkdir ldns.{n}; sync")
        signing, _, resting = (once(ours.format(n, "many")) for _ in range(3))
        rounds.append((signing, once(f"xargs -a zones -n 25 -P {CORES} sh loop ldns.{n}"),
                       resting))
    first, ldns, idle = (cost.seconds for cost in median_round(rounds))
    table.row(f"zone-publish, {count} zones", "a loop of ldns", first, ldns, "s", 1.9)
    table.row("  with nothing due", "a loop of ldns", idle, ldns, "s", 10)
    table.row("  peak memory, 10 times as many", f"{count} zones",
              once(ours.format("more", "more")).megabytes, rounds[0][0].megabytes, "MB", 1 / 2)


def cores(table: Table) -> None:
    command = f"zone-sign -K {keys()} -f signed {mkzone('tld', 200000)}"
    every, one = race(command, f"{command} -j 1")
    table.row("zone-sign, tld", "the same with -j 1", every.seconds, one.seconds, "s")


def scale(table: Table) -> None:
    costs = []
    for count in (1000000, 10000000):
        signing = once(f"zone-sign --memory 256M -K {keys()} -f big {mkzone('tld', count)}")
        costs.append((signing, once("zone-verify --memory 256M big")))
        os.remove("big")
    for job, one, ten in zip(("zone-sign", "zone-verify"), *costs):
        table.row(f"{job}, 10 million", "10 times 1 million", ten.seconds, 10 * one.seconds, "s",
                  1 / 1.5)
        table.row("  peak memory", "the limit", ten.megabytes, 400, "MB", 1)


def main() -> None:
    parts = {part.__name__: part for part in
             (sign, shapes, verify, sort, lint, edits, resign, compat, crypto, mldsa,
              small, publish, cds, denials, designs, cores, growth, growth_zones,
              moving, edits_scale, scale)}
    wanted = sys.argv[1:] or [name for name in parts if not name.endswith("scale")]
    if not set(wanted) <= set(parts):
        sys.exit(f"the parts are: {' '.join(parts)}")
    os.environ["PATH"] = f"{os.environ['ZW_BUILD']}/bin:{os.environ['PATH']}:/usr/sbin"
    table = Table()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in wanted:
            parts[name](table)
    sys.exit(1 if table.missed else 0)


main()
