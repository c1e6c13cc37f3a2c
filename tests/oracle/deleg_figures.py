"""Print the figures of draft-homburg-deleg-incremental-dnssec-00 in RFC 3597 form.

The RDATA is built from the rules of its section 2 and of RFC 9460 2.2.
"""
import ipaddress
import struct

IPV4HINT, IPV6HINT, DS, DNSKEYREF = 4, 6, 65344, 65345


def name(relative: str) -> bytes:
    labels = f"{relative}.example".split(".")
    return b"".join(bytes([len(label)]) + label.encode() for label in labels) + b"\0"


def param(key: int, value: bytes) -> bytes:
    return struct.pack("!HH", key, len(value)) + value


def addresses(*texts: str) -> bytes:
    return b"".join(ipaddress.ip_address(text).packed for text in texts)


def item(tag: int, algorithm: int, digest_type: int, digest: str) -> bytes:
    rdata = struct.pack("!HBB", tag, algorithm, digest_type) + bytes.fromhex(digest)
    return bytes([len(rdata)]) + rdata


def show(figure: int, priority: int, target: bytes, *params: bytes) -> None:
    rdata = struct.pack("!H", priority) + target + b"".join(params)
    print(f"customer{figure}._deleg.example. \\# {len(rdata)} {rdata.hex().upper()}")


OLD = item(60485, 5, 1, "2BB183AF5F22588179A53B0A98631FAD1A292118")
NEW = item(370, 13, 2, "BE74359954660069D5C63D200C39F5603827D7DD02B56F120EE9F3A86764247C")

show(1, 1, name("ns.customer1"), param(IPV4HINT, addresses("198.51.100.1", "203.0.113.1")),
     param(IPV6HINT, addresses("2001:db8:1::1", "2001:db8:2::1")), param(DS, OLD))
show(2, 0, name("ns.operator1"))
show(2, 1, b"\0", param(DS, OLD + NEW))
show(3, 0, name("ns.operator1"))
show(3, 1, b"\0", param(DNSKEYREF, name("customer3.keys.operator1")))
show(4, 1, name("ns.operator1"), param(DNSKEYREF, name("customer4.keys.operator1")))
show(4, 1, name("ns.operator2"), param(DNSKEYREF, name("customer-keys.operator3")))
