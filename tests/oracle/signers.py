"""Runs another signer through thirty days that end now, and leaves it stopped.

usage: signers.py opendnssec|bind|knot ZONE...

The current folder gets its files, with the configuration in "conf", and "history"
gets each version and DS with its time.  A zone KIND-N.test began a rollover N days
ago.  KIND is zsk, ksk, csk, algorithm, or slow for a KSK whose DS the parent does
not take.  rest.test and rsa.test are in none.
"""
import json
import os
import re
import signal
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

from dns import dnssec, rdata

DAY = 86400
HERE = Path.cwd()
MODULE = "/usr/lib/softhsm/libsofthsm2.so"
SOURCE = """$TTL 7200
@ 3600 SOA ns h 1 7200 3600 604800 3600
@ NS ns
ns A 192.0.2.1
*.wild TXT "wildcard"
child NS ns
"""


def run(*words):
    done = subprocess.run([str(word) for word in words], text=True, capture_output=True)
    assert done.returncode == 0, (words, done.stdout, done.stderr)
    return done.stdout


def until(test):
    end = time.monotonic() + 30
    while not test():
        assert time.monotonic() < end, Path("log").read_text()[-3000:]
        time.sleep(0.03)


def logged(pattern):
    return len(set(re.findall(pattern, Path("log").read_text())))


def rdatas(text, kind):
    rows = (line.split("\t") for line in text.splitlines())
    return sorted(row[4] for row in rows if row[3:4] == [kind])


class Daemon:
    def __init__(self, *words, ending=signal.SIGTERM):
        with open("log", "w") as log:
            self.process = subprocess.Popen(words, stdout=log, stderr=log)
        self.ending = ending

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.send_signal(self.ending)
        self.process.wait()


class Signer:
    """Each step is a new start, at the time NOW."""

    def __init__(self, zones):
        self.zones, self.now, self.rolled = zones, 0, set()
        self.served = {}
        for zone in zones:
            Path(zone).write_text(f"$ORIGIN {zone}.\n{SOURCE}")

    def algorithm(self, zone):
        return 8 if zone == "rsa.test" else 14 if zone in self.rolled else 13

    def keys(self, zone):
        """Role, bits and lifetime in days."""
        ksk, zsk = {8: (2048, 1024), 13: (256, 256), 14: (384, 384)}[self.algorithm(zone)]
        return [("csk", ksk, 300)] if zone[:3] == "csk" else [("ksk", ksk, 300), ("zsk", zsk, 90)]

    def clock(self):
        """libc comes early, since libfaketime cannot start under named's allocator."""
        library, = Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1")
        return ["env", f"LD_PRELOAD={library}:libc.so.6", "FAKETIME_DONT_FAKE_MONOTONIC=1",
                f"FAKETIME={self.now - int(time.time()):+d}"]

    def wanted(self, zone):
        """The DS records that it asks the parent for, if it asks."""
        return rdatas(self.served[zone], "CDS")


