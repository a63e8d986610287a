"""Tables in each form that a release read still send the same calls to the same places."""

from lab.bodies import lte
from lab.kamailio import CONFIGURATIONS
from lab.sip import connect
from released import FOLDER, PATIENT, assert_keeps, each_release, recorded, with_names
from rig import SOS

TABLES = FOLDER / "tables"


def tables_for(lab, name, psap):
    """A copy, in which the host `psap` is that peer."""
    directory = lab.tables()
    for path in (TABLES / name).iterdir():
        if path.suffix != ".txt":
            (directory / path.name).write_bytes(path.read_bytes().replace(b"@psap", f"@{psap.address}".encode()))
    return directory


def explain_all(lab, cfgs, name):
    psap = lab.peer()
    server = lab.kamailio(cfgs / "ecscf.cfg", TABLES=tables_for(lab, name, psap), **PATIENT)
    questions = [line for line in (TABLES / name / "questions.txt").read_text().splitlines() if line[:1] not in "#"]
    return with_names({question: server.rpc("explain", *question.split()) for question in questions}, psap=psap)


def call_all(lab, cfgs):
    """What `explain` does not show of psaps.csv: sip_location, sip_identity and max_calls."""
    phone, psap = lab.peer(), lab.peer()
    tables = tables_for(lab, "forms", psap)
    lrf = lab.kamailio(cfgs / "lrf.cfg", TABLES=tables, **PATIENT)
    direct, by_lrf = (lab.kamailio(cfgs / "ecscf.cfg", TABLES=tables, LRF=uri, **PATIENT) for uri in ("", lrf.uri))

    def call(server, cell):
        sent = phone.invite(server, SOS, [lte(f"3104100001{cell:07X}"), "P-Asserted-Identity: <tel:+12065550123>"])
        invite = connect(phone, server, sent, psap)[1].invite
        return {"uri": invite.uri, "route": invite["Route"], "identities": " ".join(invite.uris("P-Asserted-Identity")),
                "has_location": bool(invite["Geolocation"])}
    return with_names({"add": call(direct, 2), "none": call(by_lrf, 1), "both": call(by_lrf, 3),
                       "reference": call(by_lrf, 4), "with room": call(direct, 5), "full": call(direct, 5)}, psap=psap)


def observe_tables(lab, cfgs, names=None):
    return {"explain": {name: explain_all(lab, cfgs, name) for name in names or sorted(
        path.name for path in TABLES.iterdir())}, "calls": call_all(lab, cfgs)}


@each_release("tables.json")
def test_each_column_means_what_it_did(lab, release):
    old = recorded(release, "tables")
    assert_keeps(observe_tables(lab, CONFIGURATIONS, old["explain"]), old)
