"""`python3 -m demo` places the calls; with --stay it leaves the network up instead."""

import signal
import sys
from contextlib import ExitStack

from lab.bodies import SDP, SDP_TYPE, civic, located, lte, pidf, with_document
from lab.sip import Peer

from .network import Network
from .story import Story, say

SOS = "urn:service:sos"


def place_calls(story: Story) -> None:
    story.call("By GPS position", "king", SOS, *located(47.6062, -122.3321))
    story.call("By cell", "spokane", "sip:911@ims.example.org;user=phone",
               [lte("3104102B010A1B2C3"), SDP_TYPE], SDP)
    story.call("By civic address", "pierce", "tel:112",
               *with_document(pidf(civic(country="US", A1="WA", A3="Tacoma"))))
    story.call("With no location", "state", "sip:911@ims.example.org", [SDP_TYPE], SDP)
    story.redirected("A roamer in Austria dials its police", f"{SOS}.police", "tel:133",
                     [lte("232010001000A001"), SDP_TYPE], SDP)
    story.located_by_reference("Routed by the LRF; the PSAP then fetches the location", "king", SOS,
                               [lte("3104102B020A1B2C4"), SDP_TYPE], SDP)
    story.redialled("A plain phone dials a number that only the network knows", "patrol", "sip:6800@pbx.example.org",
                    ["From: <sip:desk@pbx.example.org>;tag=1", SDP_TYPE], SDP)


def show_statistics(network: Network) -> None:
    print("\nkamcmd ims_emerg.stats (those above zero)")
    for name, server in network.servers.items():
        counts = [f"{counter} {count}" for counter, count in server.rpc("stats").items() if count]
        print(f"  {name:<18}{', '.join(counts)}")


def stay(network: Network) -> None:
    for name, server in network.servers.items():
        print(f"{name:<18}{server.uri:<22}log in {server.run_dir}/log")
    print()
    say("call", f"sipp -sn uac -s 911 -m 1 -i 127.0.0.1 -nostdin {network.pcscf.address}\n"
        f"or dial sip:911@{network.pcscf.address} on a softphone")
    kamcmd = f"kamcmd -s {network.ecscf.control} ims_emerg."
    say("query", f"{kamcmd}stats\n{kamcmd}explain lat=47.66 lon=-117.43")
    say("edit", f"the tables in {network.tables}, then\n{kamcmd}reload")
    print("\nCtrl-C stops it all.", flush=True)
    signal.pause()


def main() -> int:
    staying = "--stay" in sys.argv
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        with ExitStack() as stack:
            network = Network(stack, usual_ports=staying)
            if staying:
                stay(network)
            place_calls(Story(network, stack.enter_context(Peer())))
            show_statistics(network)
    except KeyboardInterrupt:
        return 0 if staying else 1
    except (RuntimeError, TimeoutError) as error:
        print(f"\nFAILED: {error}", file=sys.stderr)
        return 1
    print("\nEvery call went where it should.")
    return 0


sys.exit(main())
