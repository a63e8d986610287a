"""How the time of ims-emerg-check follows its input."""

import subprocess
import time

from lab.system import ROOT
from rig import area


def polygon(ring):
    return {**area("a", 0, 0, 0, 0), "geometry": {"type": "Polygon", "coordinates": [ring + ring[:1]]}}


def teeth(count, height):
    return [[round(10 + step / count, 7), 50 + height * (step % 2)] for step in range(count)]


KINDS = {"overlapping areas": (800, lambda n: [area("a", 10 + i / n, 50 + i / n, 12 + i / n, 52) for i in range(n)]),
         "a sawtooth ring": (100000, lambda n: [polygon([*teeth(n, 0.5), [11, 49], [10, 49]])]),
         "a sawtooth border": (50000, lambda n: [polygon([*teeth(n, 0.001), [11, y], [10, y]]) for y in (49, 51)])}


def seconds(lab, areas):
    tables, times = lab.tables(psaps="id,uri,default\na,sip:a,sos", areas=areas), []
    for _ in range(3):
        began = time.monotonic()
        subprocess.run([ROOT / "build/ims-emerg-check", tables], check=True, capture_output=True)
        times.append(time.monotonic() - began)
    return min(times)


def measure(lab):
    for name, (size, make) in KINDS.items():
        small, large = seconds(lab, make(size)), seconds(lab, make(10 * size))
        print(f"{name}: {small:.2f} s for {size}, {large:.2f} s for ten times that")
        yield f"time for ten times {name}", large / small, "<=", 15
