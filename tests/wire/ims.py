"""A P-CSCF between peers that play the core and the E-CSCF."""

from lab.sip import connect
from lab.system import ROOT, reserve_port

ALICE = "sip:alice@ims.example.org"
IDENTITIES = f'"Doe, A & B" <{ALICE}>, <sip:work@ims.example.org>, <tel:+12065550123>'


class Edge:
    def __init__(self, lab, ecscf=None, core=None, **settings):
        self.core, self.ecscf = core or lab.peer(), ecscf or lab.peer().answer_probes()
        self.pcscf = lab.pcscf(self.ecscf, **{"CORE": self.core.uri, **settings})

    def register(self, phone, aor=ALICE, identities=IDENTITIES, contacts=None, status=200, granted=None):
        """Gives the Path that the core saw."""
        contact = f"Contact: {contacts or f'<{phone.contact}>;expires=600'}"
        sent = phone.request(self.pcscf, "REGISTER", "sip:ims.example.org",
                             [f"From: <{aor}>;tag=1", f"To: <{aor}>", contact])
        arrived = self.core.expect("REGISTER", sent)
        self.core.reply(arrived, status, [
            f"Contact: {granted}" if granted else contact, f"P-Associated-URI: {identities}",
            f"Service-Route: <sip:orig@{self.core.address};lr>", *arrived.copy_of("Path")])
        assert phone.response(sent).status == status
        return arrived.uris("Path")[0]

    def outcome(self, phone, uri, headers=(), body=b""):
        """The INVITE as the E-CSCF got it, or else the P-CSCF's own answer."""
        got = []
        self.ecscf.automatic = lambda m: m.method != "ACK" and self.ecscf.reply(
            m, 200 if m.method == "OPTIONS" else got.append(m) or 603)
        answer = phone.response(phone.invite(self.pcscf, uri, headers, body))
        self.ecscf.answer_probes()
        return got[0] if got else answer

    def call(self, phone, uri, headers=(), body=b""):
        return connect(phone, self.pcscf, phone.invite(self.pcscf, uri, headers, body), self.ecscf)

    def call_back(self, phone, path, headers=()):
        return self.core.invite(self.pcscf, phone.contact, [f"Route: <{path}>", f"To: <{ALICE}>", *headers])

    def bindings(self, phone):
        return self.pcscf.rpc_list("registrations", f"flow=:{phone.port}")[:-1]


class StockEdge(Edge):
    """On Kamailio's IMS modules, which need a network of their own."""

    def __init__(self, lab, **settings):
        self.core, self.ecscf, port = lab.peer(), lab.peer().answer_probes(), reserve_port()
        self.pcscf = lab.kamailio(ROOT / "tests/system/ims_pcscf.cfg", port=port, CORE=self.core.uri,
                                  IPSEC_HOST=f"127.1.{port >> 8}.{port & 255}",
                                  URI=f"sip:term@127.0.0.1:{port}", ECSCF_LIST=lab.pool(self.ecscf), **settings)
