"""zone-import on many small zones, once each.  They share keys, to be quick to make."""
import os
import shutil
import sqlite3
import subprocess
import time
from pathlib import Path

from fixtures import ROOT
from measure import Table, seconds_of, shell

SOURCE = "@ 3600 SOA ns.example. h 1 2h 1h 1w 1h\n@ 3600 NS ns.example.\n"
SAMPLES = Path(ROOT, "testdata/import")


def sign(names: list[str]) -> None:
    """Each zone gets a KSK and a ZSK in made/NAME/keys, and a file in signed/."""
    shell("zone-keygen -K first --ksk first; zone-keygen -K first first")
    for name in names:
        os.makedirs(f"made/{name}/keys")
        Path(f"{name}.zone").write_text(SOURCE)
        for path in Path("first").glob("K*"):
            copy = Path(f"made/{name}/keys", path.name.replace("first", name))
            copy.write_text(path.read_text().replace("first. ", f"{name}. "))
            copy.chmod(0o600)
    shell("zone-publish -q --state made --out signed .")


def bind(names: list[str]) -> None:
    sign(names)
    for name in names:
        os.rename(f"signed/{name}.signed", f"{name}.zone.signed")
        for path in Path(f"made/{name}/keys").glob("K*"):
            path.rename(path.name)
    Path("conf").write_text(
        "dnssec-policy p { keys { ksk lifetime 0 algorithm 13; zsk lifetime 0 algorithm 13; }; };\n"
        + "".join(f'zone {name} {{ type primary; file "{name}.zone"; dnssec-policy p; }};\n'
                  for name in names))


def opendnssec(names: list[str]) -> None:
    os.environ["SOFTHSM2_CONF"] = os.path.abspath(".softhsm2.conf")
    shell("mkdir tokens; echo directories.tokendir = $PWD/tokens >$SOFTHSM2_CONF\n"
          "softhsm2-util --init-token --free --label 'the token' --pin 's3&cret' --so-pin 1234")
    sign(names)
    shutil.copy(SAMPLES / "conf.xml", "conf")
    shutil.copy(SAMPLES / "kasp.xml", ".")
    Path("zones.xml").write_text("<ZoneList>" + "".join(
        f'<Zone name="{name}"><Policy>split</Policy><Adapters><Input><File>{name}.zone</File>'
        f"</Input><Output><File>signed/{name}.signed</File></Output></Adapters></Zone>"
        for name in names) + "</ZoneList>")
    with sqlite3.connect("kasp.db") as db:
        db.executescript((SAMPLES / "kasp.sql").read_text())
        db.executemany("INSERT INTO zone (name) VALUES (?)", [(name,) for name in names])
        for role, flags in (1, 257), (2, 256):
            shell(f"key=$(grep -l 'DNSKEY.{flags}' first/*.key)\n"
                  "softhsm2-util --import $(zone-keygen --export-pem $key) --token 'the token' "
                  f"--pin 's3&cret' --label key --id 0{role}")
            db.execute(f"INSERT INTO hsmKey VALUES ({role}, '0{role}', 'SoftHSM')")
        db.execute("INSERT INTO keyData SELECT NULL, z.id, h.id, 13, 0, h.id, 1, 3"
                   " FROM zone z, hsmKey h")
        db.execute("INSERT INTO keyState SELECT id, column1, 2, 0"
                   " FROM keyData, (VALUES (0), (1), (2), (3))")


def knot(names: list[str]) -> None:
    here = os.getcwd()
    for name in names:
        Path(f"{name}.zone").write_text(SOURCE)
    Path("conf").write_text(
        f"server:\n rundir: {here}\ndatabase:\n storage: {here}\npolicy:\n - id: p\n"
        f"   ksk-shared: on\n   single-type-signing: on\ntemplate:\n - id: default\n"
        f"   storage: {here}\n   dnssec-signing: on\n   dnssec-policy: p\nzone:\n"
        + "".join(f" - domain: {name}\n" for name in names))
    with subprocess.Popen(["knotd", "-c", "conf"], stdout=subprocess.DEVNULL) as server:
        for name in names:
            while server.poll() is None and os.path.getsize(f"{name}.zone") == len(SOURCE):
                time.sleep(0.1)
        server.terminate()


def moving(table: Table, count: int = 1000) -> None:
    top = os.getcwd()
    for signer in opendnssec, bind, knot:
        seconds = []
        for zones in count, 10 * count:
            # Nothing is removed meanwhile, since ext4 is slow to reuse the inodes.
            os.mkdir(folder := f"{signer.__name__}-{zones}")
            os.chdir(folder)
            signer([f"z{number * 7919 % 1000003}.test" for number in range(zones)])
            os.sync()
            seconds.append(seconds_of(f"zone-import -q --from {signer.__name__} --state state "
                                      "--out out -f sources.conf conf"))
            assert len(os.listdir("out")) >= zones
            os.chdir(top)
        table.row(f"zone-import, {10 * count:,}, {signer.__name__}", f"10 times {count:,}",
                  seconds[1], 10 * seconds[0], "s", 1 / 1.5)
