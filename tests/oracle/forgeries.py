"""usage: forgeries.py SEED ROUNDS VALIDATOR ZONEFILE...

Gathers the honest responses to some questions from the zones, of which the first is test. and has
its anchor in test.ds.  Then damages them at random, ROUNDS times, and lets the validator ask on.
A model of the zones judges each result:

- An honest transcript gets the verdict that the zones deserve.
- What is Secure or Validated has the zones' own records and code, both in the validator's output
  and for a reader of the response.
- Insecure needs an unsigned zone, or a name that does not exist in a zone with opt-out.

Prints how often each verdict came about.
"""
import copy
import json
import random
import re
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass

QUESTIONS = """www.test. A, www.test. MX, none.test. A, x.wild.test. A, x.wild.test. MX,
    ent.test. A, alias.test. A, alias.test. CNAME, lost.test. A, out.test. A, www.dn.test. A,
    none.dn.test. A, www.dn.test. CNAME, www.kid.test. A, none.kid.test. A, www.b.ac.test. A,
    www.ref.test. A, www.ietf.test. A, www.open.test. A"""
FORGED = {"A": "192.0.2.66", "CNAME": "www.open.test.", "DNAME": "open.test.", "NS": "evil.",
          "SOA": "evil. evil. 1 1 1 1 1", "DS": "1 200 2 " + "00" * 32,
          "TYPE65280": r"\# 3 000100", "TYPE61440": r"\# 8 00010004c0000242"}
GOOD = ("Secure", "Validated")


def ancestors(name):
    labels = name.split(".")
    return [".".join(labels[i:]) for i in range(len(labels) - 1)]


class Model:
    """RFC 1034 4.3.2, RFC 4592 and RFC 6672, on records that are lists of five fields."""

    def __init__(self, paths):
        self.zones = {}
        for path in paths:
            with open(path) as file:
                records = [x.rstrip("\n").split("\t") for x in file if x[0] != ";"]
            self.zones[records[0][0]] = records

    def resolve(self, name, rtype):
        """Returns the records, the code, and the worst of "signed", "opt-out" and "unsigned"."""
        answer, trust = [], "signed"
        while True:
            zone = next(self.zones[a] for a in ancestors(name) if a in self.zones)
            names = {a for r in zone for a in ancestors(r[0])}
            encloser = next(a for a in ancestors(name) if a in names)
            dname = [r for r in zone if r[3] == "DNAME" and r[0] in ancestors(name)[1:]]
            source = name if encloser == name else "*." + encloser
            found = [(name, r[3], r[4]) for r in zone
                     if r[0] == source and r[3] in (rtype, "CNAME")]
            if not any(r[3] == "RRSIG" for r in zone):
                trust = "unsigned"
            elif trust == "signed" and not dname and encloser != name and any(
                    r[3] == "NSEC3" and r[4].startswith("1 1 ") for r in zone):
                trust = "opt-out"
            if dname:
                answer.append((dname[0][0], "DNAME", dname[0][4]))
                found = [(name, "CNAME", name[:-len(dname[0][0])] + dname[0][4])]
            answer += found
            if not found or found[0][1] == rtype:
                return answer, "NOERROR" if found or source in names else "NXDOMAIN", trust
            name = found[0][2]


@dataclass
class Response:
    question: tuple
    rcode: str
    flags: str
    edns: str
    answer: list
    authority: list

    @staticmethod
    def parse(text):
        def section(name):
            found = re.search(rf";; {name} SECTION:\n((?:[^;\n].*\n)*)", text)
            lines = found[1].splitlines() if found else []
            return [(line + "\t").split("\t")[:5] for line in lines]  # EXIST has no RDATA.

        name, _, rtype = re.search(r"QUESTION SECTION:\n;(.*)", text)[1].split()
        return Response((name, rtype), re.search(r"status: (\w+)", text)[1],
                        re.search(r";; flags: ([^;]*)", text)[1], re.search("; EDNS.*", text)[0],
                        section("ANSWER"), section("AUTHORITY"))

    def __str__(self):
        return "\n".join([
            f";; ->>HEADER<<- opcode: QUERY, status: {self.rcode}, id: 0",
            f";; flags: {self.flags}; QUERY: 1, ANSWER: {len(self.answer)}, "
            f"AUTHORITY: {len(self.authority)}, ADDITIONAL: 1", self.edns,
            ";; QUESTION SECTION:", ";%s IN %s" % self.question,
            ";; ANSWER SECTION:", *map("\t".join, self.answer),
            ";; AUTHORITY SECTION:", *map("\t".join, self.authority), ""])


