"""The mishaps.  Each is drawn from the seed, begins, lasts for some runs, and ends.

Those that zone-publish(1) lists under "What no offline signer survives" are cut short just
before the signatures at stake would expire: missed runs, a clock that is behind, the loss
of a key or response that nothing can replace, and damage to both source and output.
A jump ahead that looks like missed runs is never drawn, and the servers are always shown
to the first run after state and output have been restored.
"""
import itertools
import re
import shutil

from mishap_world import CHILD, COMMANDS, OFFLINE, PARENT, RESPONSE_DAYS, SERVERS, ZONES, read
from rollovers import DAY, HOUR

DAMAGES = "emptied", "cut", "altered", "altered", "deleted", "restored"
# The signatures that a mishap may keep from being renewed.
NONE, KEY_SET, ALL = range(3)
# This long before expiry, an offline KSK's next ZSK signs although caches may lack it.
LAST_RESORT = 5 * DAY // 2


def take_backup(world):
    paths = [path for name in ("state", "out", "zones")
             for path in (world.folder / name).rglob("*")]
    return {path: (path.read_bytes(), path.stat().st_mode)
            for path in [*paths, world.folder / "policy"] if path.is_file()}


def put(path, saved):
    """SAVED is a file's bytes and mode, or None for no file."""
    path.unlink(missing_ok=True)
    if saved is not None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(saved[0])
        path.chmod(saved[1])


def flip(data, where, bit):
    """Changes one bit of a letter or digit.  Short lines are hit as often as long ones."""
    lines = [found for line in re.finditer(rb".+", data)
             if (found := [line.start() + m.start() for m in re.finditer(rb"\w", line[0])])]
    if not lines:
        return data
    line, within = divmod(where * len(lines), 1)
    places = lines[int(line)]
    # The data, at the end of a line, is what gets past a parser.
    at = places[int(within ** .3 * len(places))]
    return data[:at] + bytes([data[at] ^ bit]) + data[at + 1:]


class Mishap:
    stake, zones, backup = NONE, ZONES, None
    loses_output = False
    notice = DAY + HOUR  # how long before the signatures at stake expire it is cut short

    def __init__(self, rng, world, zone, start):
        self.zone, self.start, self.has_begun = zone, start, False
        self.end_time = start + rng.choice([1, 3, 12, 30, 30]) * DAY
        self.backup_time = start - rng.choice([1, 3, 7, 20]) * DAY
        self.draw(rng, world)

    def draw(self, rng, world):
        pass

    def begin(self, world, judges):
        pass

    def last(self, world):
        pass

    def end(self, world, status):
        """STATUS is what the last run has said of the zone, or None if that was before."""


class DamagedFile(Mishap):
    """It is damaged once, or again before each run."""
    path, may_repeat = None, True

    def draw(self, rng, world):
        self.damage, self.repeats = rng.choice(DAMAGES), rng.random() < .2 and self.may_repeat
        self.which, self.where, self.bit = rng.random(), rng.random(), rng.choice([1, 1, 2, 4])
        self.zones, self.is_due = [self.zone], True

    def __str__(self):
        return f"{self.name} {self.damage}{' again and again' * self.repeats}"

    def pick(self, items):
        return items[int(self.which * len(items))]

    def begin(self, world, judges):
        self.path = self.choose(world)
        self.name = self.path.relative_to(world.folder)
        self.before = take_backup(world).get(self.path)

    def last(self, world):
        if self.is_due and self.path.exists():
            data, mode = self.path.read_bytes(), self.path.stat().st_mode
            put(self.path, {"emptied": (b"", mode), "deleted": None,
                            "cut": (data[:int(self.where * len(data))], mode),
                            "altered": (flip(data, self.where, self.bit), mode),
                            "restored": self.backup.get(self.path)}[self.damage])
            self.after = read(self.path)
            new = set((self.after or "").splitlines()) - set(data.decode("latin-1").splitlines())
            if self.damage in ("cut", "altered"):
                world.say(f"{self.name} now has the line {[*new]}")
        self.is_due = self.repeats


