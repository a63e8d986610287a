"""`python3 -m demo` places the calls; with --stay it leaves the network up instead."""

import signal
import sys
from contextlib import ExitStack

from call.report import say
from lab.sip import Peer

from .network import Network
from .story import Story

SOS = "urn:service:sos"


def place_calls(story: Story) -> None:
    seattle = "lat=47.6062 lon=-122.3321"
    story.call("By GPS position", "king", SOS, seattle)
    story.call("By cell", "spokane", "sip:911@ims.example.org;user=phone", "cell=310-410-0x2B01-0x0A1B2C3")
    story.call("By civic address", "pierce", "tel:112", "country=US a1=WA a3=Tacoma")
    story.call("With no location", "state", "sip:911@ims.example.org", "")
    story.redirected("A roamer in Austria dials its police", f"{SOS}.police", "tel:133", "cell=232-01-1-40961")
    story.located_by_reference("Routed by the LRF; the PSAP then fetches the location", "king", SOS,
                               "cell=310-410-0x2B02-0x0A1B2C4")
    story.redialled("A plain phone dials a number that only the network knows", "patrol", "sip:6800@pbx.example.org",
                    "sip:desk@pbx.example.org")
    story.network.psaps[0].close()
    story.failed_over("King County's PSAP is killed, and is passed over", "pierce", SOS, seattle)
    story.failed_over("The next caller does not wait for it", "pierce", SOS, seattle)


def show_statistics(network: Network) -> None:
    print("\nkamcmd ims_emerg.stats (those above zero)")
    for name, server in network.servers.items():
        counts = [f"{counter} {count}" for counter, count in server.rpc("stats").items() if count]
        print(f"  {name:<18}{', '.join(counts)}")


def stay(network: Network) -> None:
    for name, server in network.servers.items():
        print(f"{name:<18}{server.uri:<22}log in {server.run_dir}/log")
    print()
    say("call", f"build/ims-emerg-call {network.pcscf.address} lat=47.6 lon=-122.3\n"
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
