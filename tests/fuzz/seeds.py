"""Make each fuzz target's first inputs, and a dictionary, from the test data.

usage: seeds.py TESTDATA OUTPUT
"""
import hashlib
import re
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

import dns.message
import dns.name
import dns.rdatatype
import dns.update

NOW = ["--now", "2027-01-01"]
TIMES = ["now", "now+2w", "-1h", "+1w2d3h4m5s", "86400", "1798761600", "20270201", "2028-02-29",
         "20270201120000", "2027-02-01T12:00:00Z", "2027-02-01T12:00:00+00:00", "99991231235959"]
WORDS = ["$ORIGIN ", "$TTL ", "$GENERATE 1-3 ", "${0,2,x}", "\\# ", "TYPE", "CLASS", "key65344=",
         "mandatory=", "alpn=", "ipv6hint=", "; zonewright: begin\n", "; zonewright: end\n",
         "4294967295", "65535", "\r\n", "Inactive: ", "SyncPublish: ",
         "<PublicKey>AA==</PublicKey><Flags>257</Flags>", " initial-ds ", "; zone-lint: allow "]


def run(*command: object) -> bytes:
    return subprocess.run([str(word) for word in command], check=True,
                          stdout=subprocess.PIPE).stdout


def key_pairs(folder: Path) -> Iterator[bytes]:
    for public in sorted(folder.rglob("K*.key")):
        private = public.with_suffix(".private")
        yield public.read_bytes()
        if private.exists():
            yield public.read_bytes() + b"\f" + private.read_bytes()


def make_signed(testdata: Path, keys: Path) -> list[bytes]:
    for algorithm in ("8", "14", "15", "16"):
        run("zone-keygen", *NOW, "-K", keys / "other", "-a", algorithm, "example.test")
    run("zone-keygen", *NOW, "-K", keys, "--seed", "fuzz", "--ksk", "example.test")
    return [run("zone-sign", *NOW, "-K", keys, "--cds", "--zonemd", chain,
                testdata / "example.zone") for chain in ("--nsec", "--nsec3", "--nsec2")]


def records(zone: bytes, *options: str) -> list[list[bytes]]:
    """The five columns of each record, or nothing for a zone that is meant to be bad."""
    done = subprocess.run(["zone-cat", "--no-include", "-o", "example.test", *options],
                          input=zone, capture_output=True)
    if done.returncode not in (0, 2):
        sys.exit(done.stderr.decode(errors="replace"))
    return [line.split(b"\t") for line in done.stdout.splitlines() if b"\t" in line]


def typed_rdata(row: list[bytes]) -> bytes:
    """A type code and RDATA, from a record in the form of RFC 3597."""
    drafts = {"TALINK": 58, "DELEG": 65280, "OSIG": 65344, "DSSO": 65345, "NSEC2": 65346,
              "EXIST": 65347}
    name = row[3].decode()
    try:
        code = drafts.get(name) or dns.rdatatype.from_text(name)
    except dns.rdatatype.UnknownRdatatype:
        code = 0  # The fuzzer finds the code by itself.
    return struct.pack("!H", code) + bytes.fromhex("".join(row[4].decode().split()[2:]))


def messages(rdatas: set[bytes]) -> Iterator[bytes]:
    query = dns.message.make_query("www.example.test", "A", want_dnssec=True, id=1)
    update = dns.update.UpdateMessage("example.test", id=2)
    update.present("www", "A")
    update.replace("mail", 60, "MX", "10 www")
    yield query.to_wire()
    yield update.to_wire()
    head = struct.pack("!6H", 3, 0x8400, 1, 0, 0, 1) + dns.name.from_text("example.test").to_wire()
    for rdata in rdatas:
        yield (head + struct.pack("!HHH", 255, 1, 0xc00c) + rdata[:2]
               + struct.pack("!HIH", 1, 60, len(rdata) - 2) + rdata[2:])


def queries() -> Iterator[bytes]:
    for zone in "", "test.", "example.test.":
        for labels in "", "ns.", "x.w.", "x.d.", "x.c.", "l.", "a.", "none.":
            for rtype in "A", "DS", "ANY":
                yield dns.message.make_query(labels + zone or ".", rtype, want_dnssec=True,
                                             id=1).to_wire()


def responses(testdata: Path) -> Iterator[bytes]:
    for form in "--tcp", "--print":
        for labels in "www.", "alias.", "x.moved.", "x.wild.", "x.secure.", "none.":
            for zone in "denial.zone", "1.0.0/child.signed":
                name = labels + ("child." if "child" in zone else "") + "example.test"
                yield subprocess.run(["zone-answer", "-q", form, "--query", f"{name} A",
                                      testdata / zone], stdout=subprocess.PIPE, check=True).stdout


