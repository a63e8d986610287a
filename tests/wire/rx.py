"""A P-CSCF with a PCRF."""

from ims import Edge
from lab.diameter import subscriber
from lab.pcrf import Pcrf
from lab.system import wait_for

# TAI and ECGI, as 3GPP-User-Location-Info and as an access entry.
HOME_CELL, ABROAD = "82 130014 0009 130014 0000ffff", "82 32f210 0001 32f210 00000002"
HOME_ENTRY = "3GPP-E-UTRAN;utran-cell-id-3gpp=3104100009000FFFF;network-provided"
MSISDN, IMSI = "491701234567", "262011234567890"
ROAMER = f"sip:{IMSI}@ims.mnc001.mcc262.3gppnetwork.org"
# No test then depends on the speed of the machine; one that waits this long fails.
PATIENT = 60000


def await_link(pcscf, is_up=True):
    wait_for(lambda: ("I_Open" in pcscf.kamcmd("cdp.list_peers")) == is_up, "the link to the PCRF")


def start_pcrf(lab, announces="vendor"):
    pcrf = Pcrf(lab.directory, announces)
    lab.callback(pcrf.stop)
    lab.callback(assert_no_flaws, pcrf)
    pcrf.on_aar = lambda aar: pcrf.grant(aar, subscriber(MSISDN, IMSI), HOME_CELL)
    return pcrf


def with_pcrf(lab, kind=Edge, announces="vendor", **settings):
    pcrf = start_pcrf(lab, announces)
    edge = kind(lab, **{"RX_CONFIG": pcrf.config, "RX_REALM": "example.org", "RX_TIMEOUT": PATIENT, **settings})
    await_link(edge.pcscf)
    return edge, pcrf


def assert_no_flaws(pcrf):
    assert pcrf.flawed == []


def counted(edge, name):
    return edge.pcscf.rpc("stats")[name]


def await_no_sessions(edge, pcrf):
    wait_for(lambda: not pcrf.sessions and counted(edge, "rx_opened") == counted(edge, "rx_closed"),
             "all Rx sessions to end")
