"""ML-DSA-44 on one core, beside "openssl speed" of the same library."""
import os
import subprocess

from fixtures import ORIGIN, ROOT, keys, mkzone
from measure import RUNS, Table, once, shell


def openssl_seconds() -> list[float]:
    """For one signature, and for one verification."""
    prefix = os.environ.get("OPENSSL_PREFIX")
    command = f"'{prefix}/bin/openssl'" if prefix else "openssl"
    row = shell(f"{command} speed -elapsed -seconds 2 ML-DSA-44 2>log | tail -n 1")
    return [1 / float(rate) for rate in row.split()[-2:]]


def mldsa(table: Table, names: int = 3000) -> None:
    if shell(f"zone-keygen -K probe -a MLDSA44 {ORIGIN} 2>log || true") == "":
        if "/pq/" in os.environ["ZW_BUILD"]:
            raise SystemExit(shell("cat log"))
        # This OpenSSL is too old.  That goal builds against a newer one, and comes back here.
        table.missed += subprocess.call(["env", "-u", "MAKEFLAGS", "-u", "MAKELEVEL", "make", "-s",
                                         "-C", ROOT, f"BUILD={os.environ['ZW_BUILD']}",
                                         "bench-pq"]) != 0
        return
    jobs = (f"zone-sign -j 1 -K {keys(algorithm=18)} -f signed {mkzone('hosts', names)}",
            "zone-verify -j 1 signed")
    rounds = [[*(once(job).seconds for job in jobs), *openssl_seconds()] for _ in range(RUNS)]
    sign, verify, signature, verification = (min(column) for column in zip(*rounds))
    count = int(shell(r"grep -cP '\tRRSIG\t' signed"))
    # The signer verifies each ML-DSA signature that it makes.
    for job, ours, theirs in (("zone-sign", sign, signature + verification),
                              ("zone-verify", verify, verification)):
        table.row(f"{job}, ML-DSA-44, each", "openssl speed", 1e3 * ours / count, 1e3 * theirs,
                  "ms", 0.85 if job == "zone-sign" else None)