class StateFile(DamagedFile):
    def choose(self, world):
        names = "ledger", "ledger", "ledger", "status", "settings", "inputs", "followup", "log"
        return self.pick([world.state(self.zone) / name for name in names]
                         + [world.folder / "state/.roster"])


class KeyFile(DamagedFile):
    """If the runs still complain at the end, the operator fetches the file from a backup."""
    after = None

    def choose(self, world):
        published = world.primary[self.zone]
        keys = [key for key in world.key_order if key.parent.parent == world.state(self.zone)
                and key.with_name(key.name + ".key").exists()]
        signing = [key for key in keys if f" {int(key.name[-5:])} {self.zone} " in published]
        paths = [path for key in signing * 2 + keys[-3:] for suffix in ("key", "private", "state")
                 if (path := key.with_name(f"{key.name}.{suffix}")).exists()]
        path = self.pick(paths + [*world.state(self.zone).glob("keyset/*")] * 3)
        is_ksk = path.with_suffix("") in world.ksks
        if path.suffix == ".private" and (is_ksk or self.zone == OFFLINE):
            self.stake = KEY_SET if "DNSKEY\t256" in published and is_ksk else ALL
            if self.zone == OFFLINE:
                self.notice = LAST_RESORT
        elif path.name == "response":
            self.stake = KEY_SET
        self.role = "KSK" if is_ksk else "ZSK" if path.suffix else "signed"
        return path

    def begin(self, world, judges):
        super().begin(world, judges)
        self.before = world.unharmed.setdefault(self.path, self.before)

    def __str__(self):
        return f"{self.role} {super().__str__()}"

    def end(self, world, status):
        world.unharmed.pop(self.path, None)
        complains = not status or status["errors"] or any(
            self.path.stem in text for text in status["warnings"])
        if (complains or self.stake != NONE) and read(self.path) == self.after:
            world.say(f"{self.name} is fetched from a backup")
            put(self.path, self.before)


class Output(DamagedFile):
    loses_output = True

    def choose(self, world):
        return world.output(self.zone)


class Source(DamagedFile):
    may_repeat = False

    def choose(self, world):
        return world.source(self.zone)

    def last(self, world):
        super().last(world)
        world.frozen.add(self.path)


class Policy(Source):
    def choose(self, world):
        return world.folder / "policy"


class StateRestored(Mishap):
    """A backup replaces the state, or is unpacked over it.

    It is always unpacked if it lacks a key that nothing can replace.
    """
    folders = ("state",)

    def draw(self, rng, world):
        self.replaces, self.end_time = rng.random() < .7, self.start + DAY

    def __str__(self):
        return (f"{' and '.join(self.folders)} {'replaced' if self.replaces else 'overwritten'}"
                f" by a backup of {(self.start - self.backup_time) // DAY} days before")

    def begin(self, world, judges):
        saved = {int(path.stem[-5:]) for path in self.backup if path.suffix == ".private"}
        for zone in PARENT, CHILD:
            for ds in judges[zone].ds, judges[zone].latest.ds(zone, "CDS")[0]:
                self.replaces &= not ds or any(tag in saved for _, tag in ds)
        for folder in (world.folder / name for name in self.folders):
            if self.replaces:
                shutil.rmtree(folder)
            for path, file in self.backup.items():
                if path.is_relative_to(folder):
                    put(path, file)


class BothRestored(StateRestored):
    folders, loses_output = ("state", "out"), True

    def draw(self, rng, world):
        super().draw(rng, world)
        world.watches = True

    def begin(self, world, judges):
        """Only the servers know of later versions, so the operator has them asked."""
        super().begin(world, judges)
        world.must_look = True
        for zone, judge in judges.items():
            judge.latest = judge.find(world.primary.get(zone)) or judge.latest


class OptionLeftOut(Mishap):
    def draw(self, rng, world):
        self.option = rng.choice([*world.options(), "policy"])
        self.stake = ALL if self.option in ("state", "out") else NONE

    def __str__(self):
        return f"option for {self.option} left out"

    def last(self, world):
        world.left_out.add(self.option)


