"""Asks a resolver on loopback each question of a tree of zone-vectors.

usage: questions.py FILE PORT [ede]

Prints the top-level domain and the verdict of each answer whose verdict is not
acceptable.  With "ede", also each whose Extended DNS Errors do not fit: those
that it has, or "-".  The last line has the number of questions.
"""
import sys

import dns.edns
import dns.flags
import dns.message
import dns.query
import dns.rcode


def verdict_of(response: dns.message.Message) -> str:
    if response.rcode() == dns.rcode.SERVFAIL:
        return 'Bogus'
    assert response.rcode() in (dns.rcode.NOERROR, dns.rcode.NXDOMAIN), response
    return 'Secure' if response.flags & dns.flags.AD else 'Insecure'


def ask(name: str, rtype: str, flags: int = 0) -> dns.message.Message:
    query = dns.message.make_query(name, rtype, want_dnssec=True)
    query.flags |= flags
    return dns.query.tcp(query, '127.0.0.1', port=int(sys.argv[2]), timeout=20)


with open(sys.argv[1]) as file:
    QUESTIONS = [line.split() for line in file]
for name, rtype, verdicts, edes in QUESTIONS:
    case, response = name.split('.')[-2], ask(name, rtype)
    verdict = verdict_of(response)
    codes = {str(int(o.code)) for o in response.options if isinstance(o, dns.edns.EDEOption)}
    # A failure that stays without validation is no verdict.
    if verdict == 'Bogus' and verdict_of(ask(name, rtype, dns.flags.CD)) == 'Bogus':
        verdict = 'unresolved'
    if verdict not in verdicts.split(','):
        print(case, verdict)
    elif sys.argv[3:] and (codes - set(edes.split(',')) or verdict == 'Bogus' and not codes):
        print(case, 'EDE', ','.join(sorted(codes)) or '-')
print(len(QUESTIONS))
