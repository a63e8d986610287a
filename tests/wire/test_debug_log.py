"""With debug=3 the log tells why a call went where it did."""

import re

from lab.bodies import located
from lab.sip import connect
from rig import SOS


def debug_lines(server, call):
    return re.findall(rf"DEBUG: ims_emerg .*{call.call_id}: (.*)", server.log)


def test_log_gives_each_decision_with_the_call_id(lab, phone):
    busy, backup = lab.peer(), lab.peer()
    ecscf = lab.ecscf(busy, backup, LOG_LEVEL=3)
    pcscf = lab.pcscf(ecscf, LOG_LEVEL=3)
    sent = phone.invite(pcscf, "tel:112", *located(1, 1))
    busy.reply(busy.expect("INVITE", sent), 486)
    connect(phone, pcscf, sent, backup, last=ecscf)
    assert any(SOS in line for line in debug_lines(pcscf, sent))
    assert re.search("p0.*486.*p1", "\n".join(debug_lines(ecscf, sent)), re.DOTALL)
