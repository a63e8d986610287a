"""Two nodes that share their state through dmq."""

import pytest

from lab.bodies import located
from lab.sip import connect
from lab.system import reserve_port, wait_for
from rig import SOS
from test_lrf import position_at


def at(port):
    return f"sip:127.0.0.1:{port};transport=tcp"


def pair(lab, *psaps, first=None, **settings):
    ports = [reserve_port(), reserve_port()]
    nodes = [lab.ecscf(*psaps, port=port, DMQ_SELF=at(port), DMQ_PEER=at(sum(ports) - port),
                       NODE=number, **settings, **(number == 1 and first or {}))
             for number, port in enumerate(ports, 1)]
    await_each_other(nodes)
    return nodes


def await_each_other(nodes):
    wait_for(lambda: all([peer["status"] for peer in node.rpc_list("dmq.list_nodes")] == ["active"] * 2
                         for node in nodes), "the nodes to find each other")


def listed(node):
    return node.rpc_list("calls")[-1]["total"]


def test_either_ecscf_lists_a_call_and_knows_a_psap_that_is_down(lab, phone):
    psap, backup = lab.peer(), lab.peer()
    nodes = pair(lab, psap, backup)
    for carrier, other in (nodes, nodes[::-1]):
        calling, called = connect(phone, carrier, phone.invite(carrier, SOS, *located(1, 1)), psap)
        wait_for(lambda: listed(other), "the call to be shared")
        assert other.rpc("calls")["call_id"] == carrier.rpc("calls")["call_id"] == calling.invite.call_id
        called.exchange("BYE", calling)
        wait_for(lambda: not listed(other), "the call's end to be shared")
    nodes[0].rpc("psap_state", "p0", "down")
    wait_for(lambda: nodes[1].rpc("explain", "lat=1", "lon=1")["psap"] == "p1", "the state to be shared")


def test_answered_call_is_listed_though_the_peer_removed_its_own_failed_try(lab, phone):
    psap = lab.peer()
    nodes = first, second = pair(lab, psap)
    sent = phone.invite(second)
    arrived = psap.expect("INVITE", sent)
    psap.reply(arrived, 180)
    wait_for(lambda: listed(first), "the call to be shared")
    failing = lab.peer()
    failing.invite(first, SOS, sent.copy_of("Call-ID") + sent.copy_of("From"))
    psap.reply(psap.take(lambda m: m.method == "INVITE" and first.address in m["Via"], "the other try"), 603)
    wait_for(lambda: not listed(second), "the removal to be shared")
    connect(phone, second, sent, psap, arrived=arrived)
    wait_for(lambda: [listed(node) for node in nodes] == [1, 1], "the call to be listed")


def test_node_that_restarts_is_sent_all_calls_and_the_other_routes_meanwhile(lab, phone):
    psap = lab.peer()
    nodes = first, second = pair(lab, psap)
    second.kill()
    for _ in range(300):
        connect(phone, first, phone.invite(first, SOS, *located(1, 1)), psap)
    second.start()
    await_each_other(nodes)
    wait_for(lambda: listed(second) == 300, "all calls to be shared")


def test_either_lrf_answers_and_no_number_is_leased_twice(lab, phone):
    psap = lab.peer()
    lrfs = pair(lab, role="lrf", tables={"psaps": f"id,uri,default,keys\np0,{psap.uri},sos,+12065550100-+12065550109"})
    ecscfs = [lab.ecscf(lab.peer(), LRF=lrf.uri) for lrf in lrfs]

    def references(ecscf, lat):
        invite = connect(phone, ecscf, phone.invite(ecscf, SOS, *located(lat, 1)), psap)[1].invite
        return [uri.removeprefix("tel:") for uri in invite.uris("P-Asserted-Identity")] + [
            invite.uris("Geolocation")[-1].rpartition("/")[2]]

    def answers(lrf):
        return all(position_at(f"http://{lrf.address}/location/{reference}") == f"{lat} 1"
                   for lat, call in enumerate(calls) for reference in call)

    calls = [references(ecscfs[lat % 2], lat) for lat in range(6)]
    wait_for(lambda: answers(lrfs[1]), "the leases to be shared")
    lrfs[0].kill()
    assert answers(lrfs[1])
    # The survivor uses up its own half, and leaves the other alone.
    calls += [references(ecscfs[1], lat) for lat in range(6, 10)]
    numbers = [call[0] for call in calls if len(call) == 2]
    assert len(numbers) == len(set(numbers)) == 8
    lrfs[0].start()
    wait_for(lambda: answers(lrfs[0]), "the restarted node to learn the leases")
    lrfs[1].kill()
    assert answers(lrfs[0])


def test_lrf_with_a_peer_needs_its_node_number(lab):
    port = reserve_port()
    with pytest.raises(RuntimeError, match="node.*at least 1"):
        lab.kamailio("lrf", port=port, DMQ_SELF=at(port), DMQ_PEER=at(reserve_port()))


def test_state_is_taken_only_straight_from_a_trusted_node(lab):
    node, _ = pair(lab, lab.peer(), TRUSTED="127.0.0.1")
    uri = f"sip:htable@{node.address}"
    stranger, proxy = lab.peer("127.0.0.2"), lab.peer()
    assert stranger.response(stranger.request(node, "KDMQ", uri)).status == 403
    relayed = [f"Via: SIP/2.0/UDP {proxy.address};branch=z9hG4bK1, SIP/2.0/UDP {stranger.address};branch=z9hG4bK2"]
    assert proxy.response(proxy.request(node, "KDMQ", uri, relayed)).status == 403
    assert proxy.response(proxy.request(node, "KDMQ", uri)).status == 400