class Clock(Mishap):
    def draw(self, rng, world):
        self.days = rng.choice([16, 40, 365, 3650, -40, -3650])
        self.stake, self.zones = ALL, ZONES if self.days < 0 else [OFFLINE]
        # An offline KSK's key sets go by the clock: a second run takes the one that it shows.
        if OFFLINE in world.zones and 0 < self.days < RESPONSE_DAYS:
            self.end_time = self.start + DAY

    def __str__(self):
        return f"clock off by {self.days:+} days"

    def last(self, world):
        world.skew = self.days * DAY


class MissedRuns(Mishap):
    stake = ALL

    def __str__(self):
        return "runs missed"

    def last(self, world):
        world.runs = False


class FailedQueries(Mishap):
    def draw(self, rng, world):
        self.hosts = rng.choice([["resolver"], [SERVERS[1]], [*SERVERS, "resolver"]])
        world.watches |= self.hosts == [SERVERS[1]]

    def __str__(self):
        return f"no answer from {', '.join(self.hosts)}"

    def last(self, world):
        world.unreachable.update(self.hosts)


class StaleQueries(Source):
    """The capture is no longer made, and the last one may be damaged."""

    def draw(self, rng, world):
        super().draw(rng, world)
        self.damage = rng.choice(["stale", "stale", "emptied", "cut", "deleted"])
        self.is_due = self.damage != "stale"

    def choose(self, world):
        return world.folder / "seen"


class StalledServer(Mishap):
    def draw(self, rng, world):
        world.watches = True

    def __str__(self):
        return f"the secondary of {self.zone} stalls"

    def last(self, world):
        world.stalled.add(self.zone)


class FailingCommand(Mishap):
    def draw(self, rng, world):
        self.event = rng.choice([*COMMANDS, "run", "check"])
        world.commands[self.event] = COMMANDS[self.event]

    def __str__(self):
        return f"the command for {self.event} fails"

    def last(self, world):
        world.failing.add(self.event)


class TokenAway(Mishap):
    def draw(self, rng, world):
        world.token = world.token or rng.choice([PARENT, CHILD])
        self.zone, self.zones = world.token, [world.token]

    def __str__(self):
        return f"the token of {self.zone} is away"

    def begin(self, world, judges):
        self.stake = ALL if world.rollovers[self.zone] in ("csk", "roles") else KEY_SET
        (world.folder / "tokens").rename(world.folder / "away")
        (world.folder / "tokens").mkdir()

    def end(self, world, status):
        (world.folder / "away").replace(world.folder / "tokens")


WEIGHTS = {StateFile: 6, KeyFile: 6, Output: 6, Source: 4, Policy: 2, StateRestored: 2,
           BothRestored: 2, OptionLeftOut: 3, Clock: 3, MissedRuns: 1, FailedQueries: 1,
           StaleQueries: 2, StalledServer: 2, FailingCommand: 3, TokenAway: 1}
KINDS = {kind.__name__: kind for kind in WEIGHTS}


def draw(rng, world, names):
    """One or two, of which NAMES may fix the kinds.

    The second mostly strikes the same zone while the first lasts.
    """
    kinds = rng.choices([*WEIGHTS], WEIGHTS.values(), k=2 if names else rng.choice([1, 2, 2]))
    if names:
        kinds[:len(names)] = [KINDS[name] for name in names]
        rng.shuffle(kinds)
    if kinds in ([Clock] * 2, [TokenAway] * 2):
        kinds.pop()
    mishaps, zone = [], rng.choice([*world.zones, *world.zones[2:] * 2])
    start = world.now + rng.randrange(6, 28) * DAY
    for kind in kinds:
        mishaps.append(kind(rng, world, zone, start))
        start += rng.choice([0, 0, 1, 2, 5, 10]) * DAY
        zone = zone if rng.random() < .8 else rng.choice(world.zones)
    if Output in kinds and StateRestored in kinds:
        world.watches = True  # Only the servers then know of the last version.
    for source, other in itertools.permutations(mishaps, 2):
        if type(source) is Source and other.loses_output and source.zone in other.zones:
            source.stake = ALL
    return mishaps