class OpenDNSSEC(Signer):
    """Its daemons can hang as they exit, after their work is saved, so they are killed."""

    def __init__(self, zones):
        super().__init__(zones)
        for folder in "run/opendnssec", "tokens", "enforcer", "signer":
            os.makedirs(folder)
        run("mount", "--no-mtab", "--bind", "run", "/run")
        Path("softhsm2.conf").write_text(f"directories.tokendir = {HERE}/tokens\n")
        os.environ["SOFTHSM2_CONF"] = f"{HERE}/softhsm2.conf"
        run(*"softhsm2-util --init-token --free --label ODS --pin 1234 --so-pin 5678".split())
        Path("zonelist.xml").write_text("<ZoneList/>")
        Path("conf").write_text(f"""<Configuration><RepositoryList><Repository name="hsm">
            <Module>{MODULE}</Module><TokenLabel>ODS</TokenLabel><PIN>1234</PIN><SkipPublicKey/>
            </Repository></RepositoryList><Common><Logging><Verbosity>3</Verbosity></Logging>
            <PolicyFile>{HERE}/kasp.xml</PolicyFile>
            <ZoneListFile>{HERE}/zonelist.xml</ZoneListFile></Common>
            <Enforcer><Datastore><SQLite>{HERE}/kasp.db</SQLite></Datastore>
            <AutomaticKeyGenerationPeriod>P1D</AutomaticKeyGenerationPeriod>
            <WorkingDirectory>{HERE}/enforcer</WorkingDirectory>
            <WorkerThreads>1</WorkerThreads></Enforcer>
            <Signer><WorkingDirectory>{HERE}/signer</WorkingDirectory>
            <WorkerThreads>1</WorkerThreads></Signer></Configuration>""")
        with sqlite3.connect("kasp.db") as db:
            db.executescript(Path("/usr/share/opendnssec/schema.sqlite").read_text())
            db.execute("INSERT INTO databaseVersion (version) VALUES (1)")
        self.listed = []

    def policy(self, zone):
        keys = "".join(
            f"""<{role.upper()}><Algorithm length="{bits}">{self.algorithm(zone)}</Algorithm>
            <Lifetime>P{days}D</Lifetime><Repository>hsm</Repository></{role.upper()}>"""
            for role, bits, days in self.keys(zone))
        denial = """<NSEC3><Resalt>P100D</Resalt><Hash><Algorithm>1</Algorithm>
            <Iterations>5</Iterations><Salt length="8"/></Hash></NSEC3>"""
        soa = "<TTL>PT1H</TTL><Minimum>PT1H</Minimum>"
        return f"""<Policy name="{zone}"><Description>-</Description><Signatures>
            <Resign>PT2H</Resign><Refresh>P15D</Refresh>
            <Validity><Default>P30D</Default><Denial>P30D</Denial></Validity><Jitter>PT1H</Jitter>
            <InceptionOffset>PT1H</InceptionOffset><MaxZoneTTL>PT2H</MaxZoneTTL></Signatures>
            <Denial>{denial if zone == "rsa.test" else "<NSEC/>"}</Denial>
            <Keys><TTL>PT1H</TTL><RetireSafety>PT1H</RetireSafety>
            <PublishSafety>PT1H</PublishSafety><Purge>P14D</Purge>{keys}</Keys>
            <Zone><PropagationDelay>PT300S</PropagationDelay>
            <SOA>{soa}<Serial>unixtime</Serial></SOA></Zone>
            <Parent><PropagationDelay>PT1H</PropagationDelay><DS><TTL>PT6H</TTL></DS>
            <SOA>{soa}</SOA></Parent></Policy>"""

    def start(self, name, socket):
        Path(socket).unlink(missing_ok=True)
        for pid in Path("run/opendnssec").glob("*.pid"):
            pid.unlink()
        return Daemon(name, "-d", "-c", f"{HERE}/conf", "--set-time", str(self.now),
                      ending=signal.SIGKILL)

    def enforcer(self, *words):
        run("ods-enforcer", *words)
        until(lambda: "threads idle" in (queue := run("ods-enforcer", "queue"))
              and "immediately" not in queue)

    def step(self, starts, seen):
        Path("kasp.xml").write_text(f"<KASP>{''.join(map(self.policy, self.zones))}</KASP>")
        with self.start("ods-enforcerd", socket := "run/opendnssec/enforcer.sock"):
            until(lambda: Path(socket).exists() and logged("enforcer started"))
            self.enforcer("policy", "import")
            for zone in self.zones * (not self.listed):
                self.enforcer("zone", "add", "-z", zone, "-p", zone, "-s", f"{HERE}/{zone}.xml",
                              "-i", HERE / zone, "-o", f"{HERE}/{zone}.signed")
            for zone, _, _, awaited, _, _, locator, *_ in self.listed:
                if zone in seen and "ds-" in awaited:
                    self.enforcer("key", awaited.split()[-1], "-z", zone, "-k", locator)
            for zone, role in starts.items():
                self.enforcer("key", "rollover", "-z", zone, "-t", role.upper())
            self.enforcer("enforce")
            self.listed = [line.split(";") for line in
                           run("ods-enforcer", "key", "list", "-v", "-p").splitlines()]
        # A signer that starts again goes by its backup until it is told of the new signconf.
        # It tells a new one by the file's time, and two steps can fall into one real second.
        for zone in self.zones:
            os.utime(f"{zone}.xml", (self.now, self.now))
        with self.start("ods-signerd", socket := "run/opendnssec/engine.sock"):
            until(lambda: Path(socket).exists() and logged("signer started"))
            until(self.signs_as_told)

    def signs_as_told(self):
        """Whether the files have the signconfs' keys, once the signer has rested."""
        for words in ("update", "--all"), ("sign", "--all"):
            until(self.signer_rests)
            run("ods-signer", *words)
        until(self.signer_rests)
        if not all(Path(f"{zone}.signed").exists() for zone in self.zones):
            return False
        self.served = {zone: run("zone-cat", f"{zone}.signed") for zone in self.zones}
        return all(len(rdatas(text, "DNSKEY")) == Path(f"{zone}.xml").read_text().count("<Publish")
                   for zone, text in self.served.items())

    def signer_rests(self):
        queue = run("ods-signer", "queue")
        due = time.strftime("On %a %b %e %H:%M:%S", time.localtime(self.now))
        return queue.count("I will") >= len(self.zones) and not re.search(f"Working|{due}", queue)

    def wanted(self, zone):
        tags = [int(row[8]) for row in self.listed if row[0] == zone and "ds-seen" in row[3]]
        keys = (rdata.from_text("IN", "DNSKEY", key) for key in rdatas(self.served[zone], "DNSKEY"))
        return [str(dnssec.make_ds(f"{zone}.", key, "SHA256")) for key in keys
                if dnssec.key_id(key) in tags]