def ledgers(testdata: Path) -> Iterator[bytes]:
    """Without their last lines, which the target adds."""
    outage = testdata / "outages" / "24-cds-before-key-is-known.previous.zone"
    with tempfile.TemporaryDirectory() as folder:
        ledger = Path(folder) / "ledger"
        for options in [], ["--parent-ds", testdata / "outages" / "test.anchor", "--peer", outage]:
            subprocess.run(["zone-verify", "-q", "--now", "20260302", "--ledger", ledger, "--pass",
                            *options, outage], stdout=subprocess.DEVNULL, check=True)
            yield b"".join(ledger.read_bytes().splitlines(keepends=True)[:-1])


def ceremonies(testdata: Path) -> Iterator[bytes]:
    """A request and its response, without the digests that would end every mutation."""
    with tempfile.TemporaryDirectory() as folder:
        text = (b"dnssec-policy p { keys { ksk lifetime unlimited algorithm 13;"
                b" zsk lifetime 30d algorithm 13; }; };")
        for action in (["request", "-K", folder, "--policy", "-", "--until", "+40d",
                        "example.test"],
                       ["sign", "-K", str(testdata / "1.0.0/keys"), "--layout", "knot", "-"]):
            text = subprocess.run(["zone-ksr", "-q", "--now", "20270101", *action], input=text,
                                  stdout=subprocess.PIPE, check=True).stdout
            yield re.sub(rb" sha256:.*", b"", text)


def raw_zones(testdata: Path) -> Iterator[bytes]:
    for form in "raw=0", "raw=1":
        yield subprocess.run(["named-compilezone", "-q", "-i", "none", "-F", form, "-o", "-",
                              "example.test", testdata / "example.zone"],
                             stdout=subprocess.PIPE, check=True).stdout


def requests() -> Iterator[bytes]:
    """A parent, a capture and a state for each row of zone-cds's table."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, Path(__file__).resolve().parent.parent / "oracle/cds.py",
                        "1798761600"], cwd=folder, check=True)
        for path in sorted(Path(folder).glob("*.dig")):
            name = path.stem.encode()
            yield b"\0".join([
                path.with_suffix(".ds").read_bytes() + b"%s.test. 60 NS ns.\n"
                b"%s._deleg.test. 60 DELEG 1 . port=53\n" % (name, name), path.read_bytes(),
                b"zonewright-cds-state 1\n%s.test. 20261231000000 %s\nend\n" % (name, b"0" * 32)])


def main(testdata: Path, output: Path) -> None:
    zones = [path.read_bytes() for path in sorted(testdata.rglob("*.zone"))]
    with tempfile.TemporaryDirectory() as folder:
        zones += make_signed(testdata, Path(folder))
        keys = {*key_pairs(testdata), *key_pairs(Path(folder))}
    rows = [row for zone in zones for row in records(zone)]
    rdatas = {typed_rdata(row) for zone in zones for row in records(zone, "--generic-all")}
    seeds = {
        "master": {*zones, *(b" ".join(row) + b"\n" for row in rows),
                   "a. 1 A 192.0.2.1\r\n".encode("utf-16"),
                   b"$GENERATE 1-9/2 h${1,3,n} 60 CNAME $.${0,2,X}\n"},
        "rdata": rdatas,
        "message": set(messages(rdatas)),
        "query": set(queries()),
        "responses": set(responses(testdata)),
        "key": keys,
        "cds": set(requests()),
        "ksr": set(ceremonies(testdata)),
        "raw": set(raw_zones(testdata)),
        "ledger": set(ledgers(testdata)),
        "policy": {path.read_bytes() for path in testdata.glob("policy/*")},
        "opendnssec": {path.read_bytes() for path in testdata.glob("import/*.xml")},
        "knot": {path.read_bytes() for path in testdata.glob("import/knot.*")},
        "anchors": {path.read_bytes() for path in testdata.glob("reports/16-*")},
        "lint": set(zones),
        "time": {*(time.encode() for time in TIMES), *re.findall(rb"\b\d{14}\b", zones[-1])},
    }
    for target, inputs in seeds.items():
        (output / target).mkdir(parents=True)
        for data in inputs:
            (output / target / hashlib.sha1(data).hexdigest()).write_bytes(data)
    words = {word.encode() for word in WORDS} | {b" " + row[3] + b" " for row in rows}
    (output / "words").write_text("".join(
        '"' + "".join(f"\\x{octet:02x}" for octet in word) + '"\n' for word in sorted(words)))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
