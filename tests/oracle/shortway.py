"""usage: shortway.py SEED STEPS

Takes a zone through random edits, key changes, clocks and damage.  At each step the signer
and the gate run with and without --full, and must agree in every byte and verdict.
"""
import glob
import json
import os
import random
import shutil
import subprocess
import sys

ZONE = "example.test."
CHAINS = ([], ["--nsec"], ["--nsec3"], ["--nsec3", "--opt-out"], ["--nsec2"])


def run(*words: str) -> subprocess.CompletedProcess:
    return subprocess.run(words, capture_output=True, text=True, timeout=60)


def spoil(text: str, rng: random.Random) -> str:
    """Changes a signature, an address or a TTL, or drops a line; the text stays a zone."""
    lines = text.splitlines()
    kind = rng.choice(("RRSIG", "RRSIG", "A", "ttl", "drop"))
    places = [n for n, line in enumerate(lines) if "\t" in line and "\tSOA\t" not in line
              and (kind.islower() or f"\t{kind}\t" in line)]
    n = rng.choice(places)
    fields = lines[n].split("\t")
    if kind == "RRSIG":
        data = fields[4]
        fields[4] = data[:-20] + ("A" if data[-20] != "A" else "B") + data[-19:]
    elif kind == "A":
        fields[4] = "203.0.113.66"
    elif kind == "ttl":
        fields[1] = "7"
    lines[n] = "\t".join(fields) if kind != "drop" else ""
    return "\n".join(lines) + "\n"


class Life:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.now = 1900000000
        self.records = {(f"h{n}", "A"): (300, "192.0.2.1") for n in range(12)}
        self.options: list[str] = []
        self.keys = 0
        self.counts = dict.fromkeys(("short signings", "short checks", "passed", "refused"), 0)
        self.add_key("--ksk")
        self.add_key()

    def add_key(self, *options: str) -> None:
        self.keys += 1
        run("zone-keygen", "-K", "keys", "--seed", str(self.keys), "--now", str(self.now),
            *options, ZONE).check_returncode()

    def edit(self) -> None:
        rng = self.rng
        name = rng.choice(("h", "H", "cut", "*.w", "x.cut")) + str(rng.randrange(12))
        kind, data = rng.choice((("A", f"192.0.2.{rng.randrange(3)}"), ("MX", "0 Mail.example."),
                                 ("MX", "0 mail.example."), ("TXT", str(rng.randrange(3)))))
        if name.startswith("cut"):
            kind, data = "NS", "ns.example."
        if self.records.pop((name, kind), None) is None or rng.random() < 0.5:
            self.records[name, kind] = (rng.choice((300, 600)), data)

    def change_keys(self) -> None:
        """Starts a ZSK that signs before it is published, after, or at once; or ends one."""
        zsks = [key for key in sorted(glob.glob("keys/*.key")) if " 256 3 " in open(key).read()]
        if len(zsks) > 2:
            key = self.rng.choice(zsks)
            os.remove(key)
            os.remove(key[:-3] + "private")
        else:
            self.add_key(*self.rng.choice(
                ([], ["--publish", "+9d", "--activate", "now"],
                 ["--publish", "now", "--activate", "+9d"])))

    def sign(self, previous: list[str]) -> str:
        with open("zone", "w") as file:
            file.write(f"$ORIGIN {ZONE}\n@ 300 SOA ns h 1 1h 1h 1d 5m\n@ 300 NS ns.example.\n"
                       "a 300 A 192.0.2.9\n")
            file.writelines(f"{name} {ttl} {kind} {data}\n"
                            for (name, kind), (ttl, data) in self.records.items())
        words = ["zone-sign", "-v", "-K", "keys", "--now", str(self.now), "--jitter", "9d",
                 *self.options, *previous, "zone"]
        short, full = run(*words), run(*words, "--full")
        assert (short.returncode, short.stdout) == (full.returncode, full.stdout), words
        assert "passed the gate" not in full.stderr
        self.counts["short signings"] += "passed the gate" in short.stderr
        return short.stdout

    def gate(self, previous: list[str]) -> None:
        words = ["zone-verify", "--now", str(self.now), "--ledger", "ledger",
                 *previous[:2], "next"]
        full = json.loads(run(*words, "--json", "--full").stdout)
        short = json.loads(run(*words, "--json").stdout)
        for verdict in full, short:
            verdict["warnings"].sort(key=str)
        assert short == full, (short, full)
        passing = run(*words, "-v", "--pass", "-f", "published")
        assert (passing.returncode == 0) == (full["status"] == "ok"), passing.stderr
        self.counts["short checks"] += "were verified when" in passing.stderr
        self.counts["passed" if passing.returncode == 0 else "refused"] += 1

    def step(self) -> None:
        rng, previous = self.rng, []
        self.now += rng.choice((1, 3600, 3600, 86400, 5 * 86400, 25 * 86400))
        for _ in range(rng.choice((0, 1, 1, 5))):
            self.edit()
        if rng.random() < 0.12:
            self.change_keys()
        if rng.random() < 0.1:
            self.options = rng.choice(CHAINS) + rng.choice(([], ["--zonemd"], ["--generic"]))
        if os.path.exists("published"):
            previous = ["--previous", "previous", "--ledger", "ledger"]
            shutil.copy("published", "previous")
        damage = rng.choice(("previous", "both", "next", "next", *[""] * 6)) if previous else ""
        if damage in ("previous", "both"):
            with open("previous", "w") as file:
                file.write(spoil(open("published").read(), rng))
        signed = open("previous").read() if damage == "both" else self.sign(previous)
        if signed.endswith("end\n"):
            with open("next", "w") as file:
                file.write(spoil(signed, rng) if damage == "next" else signed)
            self.gate(previous)


def main() -> None:
    life, steps = Life(int(sys.argv[1])), int(sys.argv[2])
    for _ in range(steps):
        life.step()
    print(", ".join(f"{count} {what}" for what, count in life.counts.items()))
    assert min(life.counts.values()) >= steps / 10


main()