class Bind(Signer):
    def policy(self, zone):
        number = self.algorithm(zone)
        keys = "".join(f"{role} lifetime {days}d algorithm {number} {bits if number == 8 else ''};"
                       for role, bits, days in self.keys(zone))
        return f"""dnssec-policy "{zone}" {{ keys {{ {keys} }}; {"nsec3param;" * (number == 8)}
            signatures-validity 30d; signatures-validity-dnskey 30d; signatures-refresh 15d;
            max-zone-ttl 2h; parent-ds-ttl 6h; }};
            zone "{zone}" {{ type primary; file "{zone}"; inline-signing yes;
            dnssec-policy "{zone}"; }};\n"""

    def rndc(self, *words):
        return run(*self.clock(), "rndc", "-s", "127.0.0.1", "-k", "rndc.key", *words)

    def transfer(self):
        return {zone: run("dig", "-r", "@127.0.0.1", zone, "AXFR", "+onesoa", "+noall", "+answer")
                for zone in self.zones}

    def settle(self):
        last = None
        while last != (last := self.transfer()):
            time.sleep(0.2)
        for zone, text in last.items():
            Path("transfer").write_text(text)
            self.served[zone] = run("zone-cat", "transfer")

    def tags(self, zone, *lines):
        return [int(path.stem[-5:]) for path in HERE.glob(f"K{zone}.+*.state")
                if set(lines) <= set(path.read_text().splitlines())]

    def step(self, starts, seen):
        Path("rndc.key").write_text(run("tsig-keygen", "control"))
        Path("conf").write_text(f"""options {{ directory "{HERE}"; pid-file none;
            session-keyfile none; listen-on {{ 127.0.0.1; }}; listen-on-v6 {{ none; }};
            recursion no; notify no; dnssec-validation no; allow-transfer {{ 127.0.0.1; }}; }};
            include "{HERE}/rndc.key";
            controls {{ inet 127.0.0.1 allow {{ 127.0.0.1; }} keys {{ control; }}; }};
            {''.join(map(self.policy, self.zones))}""")
        told = [(zone, tag, word) for zone in seen
                for state, word in (("rumoured", "published"), ("unretentive", "withdrawn"))
                for tag in self.tags(zone, f"DSState: {state}")]
        with Daemon(*self.clock(), "named", "-g", "-4", "-n", "1", "-c", "conf"):
            until(lambda: logged(r"zone (\S+) .*next key event") == len(self.zones))
            for zone, tag, word in told:
                self.rndc("dnssec", "-checkds", "-key", tag, word, zone)
            for zone, role in starts.items():
                tag, = self.tags(zone, "ZSK: yes" if role == "zsk" else "KSK: yes")
                self.rndc("dnssec", "-rollover", "-key", tag, zone)
            self.settle()
            self.rndc("sync")


