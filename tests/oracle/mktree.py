"""usage: mktree.py SEED.  Writes a zone example.test whose names nest in every way.

Few labels make cuts, DNAMEs, wildcards and empty non-terminals meet often.  Owners
are in lower case, since signers differ on the case of an NSEC's next name.
"""
import random
import sys

LABELS = ["a", "b", "c", "*", "x-1", "_t", r"\000", r"\200z", r"a\.b"]
DATA = [
    ["A 192.0.2.1"],
    ["CNAME Target.Example."],
    ["MX 1 Ab.Example.", "MX 1 aA.example.", 'TXT "A" b', "SRV 1 1 1 Q.Example.",
     "HTTPS 1 Upper.Example. alpn=h2", r"TYPE4000 \# 1 41"],
]
# These have no meaning at a wildcard.
EDGES = [
    ["NS Ns.Example."],
    ["NS ns.example.", "A 192.0.2.9"],
    ["NS ns.example.", "DS 1 13 2 " + "ab" * 32],
    ["DNAME Target.Example."],
]


def main() -> None:
    rng = random.Random(int(sys.argv[1]))
    owners = {".".join(rng.choices(LABELS, k=rng.randint(1, 4))) for _ in range(60)}
    print("example.test. 3600 SOA Ns.Example. hostmaster.example. 1 7200 900 1209600 300")
    print("@ 3600 NS ns.example.")
    for owner in sorted(owners):
        ttl = rng.choice((60, 300, 7200))
        for record in rng.choice(DATA if owner.startswith("*") else DATA + EDGES):
            print(owner, ttl, record)


main()
