"""The routing of a small E-CSCF, for app_python3."""

from typing import Any

import KSR

emerg = KSR.ims_emerg


class Routing:
    def child_init(self, rank: int) -> int:
        return 0

    def ksr_request_route(self, msg: Any) -> int:
        if KSR.is_CANCEL():
            if KSR.tm.t_check_trans() > 0:
                KSR.tm.t_relay()
        elif KSR.tm.t_check_trans() == 0:
            pass  # a retransmission, or the ACK of a refusal
        elif emerg.ecscf_in_dialog() > 0:
            emerg.ims_emerg_relay()
        elif emerg.ims_emerg_is_trusted() > 0 and emerg.ims_emerg_detect() > 0:
            KSR.tm.t_on_failure("lookup_overdue")
            if emerg.ims_emerg_fetch_location("choose") < 0:
                self.choose(msg)
        elif KSR.is_OPTIONS():
            KSR.sl.sl_send_reply(200, "OK")
        elif not KSR.is_ACK():
            KSR.sl.sl_send_reply(403, "Forbidden")
        return 1

    # Without these two, app_python3 leaves an exception set that breaks the next call into KSR.
    def ksr_reply_route(self, msg: Any) -> int:
        # Kamailio would send a response that has no transaction to any address.
        if KSR.tm.t_check_trans() < 0:
            KSR.set_drop()
        return 1

    def ksr_onsend_route(self, msg: Any) -> int:
        return 1

    def on_event(self, msg: Any, name: str) -> int:
        psap, cause = (KSR.pv.gete(f"$emerg_event({member})") for member in ("psap", "cause"))
        KSR.warn(f"{name} {psap}: {cause}\n")
        return 1

    def lookup_overdue(self, msg: Any) -> int:
        return 1 if KSR.tm.t_is_canceled() > 0 else self.choose(msg)

    def choose(self, msg: Any, event: str = "") -> int:
        return self.relay(emerg.ecscf_route_psap())

    def psap_failed(self, msg: Any) -> int:
        return 1 if emerg.ecscf_answer_stands() > 0 else self.relay(emerg.ecscf_next_psap())

    def relay(self, prepared: int) -> int:
        KSR.tm.t_set_disable_internal_reply(1)
        KSR.tm.t_on_failure("psap_failed")
        if prepared > 0 and emerg.ims_emerg_relay() > 0:
            return 1
        return emerg.ims_send_380_reason("No PSAP is reachable")


def mod_init() -> Routing:
    return Routing()
