"""usage: signatures.py ORIGIN FILE.  Has dnspython verify every RRSIG, and counts them."""
import sys

import dns.dnssec
import dns.name
import dns.zone


def main() -> None:
    origin = dns.name.from_text(sys.argv[1])
    zone = dns.zone.from_file(sys.argv[2], origin, relativize=False)
    keys = {origin: zone.find_rdataset(origin, "DNSKEY")}
    count = 0
    for name, _, sig in zone.iterate_rdatas():
        if sig.rdtype == dns.rdatatype.RRSIG:
            dns.dnssec.validate_rrsig(zone.find_rrset(name, sig.type_covered), sig, keys)
            count += 1
    print(count)


main()
