"""run.py [NAME...]: runs the benchmarks, and says of each goal whether it holds."""

import importlib
import operator
import sys
import tempfile
from pathlib import Path

from rig import Lab

NAMES = ["calls", "detect", "faults", "memory", "probes", "national", "sectors", "check", "stalled", "stalled_pcrf"]

results = []
for name in sys.argv[1:] or NAMES:
    module = importlib.import_module(name)
    print(f"\n== {module.__doc__}", flush=True)
    with tempfile.TemporaryDirectory(prefix="emerg-") as directory, Lab(Path(directory), show_logs=False) as lab:
        results += module.measure(lab)
print()
for what, figure, relation, goal in results:
    holds = {"<=": operator.le, "<": operator.lt}[relation](figure, goal)
    print(f"{'holds ' if holds else 'MISSED'} {what}: {figure:.3g} (goal {relation} {goal})")
