"""Callers sent to the wrong county, by their cell's mast and by its sector. GDAL says which county is right."""

import json
import math
import os
import random
from pathlib import Path

from osgeo import ogr

from lab.bodies import lte
from rig import SOS

CELLS, CALLERS = 3000, 20
METRES = 111195


class Counties:
    def __init__(self):
        self.features = json.loads((Path(os.environ["SHARED"]) / "data/us-counties.geojson").read_text())["features"]
        self.grid = {}
        for feature in self.features:
            feature["properties"]["psap"] = feature["properties"]["id"]
            shape = ogr.CreateGeometryFromJson(json.dumps(feature["geometry"]))
            west, east, south, north = map(math.floor, shape.GetEnvelope())
            for place in ((x, y) for x in range(west, east + 1) for y in range(south, north + 1)):
                self.grid.setdefault(place, []).append((feature["properties"]["id"], shape.Buffer(0)))

    def at(self, lat, lon):
        point = ogr.CreateGeometryFromWkt(f"POINT({lon} {lat})")
        return next((name for name, shape in self.grid.get((math.floor(lon), math.floor(lat)), [])
                     if shape.Contains(point)), None)


def masts(counties, chance):
    while True:
        if counties.at(*(place := (chance.uniform(25, 49), chance.uniform(-125, -67)))):
            yield (*place, chance.uniform(0, 360))


def callers(counties, chance, lat, lon, azimuth, beam, reach):
    for _ in range(CALLERS):
        distance = reach * math.sqrt(chance.random()) / METRES
        bearing = math.radians(azimuth + beam * chance.uniform(-0.5, 0.5))
        if county := counties.at(lat + distance * math.cos(bearing),
                                 lon + distance * math.sin(bearing) / math.cos(math.radians(lat))):
            yield county


def routes(lab, counties, cells, beam, reach):
    """The PSAP that an LRF names first for each cell."""
    rows = "".join(f"310,410,1,{number},{lat},{lon}" + (f",{azimuth},{beam},{reach}\n" if reach else "\n")
                   for number, (lat, lon, azimuth) in enumerate(cells))
    psaps = "".join(f"{each['properties']['id']},sip:{each['properties']['id']}@127.0.0.1,\n"
                    for each in counties.features)
    lrf, phone = lab.ecscf(role="lrf", PROBE_INTERVAL=0, memory=256, tables=dict(
        psaps="id,uri,default\nrest,sip:rest@127.0.0.1,sos\n" + psaps, areas=counties.features,
        cells="mcc,mnc,area,cell,lat,lon,azimuth,beam,range\n" + rows)), lab.peer()
    phone.automatic = lambda message: message.method == "SUBSCRIBE"
    return [phone.response(phone.invite(lrf, SOS, [lte(f"3104100001{number:07x}")]))["Contact"][5:10]
            for number in range(len(cells))]


def measure(lab):
    counties, chance = Counties(), random.Random(1)
    cells = [mast for mast, _ in zip(masts(counties, chance), range(CELLS))]
    by_mast = routes(lab, counties, cells, 0, 0)
    # At a straight border no rule can get below 0.52 with a beam of 90 degrees, or 0.6 with one of 120.
    for beam, reach, goal in ((90, 5000, 0.6), (90, 15000, 0.6), (120, 5000, 0.7), (120, 15000, 0.7)):
        right = [list(callers(counties, chance, *cell, beam, reach)) for cell in cells]
        mast, sector = (sum(county != psap for psap, some in zip(chosen, right) for county in some)
                        / sum(map(len, right)) for chosen in (by_mast, routes(lab, counties, cells, beam, reach)))
        print(f"{beam} degrees, {reach} m: {mast:.1%} by the mast, {sector:.1%} by the sector")
        yield f"misrouted by a sector of {beam} degrees and {reach} m against its mast", sector / mast, "<", goal
