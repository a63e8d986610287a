"""A phone that does sec-agree (TS 33.203), with the kernel's ESP."""

import contextlib
import ctypes
import itertools
import os
import re

from lab.sip import Peer
from network import DOMAIN, PCSCF, run

CLONE_NEWNET = 0x40000000
# Of four digits: ims_registrar_pcscf 5.6 reads past a longer one in an alias, and may then not find the contact.
CLIENT_PORT, SERVER_PORT = 9000, 9001
_numbers = itertools.count(100)


@contextlib.contextmanager
def among_phones():
    """A socket stays in the network where it was made."""
    def enter(namespace):
        if ctypes.CDLL(None, use_errno=True).setns(namespace.fileno(), CLONE_NEWNET):
            raise OSError(ctypes.get_errno(), "setns")
    with open("/proc/thread-self/ns/net") as home, open("/run/netns/phones") as phones:
        enter(phones)
        try:
            yield
        finally:
            enter(home)


class Phone(Peer):
    """It is its server port. Once protected, it sends from its client port."""

    def __init__(self, lab, user=None):
        number = next(_numbers)
        self.spi, self.user, self.agreed, self.sources = 1000 * number, f"sip:{user}@{DOMAIN}", None, set()
        self.number = f"tel:+1206555{number:04}"
        run(f"ip -n phones address add 10.9.0.{number}/24 dev radio")
        with among_phones():
            super().__init__(f"10.9.0.{number}", port=SERVER_PORT)
            self.client = lab.peer(self.host, claims=self.claims, port=CLIENT_PORT, one_port=True).answer_probes()
            self.unprotected = lab.peer(self.host, port=5060)
        lab.enter_context(self)
        self.client.contact = self.unprotected.contact = self.contact
        self.automatic = self.note_source

    def note_source(self, message):
        self.sources.add(message.channel)

    def send(self, data, channel):
        if self.agreed:
            self.client.send(data, (PCSCF, self.agreed["port-s"]))
        else:
            super().send(data, channel)

    def associate(self, ck, ik):
        ours, theirs, commands = (self.host, CLIENT_PORT, SERVER_PORT), self.agreed, []
        for source, sport, target, dport, spi in [
                (ours[0], ours[1], PCSCF, theirs["port-s"], theirs["spi-s"]),
                (ours[0], ours[2], PCSCF, theirs["port-c"], theirs["spi-c"]),
                (PCSCF, theirs["port-s"], ours[0], ours[1], self.spi),
                (PCSCF, theirs["port-c"], ours[0], ours[2], self.spi + 1)]:
            ends = f"src {source} dst {target}"
            commands.append(f"xfrm state add {ends} proto esp spi {spi} reqid {spi} mode transport "
                            f"auth sha1 0x{ik} enc aes 0x{ck}")
            commands += [f"xfrm policy add {ends} proto {protocol} sport {sport} dport {dport} "
                         f"dir {'in' if source == PCSCF else 'out'} tmpl {ends} proto esp reqid {spi} mode transport"
                         for protocol in ("udp", "tcp")]
        run("ip -n phones -batch - <<E\n" + "\n".join(commands) + "\nE")

    def register(self, pcscf, core, parameters=""):
        """Gives the REGISTER that the core accepted."""
        ck, ik = os.urandom(16).hex(), os.urandom(16).hex()
        headers = [f"From: <{self.user}>;tag=1", f"To: <{self.user}>", "Expires: 600",
                   f"Contact: <{self.contact}{parameters}>;expires=600", "Require: sec-agree",
                   f"Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;prot=esp;mod=trans;spi-c={self.spi};"
                   f"spi-s={self.spi + 1};port-c={CLIENT_PORT};port-s={SERVER_PORT}"]
        sent = self.unprotected.request(pcscf, "REGISTER", f"sip:{DOMAIN}", headers)
        core.reply(core.expect("REGISTER", sent), 401, [
            f'WWW-Authenticate: Digest realm="{DOMAIN}", nonce="bm9uY2U=", ck="{ck}", ik="{ik}", algorithm=AKAv1-MD5'])
        offered = self.unprotected.response(sent, 401)["Security-Server"]
        self.agreed = {name: int(value) for name, value in re.findall(r"((?:spi|port)-[cs])=(\d+)", offered)}
        self.associate(ck, ik)
        sent = self.request(pcscf, "REGISTER", f"sip:{DOMAIN}", [*headers, f"Security-Verify: {offered}"])
        arrived = core.expect("REGISTER", sent)
        core.reply(arrived, 200, [*arrived.copy_of("Contact", "Path"), f"Service-Route: <sip:orig@{core.address};lr>",
                                  f"P-Associated-URI: <{self.user}>, <{self.number}>"])
        assert self.response(sent).status == 200
        return arrived

    def has_heard_only_by_ipsec(self):
        """Its policy drops what comes from that port in the clear."""
        return self.sources == {(PCSCF, self.agreed["port-c"])}