class Knot(Signer):
    def policy(self, zone):
        name = {8: "rsasha256", 13: "ecdsap256sha256", 14: "ecdsap384sha384"}[self.algorithm(zone)]
        settings = [f"algorithm: {name}", "rrsig-lifetime: 30d", "rrsig-refresh: 15d",
                    "propagation-delay: 5m", f"nsec3: {'on' if zone == 'rsa.test' else 'off'}",
                    "ksk-submission: parent"]
        for role, bits, days in self.keys(zone):
            settings += ["single-type-signing: on"] * (role == "csk")
            role = role.replace("c", "k")
            settings += [f"{role}-size: {bits}", f"{role}-lifetime: {days}d"]
        return (f"policy:\n - id: {zone}\n" + "".join(f"   {line}\n" for line in settings)
                + f"zone:\n - domain: {zone}\n   dnssec-policy: {zone}\n")

    def knotc(self, *words):
        run("knotc", "-b", "-c", "conf", *words)

    def step(self, starts, seen):
        Path("conf").write_text(
            f"server:\n rundir: {HERE}\n background-workers: 1\ndatabase:\n storage: {HERE}\n"
            "log:\n - target: stderr\n   any: info\n"
            "submission:\n - id: parent\n   parent-delay: 7h\n"
            f"template:\n - id: default\n   storage: {HERE}\n   file: \"%s\"\n"
            f"   dnssec-signing: on\n{''.join(map(self.policy, self.zones))}")
        with Daemon(*self.clock(), "knotd", "-c", "conf"):
            until(lambda: logged(r"\[(\S+)\] loaded") == len(self.zones) and logged("binding to"))
            for zone in seen:
                self.knotc("zone-ksk-submitted", zone)
            for zone, role in starts.items():
                self.knotc("zone-key-rollover", zone, role.replace("c", "k"))
            self.knotc("zone-flush")
        self.served = {zone: run("zone-cat", zone) for zone in self.zones}


def live(signer):
    """The parent follows at once, and the signer hears of that at its next step."""
    end, history, seen = int(time.time()) - 600, [], []
    begins = {zone: int(days[0]) for zone in signer.zones if (days := re.findall(r"\d+", zone))}
    parent = {zone: [] for zone in signer.zones}
    for days in 30, 29, 28, *range(max(begins.values(), default=0), -1, -1):
        signer.now = end - days * DAY
        kinds = {zone: zone.split("-")[0] for zone in begins if begins[zone] == days}
        signer.rolled |= {zone for zone in kinds if kinds[zone] == "algorithm"}
        signer.step({zone: kind.replace("slow", "ksk") for zone, kind in kinds.items()
                     if kind != "algorithm"}, seen)
        seen = [zone for zone in signer.zones if signer.wanted(zone) not in ([], parent[zone])
                and not (zone.startswith("slow") and parent[zone])]
        parent.update({zone: signer.wanted(zone) for zone in seen})
        history.append({"time": signer.now, "served": dict(signer.served), "ds": dict(parent)})
    Path("history").write_text(json.dumps(history))


if __name__ == "__main__":
    # No setting keeps OpenDNSSEC off other addresses, or its sockets out of /run.
    if sys.argv[1] != "--inside":
        os.execvp("unshare", ["unshare", "-rmn", sys.executable, __file__, "--inside",
                              *sys.argv[1:]])
    run("ip", "link", "set", "lo", "up")
    live({"opendnssec": OpenDNSSEC, "bind": Bind, "knot": Knot}[sys.argv[2]](sys.argv[3:]))
