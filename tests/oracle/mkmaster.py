"""Writes seeded master files that say things in every way the syntax allows.

usage: mkmaster.py RECORDS COUNT

RECORDS has one record per line, as zone-cat prints them.  The results are
0.zone, 1.zone and so on, for the origin example.test, with their includes.
"""
import random
import re
import sys
from typing import Iterator

APEX = "example.test."
TOKEN = re.compile(r'(?:"(?:\\.|[^"\\])*"|\\.|[^\s"\\])+')
# What must stay at its owner.
FIXED = {"SOA", "NSEC3"}
UNITS = {"w": 604800, "d": 86400, "h": 3600, "m": 60, "s": 1}
SERIES = [
    "A 192.0.2.$", "AAAA 2001:db8::${256,4,x}", "CNAME ${0,5,n}.rev", "NS ns${1}.example.net.",
    "PTR ${4000,0,N}", 'MX "$ m${0,3}"', "TXT ${-500,6,d}", "TXT ${-500,0,X}", "DNAME d${0,4,o}",
    r'TXT "\"$$ \$ \065 $\" ${+7,2,X}x"', r'TYPE999 "\# 1 ${0,2,x}"', "TXT a${0,4,n}b",
]


class Writer:
    def __init__(self, seed: int, records: list[list[str]]) -> None:
        self.rng = random.Random(seed)
        self.seed = seed
        self.records = records
        self.serial = 0

    def chance(self, odds: float) -> bool:
        return self.rng.random() < odds

    def fresh(self) -> int:
        self.serial += 1
        return self.serial

    def case(self, word: str) -> str:
        return self.rng.choice([word, word.lower(), word.title(), word.title().swapcase()])

    def gap(self) -> str:
        return "".join(self.rng.choices(" \t", k=self.rng.randint(1, 3)))

    def comment(self) -> str:
        return self.rng.choice(["", "", "", " ", ";", ' ; "( # grüße \\', "\t;) $TTL 1"])

    def ttl(self) -> str:
        units = self.rng.sample(list(UNITS), self.rng.randint(0, 3))
        return "".join(f"{self.rng.randrange(99)}{self.case(unit)}" for unit in units) or str(
            self.rng.choice([0, 1, 3600, 2**31 - 1]))

    def label(self) -> str:
        odd = ["", "", "A", r"\.", r"\032", r"\;", r"\(", r"\"", r"\\", r"\200", "_", "/", "@", "$"]
        return f"n{self.fresh()}{self.rng.choice(odd)}"

    def name(self, name: str, origin: str) -> str:
        if name == origin and self.chance(0.7):
            return "@"
        if name.endswith("." + origin) and self.chance(0.7):
            return name[:-len(origin) - 1]
        return name

    def line(self, owner: str, words: list[str]) -> str:
        """Joins the words, with brackets around some of them."""
        start = self.rng.randrange(len(words)) if self.chance(0.4) else len(words)
        end = self.rng.randint(start, len(words) - 1) if start < len(words) else -1
        text = owner
        for i, word in enumerate(words):
            text += self.gap() + (self.rng.choice(["(", "( ", "(\n"]) if i == start else "") + word
            if start <= i <= end and self.chance(0.5):
                text += self.comment() + "\n"
            if i == end:
                text += self.rng.choice([")", " )"])
        return text + self.comment()

    def head(self, rtype: str, with_ttl: bool) -> list[str]:
        words = [self.ttl()] if with_ttl else []
        if self.chance(0.5):
            words.insert(self.rng.randint(0, 1), self.case(self.rng.choice(["IN", "CLASS1"])))
        return words + [self.case(rtype)]

    def record(self, owner: str, record: list[str], origin: str, with_ttl: bool) -> str:
        rdata = [self.name(word, origin) if re.fullmatch(r"[\w.]+", word) else word
                 for word in TOKEN.findall(record[4])]
        return self.line(owner, self.head(record[3], with_ttl) + rdata)

    def series(self) -> str:
        start, step = self.rng.randrange(200), self.rng.choice(["", "/1", "/7", "/300"])
        rtype, rdata = self.rng.choice(SERIES).split(" ", 1)
        owner = self.rng.choice(["$", "${0,3,n}", "a${10,4,x}", "${0,0,o}-$"])
        return self.gap().join([
            self.case("$GENERATE"), f"{start}-{start + self.rng.randrange(20)}{step}",
            f"{owner}.g{self.fresh()}", *self.head(rtype, self.chance(0.5)), rdata,
        ]) + self.comment()

    def include(self, records: list[list[str]], origin: str) -> str:
        path = f"{self.seed}-{self.fresh()}.inc"
        words = [self.rng.choice([path, f'"{path}"'])]
        if self.chance(0.5):
            inner = f"{self.label()}.{APEX}"
            words.append(self.name(inner, origin))
            origin = inner
        self.save(path, list(self.body(records, origin)))
        return self.line(self.case("$INCLUDE"), words)

    def extra(self, origin: str) -> Iterator[str]:
        """Lines that leave the origin and the last owner as they are."""
        if self.chance(0.1):
            yield self.comment()
        if self.chance(0.15):
            yield self.series()
        if self.chance(0.03) and self.seed % 2 == 0:
            yield self.line(self.case("$TTL"), [self.ttl()])
        if self.chance(0.03):
            yield self.include(self.rng.sample(self.movable(), 3), origin)

    def movable(self) -> list[list[str]]:
        return [record for record in self.records if record[3] not in FIXED]

    def body(self, records: list[list[str]], origin: str) -> Iterator[str]:
        types: set[str] = set()
        for record in records:
            if self.chance(0.1):
                inner = self.rng.choice([APEX, f"{self.label()}.{APEX}"])
                yield self.line(self.case("$ORIGIN"), [self.name(inner, origin)])
                origin = inner
            yield from self.extra(origin)
            if record[3] in FIXED:
                owner, types = self.name(record[0], origin), set()
            elif types and record[3] not in types and "CNAME" not in types | {record[3]} \
                    and self.chance(0.5):
                owner = ""
                types.add(record[3])
            else:
                owner, types = self.name(f"{self.label()}.{origin}", origin), {record[3]}
            yield self.record(owner, record, origin, self.chance(0.5))

    def save(self, path: str, lines: list[str]) -> None:
        with open(path, "w", encoding="utf-8") as file:
            file.write("\n".join(lines) + "\n")

    def zone(self) -> None:
        soa, *rest = self.records
        self.rng.shuffle(rest)
        self.save(f"{self.seed}.zone", [
            self.record("@", soa, APEX, self.seed % 4 != 0), " NS ns.example.net.",
            *self.body(rest, APEX)])


def main() -> None:
    with open(sys.argv[1], encoding="ascii") as file:
        records = [(line.rstrip("\n").split("\t") + [""])[:5] for line in file]
    for seed in range(int(sys.argv[2])):
        Writer(seed, records).zone()


if __name__ == "__main__":
    main()
