"""What surrounds zone-publish: an operator, two name servers, a registrar and a clock.

There is a parent, its child, and a zone with an offline KSK.  Nothing opens a socket:
the servers are variables, and the captures are written as dig would write them.
"""
import functools
import glob
import json
import os
import shlex
import subprocess
import time
from pathlib import Path

from rollovers import DAY, HOUR, START, single, split

PARENT, CHILD, OFFLINE = ZONES = "top.test.", "child.top.test.", "offline.test."
SERVERS = "192.0.2.1", "192.0.2.2"
SOA_EXPIRE = 14 * DAY
RESPONSE_DAYS = 170
SOFTHSM = os.environ.get("SOFTHSM", "/usr/lib/softhsm/libsofthsm2.so")
# The keys of a zone's first policy, and of the one that follows it.
ROLLOVERS = {
    "zsk": [split(13, zsk="18d")] * 2,
    "ksk": [split(13, ksk="18d")] * 2,
    "both": [split(13, "25d", "18d")] * 2,
    "csk": [single(13, "20d")] * 2,
    "algorithm": [split(13), split(15, zsk="18d")],
    "roles": [single(13), split(13, zsk="18d")],
}
# A response fixes the times of all steps, so its margins must cover the time between runs.
OFFLINE_POLICY = "offline-ksk yes; publish-safety 3d; retire-safety 3d;"
COMMANDS = {"run": "cp {file} loaded", "key": "true", "check": "true", "list": "true",
            "ds": "env -C told tee {zone}"}


def read(path):
    """None if the file is missing."""
    try:
        return path.read_text("latin-1")
    except FileNotFoundError:
        return None


@functools.lru_cache(64)
def rows(text, owner, kind):
    """The lines of an RRset and of its signatures."""
    return [line for line in text.splitlines() if (words := line.split(None, 5))[:1] == [owner]
            and kind in (words[3], words[3] == "RRSIG" and words[4])]


def rdatas(lines, kind):
    return sorted(w[4] for line in lines if (w := line.split(None, 4))[3] == kind)


def dig(server, zone, kind, records, when, status="NOERROR"):
    """RECORDS is None if the query times out."""
    command = f"\n; <<>> DiG 9.18 <<>> @{server} {zone} {kind} +dnssec\n"
    if records is None:
        return (f"{command};; communications error to {server}#53: timed out\n"
                ";; no servers could be reached\n")
    return "\n".join([
        f"{command};; ->>HEADER<<- opcode: QUERY, status: {status}, id: 1",
        f";; flags: qr {'rd ra' if kind == 'DS' else 'aa'}; QUERY: 1, ANSWER: {len(records)},"
        " AUTHORITY: 0, ADDITIONAL: 0",
        ";; QUESTION SECTION:", f";{zone} IN {kind}", ";; ANSWER SECTION:", *records,
        f";; SERVER: {server}#53({server}) (UDP)",
        time.strftime(";; WHEN: %a %b %d %T UTC %Y", time.gmtime(when)),
        ";; MSG SIZE  rcvd: 99\n"])


