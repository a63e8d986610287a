"""Generated tables of 5 million cells and 5 million vertices, against a tenth of that."""

import json
import math
import random
import re
import statistics
import subprocess
from pathlib import Path

from lab.kamailio import Kamailio
from lab.system import ROOT

SIDE, STEPS = 0.5, 390


def bend(x, y):
    """Moves every point of the plane, and no two to the same place, so borders wind and still fit."""
    x += 0.02 * math.sin(40 * y) + 0.002 * math.sin(400 * y)
    return [round(x - 120, 6), round(y + 25 + 0.02 * math.sin(40 * x), 6)]


def ring(column, row):
    corners = [(column, row), (column + 1, row), (column + 1, row + 1), (column, row + 1), (column, row)]
    points = [bend(SIDE * (x + (to_x - x) * step / STEPS), SIDE * (y + (to_y - y) * step / STEPS))
              for (x, y), (to_x, to_y) in zip(corners, corners[1:]) for step in range(STEPS)]
    return points + points[:1]


def generate(lab, columns, rows, cells):
    places, chance = [(column, row) for column in range(columns) for row in range(rows)], random.Random(5)
    psaps = "id,uri,default\nrest,sip:127.0.0.1,sos\n" + "".join(f"p{n},sip:p{n}@127.0.0.1,\n"
                                                                 for n in range(len(places)))
    features = ",\n".join(json.dumps({"type": "Feature", "properties": {"psap": f"p{n}"},
                                      "geometry": {"type": "Polygon", "coordinates": [ring(*place)]}})
                          for n, place in enumerate(places))
    areas, both = lab.tables(psaps=psaps), lab.tables(psaps=psaps)
    (areas / "areas.geojson").write_text(f'{{"type": "FeatureCollection", "features": [\n{features}]}}')
    (both / "areas.geojson").symlink_to(areas / "areas.geojson")
    with (both / "cells.csv").open("w") as table:
        table.write("radio,mcc,mnc,area,cell,lat,lon\n")
        table.writelines(f"LTE,310,{410 + n % 3},{n // 300},{n * 37},{25 + chance.random() * SIDE * rows:.6f},"
                         f"{-120 + chance.random() * SIDE * columns:.6f}\n" for n in range(cells))
    return areas, both


def with_sectors(lab, tables):
    sectors = lab.tables(psaps=(tables / "psaps.csv").read_text())
    (sectors / "areas.geojson").symlink_to(tables / "areas.geojson")
    with (tables / "cells.csv").open() as plain, (sectors / "cells.csv").open("w") as table:
        table.write(next(plain).strip() + ",azimuth,beam,range\n")
        table.writelines(f"{line.strip()},{n % 360},120,{2000 + n % 9000}\n" for n, line in enumerate(plain))
    return sectors


def load(tables):
    """What ims_emerg.tables says, with the median load time of three starts and the loader's peak memory."""
    runs = []
    for _ in range(3):
        server = Kamailio("ecscf", TABLES=tables, memory=1024)
        try:
            runs.append(server.start(120).rpc("tables"))
            status = Path(f"/proc/{server.process.popen.pid}/status").read_text()
            runs[-1].update(peak_kb=int(re.search(r"VmHWM:\s*(\d+)", status)[1]), progress=server.log.count("at line"))
        finally:
            server.close()
    return {**runs[0], "load_ms": statistics.median(run["load_ms"] for run in runs)}


def measure(lab):
    (_, tenth), (areas, whole) = generate(lab, 20, 16, 500000), generate(lab, 80, 40, 5000000)
    small, large, areas_alone = load(tenth), load(whole), load(areas)
    sectors = load(with_sectors(lab, whole))
    for name, figures in (("a tenth", small), ("whole", large), ("areas alone", areas_alone), ("sectors", sectors)):
        print(name, {key: figures[key] for key in ("cells", "vertices", "load_ms", "memory_kb", "peak_kb", "progress")})
    output = subprocess.run([ROOT / "build/bench/lookups", tenth, whole], check=True, stdout=subprocess.PIPE).stdout
    rounds = [json.loads(line) for line in output.splitlines()]

    def ratio(one, other):
        return statistics.median(found[one] / found[other] for found in rounds)

    print("ns for a lookup:", {key: statistics.median(found[key] for found in rounds) for key in rounds[0]})
    yield "area lookup against prepared GEOS", ratio("area", "geos"), "<=", 1
    yield "MB for the areas", areas_alone["memory_kb"] * 1024 / 1e6, "<", 60
    yield "seconds to load", large["load_ms"] / 1000, "<", 15
    yield "seconds to load with sectors", sectors["load_ms"] / 1000, "<", 20
    yield "load time against a tenth's", large["load_ms"] / small["load_ms"], "<=", 12
    yield "memory against a tenth's", large["memory_kb"] / small["memory_kb"], "<=", 12
    yield "area lookup against a tenth's", ratio("area", "area_tenth"), "<=", 2
    yield "cell lookup against a tenth's", ratio("cell", "cell_tenth"), "<=", 2
