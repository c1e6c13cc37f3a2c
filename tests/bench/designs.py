"""What each kind of denial and of delegation costs.  No peer has them, so nothing is required."""
import io
import os
import random
import statistics
import string
import subprocess

from fixtures import ORIGIN, keys, mkzone
from measure import Table, race, shell

NAMES = 100000
CHILD = f"child0.{ORIGIN}"
STANDARD, SIGONLY = "deleg-validate", "so-validate"


def responses(zones: str, questions: list[str]) -> bytes:
    """The stream from one server with those zones.  Questions are as --next prints them."""
    words = ["zone-answer", "-q", "--tcp", *zones.split()]
    for question in questions:
        words += ["--query", " ".join(question.split()[:2])]
    if any("+ednsflags" in question for question in questions):
        words.append("--de")
    return subprocess.check_output(words)


def octets(zone: str, questions: list[str]) -> int:
    """The mean size of the responses."""
    stream = io.BytesIO(responses(zone, questions))
    return round(statistics.mean(
        len(stream.read(int.from_bytes(stream.read(2), "big"))) for _ in questions))


def queries(validator: str, zones: str, question: str) -> str:
    """How many questions the validator asks, from no responses to a verdict that is good."""
    command = [validator, "-q", "--anchor", "anchor", "--responses", "seen", *question.split()]
    count = 0
    with open("seen", "wb", buffering=0) as seen:
        while asked := subprocess.run([*command, "--next"], capture_output=True,
                                      text=True).stdout.splitlines():
            count += len(asked)
            assert count < 100, "the validator does not stop asking"
            seen.write(responses(zones, asked))
    verdict = subprocess.run(command, capture_output=True, text=True).stdout.strip()
    return str(count) if verdict in ("Secure", "Validated") else verdict


def sign(signer: str, sources: str) -> list[str]:
    """Writes "signed", and returns its records, its size and the time."""
    cost, = race(f"{signer} -q -K {keys()} -f signed {sources}")
    records, size = int(shell("grep -vc '^;' signed")), os.path.getsize("signed")
    return [f"{records:,}", f"{size / 1e6:.0f} MB", f"{cost.seconds:.1f} s"]


def show(label: str, *cells: object) -> None:
    print(f"{label:20}" + "".join(f"{cell:>13}" for cell in cells), flush=True)


def denial_designs() -> None:
    rng = random.Random(1)
    absent = ["".join(rng.choices(string.ascii_lowercase, k=10)) + f".{ORIGIN} A"
              for _ in range(1000)]
    answer = f"ns1.{ORIGIN} A"
    show("denial", "records", "file", "signing", "answer", "NODATA", "NXDOMAIN", "queries",
         "for NXDOMAIN")
    for label, signer, validator in (("NSEC", "zone-sign --nsec", STANDARD),
                                     ("NSEC3", "zone-sign --nsec3", STANDARD),
                                     ("NSEC2", "zone-sign --nsec2", STANDARD),
                                     ("signature-only", "so-signzone", SIGONLY)):
        shell("rm -f signed")
        show(label, *sign(signer, mkzone("hosts", NAMES)),
             *(octets("signed", asked) for asked in ([answer], [f"ns1.{ORIGIN} MX"], absent)),
             *(queries(validator, "signed", asked) for asked in (answer, absent[0])))


def write_children() -> None:
    """The parent's NS and DS records.  Only the first child exists, signed in three ways."""
    head = shell(f"head -n 7 {mkzone('hosts', 20)}")
    with open("child", "w") as child:
        print(head.replace(ORIGIN, CHILD), file=child)
    shell(f"zone-sign -q -K {keys(CHILD)} child >child.nsec; "
          f"so-signzone -q -K {keys(CHILD)} child >child.so; "
          f"ref=$(zone-keygen -K operator --now -1d --ref operator.{ORIGIN}); cp $ref.key ref; "
          "zone-sign -q --ref-key $ref child >child.ref; dsso-gen --ds child.nsec >ds")
    rng = random.Random(1)
    with open("parent", "w") as parent, open("ds", "a") as ds:
        print(head, file=parent)
        for n in range(NAMES):
            name = f"child{n}.{ORIGIN}. 3600"
            print(*(f"{name} NS ns{i}.operator.example." for i in (1, 2)), sep="\n", file=parent)
            if n > 0:
                print(name, "DS", n % 65536, f"13 2 {rng.getrandbits(256):064X}", file=ds)


def delegation_designs() -> None:
    write_children()
    encode = f"deleg-ds-encode -q --parent {ORIGIN}"
    refer = f"cat ref; sed -E 's/ds=.*/dnskeyref=operator.{ORIGIN}./' <({encode} ds)"
    question = f"ns1.{CHILD} A"
    show("delegation", "records", "file", "signing", "referral", "queries")
    for label, records, child, validator, flags in (
            ("DS", "cat ds", "nsec", STANDARD, ""),
            ("DSSO", r"sed -E 's/\sDS\s/ DSSO /' ds", "so", SIGONLY, ""),
            ("DELEG, ds", f"{encode} ds", "nsec", STANDARD, ""),
            ("DELEG, dnskeyref", refer, "ref", STANDARD, ""),
            ("IETF DELEG, DS", f"cat ds; {encode} --ietf parent; "
             f"cat $(zone-keygen -K adt --adt {ORIGIN}).key", "nsec", STANDARD, "+ednsflags")):
        shell(f"rm -f signed; {{ {records}; }} >pointers")
        show(label, *sign("zone-sign", "parent pointers"),
             octets("signed", [f"{question} {flags}"]),
             queries(validator, f"signed child.{child}", question))


def designs(_: Table) -> None:
    shell(f"dsso-gen --ds {keys()}/*.key >anchor")
    denial_designs()
    delegation_designs()
