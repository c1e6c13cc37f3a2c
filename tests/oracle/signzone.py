"""usage: signzone.py STAND-IN TABLE.  Runs it and BIND's dnssec-signzone over the table.

Each line runs in two copies of the working folder.  They must end with the same status, last
line of output, files and records, but for the bytes of signatures and the time between the runs.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
import time

ORIGIN = "example.test"


def run(program, words, folder):
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(".", folder)
    done = subprocess.run(["timeout", "-k", "1", "20", program, *words], cwd=folder,
                          capture_output=True, text=True)
    if "-f -" in " ".join(words):
        with open(f"{folder}/stdout", "w") as zone:
            zone.write(done.stdout)
        done.stdout = ""
    return done


def read(path):
    with open(path, "rb") as file:
        return file.read()


def written(folder):
    paths = (os.path.relpath(f"{at}/{name}", folder)
             for at, _, names in os.walk(folder) for name in names)
    return sorted(path for path in paths
                  if not os.path.exists(path) or read(path) != read(f"{folder}/{path}"))


def records(path, old):
    """As BIND reads them: each as its fixed words, and its times."""
    text = read(path)
    if "dsset-" in path:
        return [(line, []) for line in sorted(text.decode().splitlines())]
    raw = text[:4] == b"\0\0\0\2"
    found = [(f"header {text[:8].hex()} {text[12:12 + 12 * text[7]].hex()}", [])] if raw else []
    if not raw and b"SOA" not in re.sub(rb"RRSIG\s+SOA|NSEC3?\s.*|\sNS SOA", b"", text):
        with open(path, "ab") as file:
            file.write(f"\n{ORIGIN}. 1 SOA . . 1 1 1 1 1\n{ORIGIN}. 1 NS ns.\n".encode())
    lines = subprocess.run(["named-compilezone", "-q", "-i", "none", "-k", "ignore", "-f",
                            "raw" if raw else "text", "-o", "-", ORIGIN, path],
                           capture_output=True, text=True, check=True).stdout.splitlines()
    for words in (line.split() for line in lines if not line.startswith(";")):
        times = []
        if words[3] == "RRSIG":
            times = [time.mktime(time.strptime(word, "%Y%m%d%H%M%S")) for word in words[8:10]]
            kept = words[12][:40] in old
            words = words[:8] + words[10:12] + ["kept" if kept else "new"]
        elif words[3] == "SOA" and abs(int(words[6]) - time.time()) < 1000:
            times = [int(words.pop(6))]
        found.append((" ".join(words).lower(), times))
    return sorted(found)


def differences(stand_in, words, status):
    start = time.time()
    theirs, ours = run("dnssec-signzone", words, "../bind"), run(stand_in, words, "../ours")
    slack = time.time() - start + 1
    if (theirs.returncode, ours.returncode) != (status, status):
        yield f"statuses {theirs.returncode} and {ours.returncode}: {theirs.stderr}{ours.stderr}"
    if theirs.returncode or ours.returncode:
        if written("../ours"):
            yield "files are left after a failure"
        return
    said = [re.findall(r"^(?:Algorithm.*|\s*ZSKs.*|Signatures (?:gen|ret).*)$", done.stdout, re.M)
            + [re.sub(r" +\d+\.\d+$", "", line) for line in done.stdout.splitlines()[-1:]]
            for done in (theirs, ours)]
    if said[0] != said[1] or written("../bind") != written("../ours"):
        yield f"{said}, with the files {written('../bind')} and {written('../ours')}"
        return
    jitter = int(words[words.index("-j") + 1]) if "-j" in words else 0
    old = "".join(read(word).decode("latin-1") for word in words if os.path.isfile(word))
    for path in written("../bind"):
        a, b = records(f"../bind/{path}", old), records(f"../ours/{path}", old)
        if not a or [text for text, _ in a] != [text for text, _ in b]:
            texts = [{text for text, _ in side} for side in (a, b)]
            yield f"{path}: {sorted(texts[0] - texts[1])[:3]}, {sorted(texts[1] - texts[0])[:3]}"
            continue
        for (text, x), (_, y) in zip(a, b):
            if any(abs(s - t) > slack + more for s, t, more in zip(x, y, (jitter, 0))):
                yield f"{path}: {text}: the times {x} and {y}"
                break


def main():
    os.environ["TZ"] = "UTC"
    time.tzset()
    count = faults = 0
    for line in read(sys.argv[2]).decode().splitlines():
        if not line or line.startswith("#"):
            continue
        status, *words = shlex.split(os.path.expandvars(line))
        count += 1
        for difference in differences(sys.argv[1], words, int(status)):
            print(f"{line}\n    {difference}")
            faults += 1
    print(f"{count} command lines, {faults} differences")
    sys.exit(faults > 0)


main()