class World:
    def __init__(self, folder, rng, say):
        self.folder, self.rng, self.say, self.now = Path(folder), rng, say, START
        self.env = {**os.environ, "SOFTHSM2_CONF": str(self.folder / "softhsm2.conf")}
        self.zones = ZONES if rng.random() < .35 else (PARENT, CHILD)
        self.rollovers = {zone: rng.choice([*ROLLOVERS]) for zone in (PARENT, CHILD)}
        self.token = rng.choice([None] * 18 + [PARENT, CHILD])
        self.ttl = {what: rng.choice([HOUR, 30 * HOUR]) for what in ("key", "data", "ds")}
        self.choices = {zone: rng.choice(["", "", "nsec3param;", "zonemd sha384;",
                                          "serial-policy date;"]) for zone in ZONES}
        self.policy_changes = START + rng.randrange(8, 20) * DAY
        self.registrar_delay = rng.choice([0, 0, 3]) * DAY
        self.watches = rng.random() < .6
        self.commands = {event: command for event, command in COMMANDS.items()
                         if rng.random() < (.7 if event == "run" else .3)}
        self.edits = dict.fromkeys(ZONES, 1)
        self.intended = {}  # the text that the operator has last saved in each file
        self.primary = {}  # zone: text
        self.secondary = {}  # zone: (text, time of the last transfer)
        self.ds = {zone: [] for zone in self.zones if zone != CHILD}
        self.asked = {}  # zone: (DS records, when the registrar will have them)
        self.key_order = []  # the keys' paths without a suffix, oldest first
        self.key_files, self.ksks = set(), set()
        self.unharmed = {}  # each key file as it was before the mishaps that have it
        self.must_look = False  # at the servers before the next run, whatever is broken
        self.calm()

    def calm(self):
        """Each mishap that lasts sets these again before each run."""
        self.skew, self.runs, self.left_out, self.failing = 0, True, set(), set()
        self.stalled, self.unreachable, self.frozen = set(), set(), set()

    def source(self, zone):
        return self.folder / f"zones/{zone}zone"

    def output(self, zone):
        return self.folder / f"out/{zone}signed"

    def state(self, zone):
        return self.folder / "state" / zone[:-1]

    def command(self, *words, check=True):
        words = [*words, "--now", str(self.now + self.skew)]
        self.say(f"$ {shlex.join(words)}", once=True)
        done = subprocess.run(words, cwd=self.folder, env=self.env, capture_output=True,
                              encoding="latin-1", timeout=300, stdin=subprocess.DEVNULL)
        assert done.returncode == 0 or not check, (words, done.stderr)
        return done

    def set_up(self):
        for name in "zones", "loaded", "told", "tokens":
            (self.folder / name).mkdir()
        if self.token:
            (self.folder / "softhsm2.conf").write_text(
                f"directories.tokendir = {self.folder}/tokens\n")
            (self.folder / "pin").write_text("1234\n")
            subprocess.run(["softhsm2-util", "--init-token", "--free", "--label", "dns", "--pin",
                            "1234", "--so-pin", "5678"], env=self.env, capture_output=True,
                           check=True)
        self.save_files()
        if OFFLINE in self.zones:
            self.hold_ceremony()

    def hold_ceremony(self):
        (self.state(OFFLINE) / "keyset").mkdir(parents=True)
        self.command("zone-ksr", "request", "-K", "state/offline.test/keys", "--policy", "policy",
                     "--until", f"+{RESPONSE_DAYS}d", "-f", "request", OFFLINE)
        self.command("zone-keygen", "--ksk", "-K", "safe", "--activate", "-1d",
                     "--sync-publish", "+3d", OFFLINE)
        self.command("zone-ksr", "sign", "-K", "safe", "--policy", "policy",
                     "-f", "state/offline.test/keyset/response", "request")

    def policy_text(self):
        keys = {zone: ROLLOVERS[kind][self.now >= self.policy_changes]
                for zone, kind in self.rollovers.items()} | {OFFLINE: split(13, zsk="30d")}
        lines = []
        if self.token:
            lines.append(f'key-store hsm {{ pkcs11-uri "pkcs11:token=dns?module-path={SOFTHSM}'
                         f'&pin-source=file:{self.folder}/pin"; }};')
            for role in "ksk", "csk":
                keys[self.token] = keys[self.token].replace(role, f"{role} key-store hsm")
        for n, zone in enumerate(self.zones):
            lines += [f"dnssec-policy p{n} {{ keys {{ {keys[zone]} }};",
                      f"  dnskey-ttl {self.ttl['key']}; parent-ds-ttl {self.ttl['ds']};"
                      f" max-zone-ttl 2d; {self.choices[zone]}"
                      f" {OFFLINE_POLICY * (zone == OFFLINE)} }};",
                      f'zone "{zone}" {{ type primary; file "{n}"; dnssec-policy p{n}; }};']
        return "\n".join(lines) + "\n"

    def source_text(self, zone):
        records = [(zone, f"SOA ns.example. h.example. 1 7200 900 {SOA_EXPIRE} 300"),
                   (zone, "NS ns.example."), (f"www.{zone}", f"A 198.51.100.{self.edits[zone]}")]
        if zone == PARENT:
            records += [(CHILD, f"NS ns.{CHILD}"), (f"ns.{CHILD}", "A 203.0.113.53")]
        return "".join(f"{owner} {self.ttl['data']} IN {rest}\n" for owner, rest in records)

    def save_files(self):
        """The operator leaves a file alone while a mishap has it."""
        texts = {self.source(zone): self.source_text(zone) for zone in self.zones}
        for path, text in (texts | {self.folder / "policy": self.policy_text()}).items():
            if path not in self.frozen and read(path) != text:
                self.say(f"{path.name} is saved")
                path.write_text(text)
                self.intended[path] = text

    def edit(self):
        for zone in self.zones:
            self.edits[zone] += self.rng.random() < .08

    def served(self, zone):
        """What each server has, or None."""
        text, since = self.secondary.get(zone, (None, 0))
        return [self.primary.get(zone), text if self.now - since <= SOA_EXPIRE else None]

    def ds_rows(self, zone):
        if zone == CHILD:
            return rows(self.primary.get(PARENT, ""), CHILD, "DS")
        return [f"{zone} {self.ttl['ds']} IN DS {ds}" for ds in self.ds[zone]]

    def query(self):
        if self.must_look:
            self.frozen.discard(self.folder / "seen")
            self.unreachable.clear()
            self.left_out.discard("served")
            self.must_look = bool(self.left_out & {"state", "out"} or self.skew < 0)
        if (path := self.folder / "seen") in self.frozen:
            return
        parts, clock = [], self.now + self.skew
        for zone in self.zones:
            for server, text in zip(SERVERS, self.served(zone)) if self.watches else ():
                parts += [dig(server, zone, kind,
                              None if server in self.unreachable else rows(text or "", zone, kind),
                              clock, "NOERROR" if text else "SERVFAIL")
                          for kind in ("SOA", "DNSKEY")]
            parts.append(dig("192.0.2.9", zone, "DS",
                             None if "resolver" in self.unreachable else self.ds_rows(zone), clock))
        path.write_text("".join(parts))

    def options(self):
        options = {"state": ["--state", "state"], "out": ["--out", "out"],
                   "policy": ["--policy", "policy"], "parent-ds": ["--parent-ds", "seen"]}
        if self.watches:
            options["served"] = ["--served", "seen"]
        for event, command in self.commands.items():
            command = "false" if event in self.failing else command
            options[event] = (["--run", command] if event == "run" else
                              ["--on", f"{event}={command}"]
                              + ["--list", "nsd=list"] * (event == "list"))
        return options

    def publish(self, *extra):
        """Returns the exit status, and the status of each zone that the run speaks of."""
        words = [word for name, option in self.options().items() if name not in self.left_out
                 for word in option]
        done = self.command("zone-publish", "-j", "1", "--json", *words, *extra, "zones",
                            check=False)
        statuses = [json.loads(line) for line in done.stdout.splitlines()]
        for status in statuses:
            for what in "news", "warnings", "errors":
                lines = status[what] or []
                for line in lines.splitlines() if isinstance(lines, str) else lines:
                    self.say(f"  {status['zone']} {what}: {line}")
        if done.returncode != 0:
            self.say(f"  exit {done.returncode} {done.stderr.strip() * (done.returncode != 1)}")
        self.note_keys()
        return done.returncode, {s["zone"].rstrip(".") + ".": s for s in statuses if s["zone"]}

    def note_keys(self):
        """Tags are random, so a seed can name a key only by its age and its role."""
        found = set(glob.glob(f"{self.folder}/state/*/keys/K*.key"))
        new = [Path(path) for path in found - self.key_files]
        self.key_files |= found
        new.sort(key=lambda path: (path.parent, is_ksk(path), timing(path)))
        self.key_order += [path.with_suffix("") for path in new]
        self.ksks |= {path.with_suffix("") for path in new if is_ksk(path)}

    def load(self, zone, written):
        """Without a reload command, the primary watches the file."""
        if "run" in self.commands:
            written = read(path := self.folder / "loaded" / self.output(zone).name)
            path.unlink(missing_ok=True)
        if written is not None:
            self.primary[zone] = written
        if zone in self.primary and zone not in self.stalled:
            self.secondary[zone] = self.primary[zone], self.now

    def register(self, zone):
        """The registrar obeys the command, or else a CDS on which the servers agree."""
        if "ds" in self.commands and zone != OFFLINE:
            told = read(path := self.folder / "told" / zone[:-1]) or ""
            path.unlink(missing_ok=True)
            wanted = sorted(line.split("DS", 1)[1].strip() for line in told.splitlines())
        else:
            seen = [rdatas(rows(text, zone, "CDS"), "CDS") for text in self.served(zone) if text]
            wanted = seen[0] if seen and seen[0] == seen[-1] else []
        if wanted and wanted != self.asked.get(zone, [None])[0]:
            self.asked[zone] = wanted, self.now + self.registrar_delay
        wanted, due = self.asked.get(zone, ([], 0))
        if due <= self.now and wanted != self.ds[zone]:
            self.say(f"  the DS of {zone} is now for {[ds.split()[0] for ds in wanted]}")
            self.ds[zone] = wanted


def is_ksk(path):
    return "DNSKEY 257" in " ".join((read(path.with_suffix(".key")) or "").split())


def timing(path):
    return [line for line in read(path).splitlines() if line.startswith("; Activate")]
