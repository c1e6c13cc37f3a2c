"""Lives of two or three zones under zone-publish, each with one or two mishaps.

usage: mishaps.py [-j PROCESSES] FIRST COUNT    plays the lives with those seeds
       mishaps.py --trace SEED [--keep FOLDER]  replays one, and tells all that happens

A seed fixes the policies, the edits and the mishaps.  Keys are random each time.
With --kind, given once or twice, each life has a mishap of that class.
The commands must be on the PATH.
"""
import argparse
import itertools
import os
import random
import shutil
import sys
import tempfile
import time
import traceback
from concurrent.futures import ProcessPoolExecutor

import mishap_kinds
from mishap_judge import Fault, Zone, key_of_ds, parse_rdata, require
from mishap_kinds import KEY_SET, NONE
from mishap_world import CHILD, OFFLINE, PARENT, World, read
from rollovers import DAY, START

# After the last mishap: how long until all is well, and until keys are seen to roll again.
RECOVERY, ROLLING = 7 * DAY, 60 * DAY
NO_STATUS = {"status": "failed", "errors": ["the run does not speak of it"], "warnings": []}


class Life:
    def __init__(self, seed, kinds, folder, traces):
        self.traces, self.said, self.faults = traces, None, []
        self.world = World(folder, rng := random.Random(seed), self.say)
        self.mishaps = mishap_kinds.draw(rng, self.world, kinds)
        self.coming, self.lasting = list(self.mishaps), []
        self.judges = {zone: Zone(zone) for zone in self.world.zones}
        self.judges[PARENT].children[CHILD] = self.judges[CHILD]
        self.statuses, self.calm_since = {}, START
        self.sound = [self.judges[zone] for zone in (CHILD, PARENT, OFFLINE) if zone in self.judges]
        self.last_event = self.last_run = START

    def day(self):
        return f"day {(self.world.now - START) / DAY:.0f}"

    def say(self, text, once=False):
        """A command is shown again only if more than its time differs."""
        if once:
            is_new, self.said = text.split("--now")[0] != self.said, text.split("--now")[0]
        if self.traces and (not once or is_new):
            print(f"{self.day():>7} {text}")

    def judge(self, check):
        """Only a zone's first fault counts, and parent and child fall together."""
        for judge in self.sound:
            try:
                if judge in self.sound:
                    check(judge)
            except Fault as fault:
                mishaps = "; ".join(str(mishap) for mishap in self.mishaps if mishap.has_begun)
                self.faults.append(f"({mishaps}), {self.day()}, {judge.name} {fault}")
                self.say(f"!!! {judge.name} {fault}")
                self.sound = [other for other in self.sound
                              if (other.name == OFFLINE) != (judge.name == OFFLINE)]

    def must_end(self, mishap):
        if self.world.now >= mishap.end_time or mishap.stake == NONE:
            return self.world.now >= mishap.end_time
        # Without its KSK, a zone has the signature on its key set only in the published file.
        has_key_set = mishap.stake == KEY_SET and not any(
            other.has_begun and other.loses_output for other in self.mishaps)
        return any(self.world.now + mishap.notice >= (
            judge.latest.expiry[judge.name, "DNSKEY"] if has_key_set else
            judge.latest.expires) for judge in self.sound if judge.name in mishap.zones)

    def disturb(self):
        world = self.world
        for mishap in self.coming[:]:
            if mishap.backup is None and world.now >= max(mishap.backup_time, START + DAY):
                mishap.backup = mishap_kinds.take_backup(world)
            if world.now >= mishap.start:
                mishap.begin(world, self.judges)
                mishap.has_begun = True
                self.say(f"*** begins: {mishap}")
                self.coming.remove(mishap)
                self.lasting.append(mishap)
                self.last_event = world.now
        # In reverse, so that two mishaps to one file leave it as it was before the first.
        for mishap in [*filter(self.must_end, reversed(self.lasting))]:
            self.say(f"*** ends: {mishap}")
            was_seen = self.last_run >= mishap.start
            mishap.end(world, self.statuses[mishap.zone] if was_seen else None)
            self.lasting.remove(mishap)
            self.calm_since = self.last_event = world.now
        world.calm()
        for mishap in self.lasting:
            mishap.last(world)

    def run(self, *extra):
        world = self.world
        world.query()
        self.last_run = world.now
        before = {zone: read(world.output(zone)) for zone in world.zones}
        code, statuses = world.publish(*extra)
        self.statuses = {zone: statuses.get(zone, NO_STATUS) for zone in world.zones}
        after = {zone: read(world.output(zone)) for zone in world.zones}
        written = {zone: text for zone, text in after.items() if text not in (before[zone], None)}
        for zone in world.zones:
            world.load(zone, written.get(zone))
        for zone in world.ds:
            world.register(zone)
        self.judge(lambda judge: judge.name in written and self.see(judge, written[judge.name]))
        self.judge(self.observe)
        self.judge(lambda judge: judge.check_caches(world.now))
        self.judge(lambda judge: judge.check_status(
            code, self.statuses[judge.name], after[judge.name],
            read(path := world.source(judge.name)) == world.intended[path], world.now))

    def see(self, judge, text):
        old = judge.latest
        judge.see_written(text, self.world.now)
        if old is None or old.roles() != judge.latest.roles():
            self.last_event = self.world.now
        if self.traces:
            self.say(f"  {judge.name} is written: {describe(judge.latest)}")

    def observe(self, judge):
        world, zone = self.world, judge.name
        if zone in world.ds:
            records = [parse_rdata("DS", ds) for ds in world.ds[zone]]
            judge.check_digests(records)
            judge.see_ds([(frozenset(map(key_of_ds, records)), world.ttl["ds"])], world.now)
        judge.see_served([text for text in world.served(zone) if text], world.now)

    def pass_day(self):
        world = self.world
        self.judge(lambda judge: judge.check_expiry(world.now))
        self.disturb()
        world.edit()
        world.save_files()
        self.judge(lambda judge: judge.see_source(read(world.source(judge.name)) or ""))
        if not world.runs:
            return
        self.run()
        # The one thing that the operator is ever asked to confirm.
        if world.skew == 0 and any("--allow clock" in error for status in self.statuses.values()
                                   for error in status["errors"]):
            world.now += 60
            self.run("--allow", "clock")

    def check_well(self):
        self.judge(lambda judge: judge.check_well(self.statuses[judge.name]))

    def pause(self):
        """Runs are a day apart after a key step or a mishap, and else up to three days."""
        now = self.world.now
        if now == self.last_event:
            return DAY
        times = [mishap.start for mishap in self.coming]
        times += [mishap.end_time for mishap in self.lasting]
        times += [judge.latest.expires - 2 * DAY for judge in self.sound if judge.latest]
        return max(1, min([3] + [(time - now) // DAY for time in times])) * DAY

    def play(self):
        world = self.world
        self.say(f"rollovers {world.rollovers}, TTLs {world.ttl}, token for {world.token},"
                 f" {world.choices}")
        world.set_up()
        while self.sound and (self.coming or self.lasting
                              or world.now < self.calm_since + RECOVERY):
            self.pass_day()
            if self.coming == self.mishaps:
                self.check_well()
            world.now += self.pause()
        old = {judge: judge.latest.keys for judge in self.sound}

        def has_moved_on(judge):
            return judge.ds and not old[judge] <= judge.latest.keys

        while not all(map(has_moved_on, self.sound)) and world.now < self.calm_since + ROLLING:
            self.pass_day()
            self.check_well()
            world.now += 3 * DAY
        self.judge(lambda judge: require(has_moved_on(judge), "unwell",
                                         "it has no DS, or its keys no longer roll"))
        self.judge(lambda judge: require(not judge.needless, "warned", judge.needless))


def describe(version):
    def tags(keys):
        return ",".join(str(tag) for _, tag in sorted(keys)) or "-"

    zone = version.zone
    return (f"serial {version.serial}, keys {tags(version.keys)}"
            f" signed by {tags(version.signers[zone, 'DNSKEY'])},"
            f" SOA by {tags(version.signers[zone, 'SOA'])}, CDS {tags(version.ds(zone, 'CDS')[0])},"
            + "".join(f" DS {tags(version.ds(cut)[0])}," for cut in version.cuts) +
            f" good until day {(version.expires - START) / DAY:.1f}")


def live(seed, kinds, traces=False, keep=None):
    """Returns what has gone wrong, as lines."""
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.path.isdir("/dev/shm") else None) as top:
        life = Life(seed, kinds, top, traces)
        try:
            life.play()
        except Exception:
            life.faults.append(f"has broken down: {traceback.format_exc()}")
        finally:
            if keep:
                shutil.copytree(top, keep)
    return "\n".join(f"life {seed} {fault}" for fault in life.faults)


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("-j", type=int, default=os.cpu_count())
    parser.add_argument("--trace", action="store_true")
    parser.add_argument("--keep")
    parser.add_argument("--kind", action="append", choices=mishap_kinds.KINDS)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int, nargs="?", default=1)
    args = parser.parse_args()
    if args.trace:
        fault = live(args.first, args.kind, True, args.keep)
        print(fault or "all is well")
        return bool(fault)
    failed, start = 0, time.monotonic()
    with ProcessPoolExecutor(args.j) as pool:
        seeds = range(args.first, args.first + args.count)
        for fault in filter(None, pool.map(live, seeds, itertools.repeat(args.kind))):
            print(fault, flush=True)
            failed += 1
    print(f"{args.count - failed} of {args.count} lives passed in {time.monotonic() - start:.0f} s"
          + "; tests/oracle/mishaps.py --trace SEED replays one" * (failed > 0))
    return failed > 0


if __name__ == "__main__":
    sys.exit(main())