class Server:
    def __init__(self, paths):
        self.paths, self.known = paths, {}

    def ask(self, questions, de):
        new = [q for q in questions if (q, de) not in self.known]
        if new:
            text = subprocess.check_output(
                ["zone-answer", "-q", "--print", *["--de"] * de, *self.paths,
                 *(f"--query={name} {rtype}" for name, rtype in new)], text=True)
            for question, part in zip(new, text.split("->>HEADER<<-")[1:], strict=True):
                self.known[question, de] = Response.parse(part)
        return [self.known[q, de] for q in questions]


def validate(question, responses, server):
    """Adds to the responses until the validator has no more questions, and returns its result."""
    command = [VALIDATOR, "--anchor", "test.ds", "--responses", "-", *question]
    for _ in range(30):
        text = "".join(map(str, responses))
        done = subprocess.run(command + ["--json"], input=text, text=True, capture_output=True)
        assert done.returncode in (0, 1, 3), done.stderr + text
        if "--next" not in done.stderr:
            result = json.loads(done.stdout)
            assert (done.returncode == 0) == (result["verdict"] in GOOD), result
            return result
        lines = subprocess.check_output(command + ["-q", "--next"], input=text, text=True)
        responses += server([tuple(x.split()[:2]) for x in lines.splitlines()], "edns" in lines)
    sys.exit(f"the questions never end:\n{text}")


def damage_record(rng, response, pool):
    section = rng.choice([s for s in (response.answer, response.authority) if s] or [[]])
    path = [a for n in [response.question[0]] + [r[0] for r in response.answer]
            for a in ancestors(n)[:2]]
    record = rng.choice(section) if section else None
    other = rng.choice(pool)
    kind = rng.randrange(9) if record else 0
    if kind <= 1:
        rtype = rng.choice(["A", "CNAME", "DNAME"] * 2 + list(FORGED))
        section = response.answer if kind == 0 else section
        section.insert(rng.randint(0, len(section)),
                       [rng.choice(path), "300", "IN", rtype, FORGED[rtype]])
    elif kind == 2:
        section += copy.deepcopy(other.answer + other.authority)
    elif kind == 3:
        section.remove(record)
    elif kind == 4:
        section[:] = [r for r in section if r[0] != record[0]]
    elif kind == 5:
        record[4] = FORGED.get(record[3], record[4])
    elif kind == 6:
        record[1] = "999999"
    elif kind == 7 and VALIDATOR != "so-validate":  # Its wildcards need no proof.
        owner = rng.choice(path)
        section[:] = [[owner] + r[1:] if r[0] == record[0] else r for r in section]
    else:
        rng.shuffle(section)


def damage(rng, responses, pool):
    at = rng.choice([0, 1, rng.randrange(len(responses)), rng.randrange(len(responses))])
    response, other = copy.deepcopy(responses[at]), copy.deepcopy(rng.choice(pool))
    kind = rng.randrange(10)
    if kind == 0:
        del responses[at]
        return
    if kind == 1:
        rng.shuffle(responses)
        return
    if kind == 2:
        response.rcode = rng.choice(["NOERROR", "NXDOMAIN", "NXDOMAIN", "YXDOMAIN", "SERVFAIL"])
    elif kind == 3:
        other.question, response = response.question, other
    elif kind == 4:
        response.flags, response.answer = rng.choice(["qr", "qr aa"]), []
        response.rcode, response.authority = other.rcode, other.authority
    else:
        damage_record(rng, response, pool)
    if rng.randrange(4) == 0:
        responses.insert(rng.randint(0, len(responses)), response)
    else:
        responses[at] = response


