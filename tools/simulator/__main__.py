import argparse
import asyncio
import gc
import random
import resource
import sys
from collections import Counter

from .invariants import is_final
from .run import Run
from .story import Story


def outcome_of(story: Story) -> str:
    return next((each.kind[:3] for each in story.find("pcscf", "phone") if is_final(each) and each.arrived), "none")


def tell(story: Story, with_trace: bool) -> None:
    for fault in dict.fromkeys(story.faults):
        print(f"call {story.number}: {fault}")
    if with_trace:
        print(f"--- call {story.number}", *story.trace(), *story.log, "", sep="\n")


def main() -> int:
    parser = argparse.ArgumentParser(prog="simulator", description="See docs/testing.md.")
    parser.add_argument("--seed", type=int, default=random.randrange(10**9))
    parser.add_argument("--calls", type=int, default=500)
    parser.add_argument("--call", type=int, help="replay this call alone, with its trace")
    parser.add_argument("--rate", type=float, default=15, help="calls a second")
    parser.add_argument("--traces", type=int, default=3, help="for how many faulty calls the trace is shown")
    options = parser.parse_args()
    if options.calls < 1 or options.rate <= 0 or (options.call or 0) < 0:
        parser.error("--calls and --rate must be above 0, and --call not below")
    # Each caller has a socket.
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    # A collection would hold up every datagram, and nearly all that a run makes is kept for the verdict.
    gc.disable()
    is_replay = options.call is not None
    print(f"Seed {options.seed}", flush=True)
    run = Run(options.seed, range(options.call, options.call + 1) if is_replay else range(options.calls), options.rate)
    asyncio.run(run.run())
    faulty = [story for story in run.stories if story.faults]
    for index, story in enumerate(run.stories if is_replay else faulty):
        tell(story, index < options.traces)
    for fault in run.faults:
        print(fault)
    counts = Counter(map(outcome_of, run.stories)).most_common()
    outcomes = ", ".join(f"{count} got {status}" for status, count in counts)
    print(f"Seed {options.seed}: {len(run.stories)} calls ({outcomes}), and {len(faulty)} broke an invariant")
    print(f"The relay itself was late by {run.network.worst_lag:.2f} s at worst")
    if faulty and not is_replay:
        print(f"To replay one: make simulate SEED={options.seed} CALL={faulty[0].number} RATE={options.rate:g}")
    return 1 if faulty or run.faults else 0


sys.exit(main())
