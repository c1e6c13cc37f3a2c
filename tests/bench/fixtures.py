"""The zones and keys that the parts share, made in the current folder."""
import os
import sys
import tempfile

from measure import CORES, shell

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


def kzonesign(zone: str, origin: str, opt_out: bool) -> str:
    """Sets Knot up with our keys and a thread per core, and returns its command."""
    folder = tempfile.mkdtemp(dir=".")
    nsec3 = "on" if opt_out else "off"
    with open(f"{folder}/conf", "w") as conf:
        conf.write(f"""database:
  storage: "{os.path.abspath(folder)}"
policy:
  - id: manual
    manual: on
    signing-threads: {CORES}
    cds-cdnskey-publish: none
    nsec3: {nsec3}
    nsec3-opt-out: {nsec3}
    nsec3-iterations: 0
    nsec3-salt-length: 0
zone:
  - domain: {origin}
    file: "{os.path.abspath(zone)}"
    dnssec-signing: on
    dnssec-policy: manual
    adjust-threads: {CORES}
""")
    shell(f"for key in {keys(origin)}/*.key; do "
          f"keymgr -c {folder}/conf {origin} import-bind $key; done")
    return f"kzonesign -c {folder}/conf -o {folder} {origin}"
