"""Timing commands, and the table of results."""
import os
import re
import resource
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Sequence

CORES = len(os.sched_getaffinity(0))
RUNS = 5


@dataclass
class Cost:
    seconds: float
    megabytes: float


def shell(command: str) -> str:
    return subprocess.run(["bash", "-eo", "pipefail", "-c", command], check=True, text=True,
                          stdout=subprocess.PIPE).stdout.strip()


def seconds_of(command: str, wanted: int = 0) -> float:
    """Runs words without a shell; "<" FILE at the end is the input.  It must exit with WANTED."""
    words, _, source = command.partition(" < ")
    with open(source or os.devnull) as stdin, open("log", "w") as log:
        start = time.perf_counter()
        status = subprocess.call(words.split(), stdin=stdin, stdout=subprocess.DEVNULL, stderr=log)
        seconds = time.perf_counter() - start
    if status != wanted:
        sys.exit(f"{command}: exit status {status}\n{shell('tail log')}")
    return seconds


def cpu_seconds_of(command: str, wanted: int = 0) -> float:
    """The same, but gives user and system time, which other load hardly changes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds_of(command, wanted)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime - before.ru_utime + after.ru_stime - before.ru_stime


def once(command: str) -> Cost:
    """time(1) measures the peak, since a child of ours would count our own memory."""
    # A signer would keep the signatures in the file that it replaces.
    if output := re.search(r"\bzone-sign .*-f (\S+)", command):
        Path(output[1]).unlink(missing_ok=True)
    seconds = seconds_of(f"/usr/bin/time -f %M -o peak {command}")
    return Cost(seconds, int(shell("cat peak")) / 1024)


def median_round(rounds: Sequence[Sequence[Cost]]) -> list[Cost]:
    """The round in which the ratio of the first two is the median."""
    ranked = sorted(rounds, key=lambda costs: costs[0].seconds / costs[1].seconds
                    if len(costs) > 1 else costs[0].seconds)
    return list(ranked[len(ranked) // 2])


def race(*commands: str, runs: int = RUNS) -> list[Cost]:
    """They take turns, to share any noise."""
    return median_round([[once(command) for command in commands] for _ in range(runs)])


class Table:
    def __init__(self) -> None:
        self.missed = 0
        print(f"{CORES} cores; the median of {RUNS} pairs; a ratio above 1 is in our favour")
        print(f"{'job':34}{'against':24}{'ours':>11}{'theirs':>11}{'ratio':>7}{'must':>6}")

    def row(self, job: str, peer: str, ours: float, theirs: float, unit: str,
            must: Optional[float] = None) -> None:
        """The figures are costs, so the lower one is better."""
        line = f"{job:34}{peer:24}{ours:8.3g} {unit:2}{theirs:8.3g} {unit:2}{theirs / ours:7.2f}"
        if must is not None:
            met = theirs / ours >= must
            self.missed += not met
            line += f"{must:6.2f}  {'met' if met else 'MISSED'}"
        print(line, flush=True)