def forge_zone(apex, responses):
    """Puts an unsigned zone at APEX.  Only the parent's proof for the DS stays."""
    forged = []
    for r in responses:
        name, rtype = r.question
        if apex not in ancestors(name):
            forged.append(r)
        elif r.question == (apex, "DS"):
            forged.append(Response(r.question, "NOERROR", r.flags, r.edns, [], r.authority))
        elif rtype == "A":
            forged.append(Response(r.question, "NOERROR", "qr aa", r.edns,
                                   [[name, "300", "IN", "A", FORGED["A"]]], []))
        else:
            forged.append(Response(r.question, "NOERROR", "qr aa", r.edns, [],
                                   [[apex, "300", "IN", "SOA", FORGED["SOA"]]]))
    return forged


def misleads(response, answer, rcode):
    """Whether a reader of the response could follow it to anything but the true answer."""
    name, rtype = response.question
    path = [name] + [r[2] for r in answer if r[1] == "CNAME" and rtype != "CNAME"]
    for owner, _, _, kind, rdata in response.answer:
        if (owner in path and kind in (rtype, "CNAME") or kind == "DNAME" and any(
                owner in ancestors(n)[1:] for n in path)) and (owner, kind, rdata) not in answer:
            return True
    return response.rcode not in ("NOERROR", rcode)


def check(question, responses, result):
    answer, rcode, trust = MODEL.resolve(*question)
    got = [(r["owner"], r["type"], r["rdata"]) for r in result["records"]]
    own = [r for r in responses if r.question == question and r.rcode != "SERVFAIL"]
    if result["verdict"] in GOOD:
        right = (got == answer and result["rcode"] == rcode and trust != "unsigned"
                 and all(r["ttl"] <= 300 for r in result["records"])
                 and not (own and all(misleads(r, answer, rcode) for r in own)))
    else:
        right = not got and (result["verdict"] != "Insecure" or trust != "signed")
    if not right:
        sys.exit("".join(map(str, responses)) + f"{result}\nis wrong: {answer} {rcode} {trust}")


def honest_verdict(question):
    answer, _, trust = MODEL.resolve(*question)
    if VALIDATOR == "deleg-validate":
        return "Secure" if trust == "signed" else "Insecure"
    good = trust != "unsigned" and answer and answer[-1][1] == question[1]
    return "Validated" if good and question[0] != "www.ref.test." else "Unvalidated"


def main():
    rng, seen = random.Random(SEED), Counter()
    server, parent = Server(PATHS), Server(PATHS[:1])
    questions = [tuple(q.split()) for q in QUESTIONS.split(",")]
    questions = rng.sample(questions, min(len(questions), int(ROUNDS) // 7))
    likely = {(a, t) for q in questions for a in ancestors(q[0]) for t in ("DS", "DNSKEY")}
    parent.ask(questions, True)
    for de in (False, True):  # One run of the server saves many.
        server.ask(sorted(likely | set(questions)), de)
    honest = {}
    for question in questions:
        # A resolver starts at the parent, whose server may refer it to the child.
        responses = parent.ask([question], True)
        result = validate(question, responses, server.ask)
        assert result["verdict"] == honest_verdict(question), (question, result)
        check(question, responses, result)
        honest[question] = sorted(responses, key=lambda r: r.question != question)
    pool = [r for responses in honest.values() for r in responses]
    for _ in range(int(ROUNDS)):
        question = rng.choice(list(honest))
        responses, ask = list(honest[question]), server.ask
        if rng.randrange(8) == 0:
            apex = rng.choice(ancestors(question[0])[:-1])
            responses = forge_zone(apex, responses)

            def ask(questions, de):
                return forge_zone(apex, server.ask(questions, de))
        else:
            for _ in range(rng.choice([1, 1, 2, 3])):
                if len(responses) > 1:
                    damage(rng, responses, pool)
        result = validate(question, responses, ask)
        check(question, responses, result)
        seen[result["verdict"]] += 1
    for verdict, count in sorted(seen.items()):
        print(verdict, count)


SEED, ROUNDS, VALIDATOR, *PATHS = sys.argv[1:]
MODEL = Model(PATHS)
main()
