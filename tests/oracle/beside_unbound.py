"""usage: beside_unbound.py serve PORT ZONEFILE...
       beside_unbound.py compare SERVER RESOLVER-PORT ANCHOR <QUESTIONS

"serve" answers on loopback as zone-answer does, but forges the response to an A question whose
first label names a forgery below.

"compare" puts each question, a name and a type, to a validating resolver and to deleg-validate,
which gets its responses from the SERVER (address@port).  It prints the name and both verdicts.
"""
import socket
import struct
import subprocess
import sys

import dns.flags
import dns.message
import dns.rcode
import dns.rdatatype
import dns.rrset


def record(name, rtype, rdata):
    return dns.rrset.from_text(name, 300, "IN", rtype, rdata)


def forge(response, honest):
    question = response.question[0]
    name, kind = question.name, question.name[0].decode()
    if question.rdtype != dns.rdatatype.A:
        return
    if kind == "cname":
        response.answer[:0] = [record(name, "CNAME", "evil.test."),
                               record("evil.test.", "A", "192.0.2.66")]
    elif kind == "dname":
        response.answer[:0] = [record(name.parent(), "DNAME", "open.test."),
                               record(name, "CNAME", "dname.open.test.")]
    elif kind == "address":
        response.answer[0] = record(name, "A", "192.0.2.66")
    elif kind == "unsigned":
        del response.answer[1:]
    elif kind == "unproved":
        response.authority = []
    elif kind in ("nodata", "nxdomain"):
        response.answer, response.authority = [], honest(name, "MX").authority
        response.set_rcode(dns.rcode.NXDOMAIN if kind == "nxdomain" else dns.rcode.NOERROR)


def serve(port, paths):
    def answer(wire):
        return dns.message.from_wire(subprocess.check_output(
            ["zone-answer", "-q", "--tcp", *paths], input=struct.pack("!H", len(wire)) + wire)[2:])

    def honest(name, rtype):
        return answer(dns.message.make_query(name, rtype, want_dnssec=True).to_wire())

    with socket.create_server(("127.0.0.1", port)) as listener:
        while True:
            client, _ = listener.accept()
            with client, client.makefile("rb") as stream:
                response = answer(stream.read(struct.unpack("!H", stream.read(2))[0]))
                forge(response, honest)
                wire = response.to_wire(max_size=65535)
                client.sendall(struct.pack("!H", len(wire)) + wire)


def exchange(address, port, name, rtype):
    """Returns the response with its length, unparsed, since some are malformed on purpose."""
    assert address.startswith("127.")
    wire = dns.message.make_query(name, rtype, want_dnssec=True).to_wire()
    with socket.create_connection((address, int(port)), 30) as s, s.makefile("rb") as stream:
        s.sendall(struct.pack("!H", len(wire)) + wire)
        length = stream.read(2)
        return length + stream.read(struct.unpack("!H", length)[0])


def ours(server, anchor, question):
    command = ["deleg-validate", "-q", "--anchor", anchor, "--responses", "-", *question]
    responses = b""
    for _ in range(30):
        lines = subprocess.run(command + ["--next"], input=responses, stdout=subprocess.PIPE).stdout
        if not lines:
            break
        for line in lines.decode().splitlines():
            responses += exchange(*server.split("@"), *line.split()[:2])
    return subprocess.run(command, input=responses, stdout=subprocess.PIPE).stdout.decode().strip()


def theirs(port, question):
    flags = struct.unpack("!H", exchange("127.0.0.1", port, *question)[4:6])[0]
    if flags & 15 == dns.rcode.SERVFAIL:
        return "Bogus"
    return "Secure" if flags & dns.flags.AD else "Insecure"


if sys.argv[1] == "serve":
    serve(int(sys.argv[2]), sys.argv[3:])
else:
    for asked in [line.split()[:2] for line in sys.stdin]:
        print(*asked, ours(sys.argv[2], sys.argv[4], asked), theirs(sys.argv[3], asked))
