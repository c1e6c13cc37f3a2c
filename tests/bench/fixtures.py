"""The zones and keys that the parts share, made in the current folder."""
import os
import sys

from measure import shell

ROOT = os.path.abspath(os.path.dirname(__file__) + "/../..")
ORIGIN = "bench.test"


def mkzone(shape: str, count: int) -> str:
    file = f"{shape}-{count}"
    if not os.path.exists(file):
        shell(f"'{sys.executable}' '{ROOT}/tests/bench/mkzone' {shape} {count} >{file}")
    return file


def keys(origin: str = ORIGIN, algorithm: int = 13) -> str:
    folder = f"keys-{origin}-{algorithm}"
    if not os.path.exists(folder):
        for role in ("--ksk", ""):
            shell(f"zone-keygen -K {folder} -a {algorithm} --now -1d {role} {origin}")
    return folder
