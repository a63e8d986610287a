"""The layers of a GIS file: their fields, and their polygons in degrees."""

import itertools
import json
from pathlib import Path
from typing import Any, Iterator, Optional

from . import gdal_files
from .console import Refusal, say
from .encoding import to_text

SAMPLES = 3
# A line that is straight in a projection bends in degrees.
LONGEST_EDGE_METRES = 1000


class Layer:
    def __init__(self, dataset: Any, index: int, is_truncated: bool) -> None:
        self._dataset, self._layer, self.is_truncated = dataset, dataset.GetLayer(index), is_truncated
        self.name: str = self._layer.GetName()
        self.fields: list[str] = [field.GetName() for field in self._layer.schema]
        self.count: int = self._layer.GetFeatureCount()
        self.crs = self._layer.GetSpatialRef()

    def field(self, wanted: str) -> Optional[str]:
        """In any letter case."""
        return next((name for name in [wanted] * (wanted in self.fields) + self.fields
                     if name.strip().casefold() == wanted.casefold()), None)

    def _values(self, feature: Any) -> dict[str, str]:
        ogr, values = gdal_files.osgeo("ogr"), {}
        for index, name in enumerate(self.fields):
            kind = feature.GetFieldType(index)
            if not feature.IsFieldSetAndNotNull(index):
                values[name] = ""
            elif kind == ogr.OFTString:
                values[name] = to_text(bytes(feature.GetFieldAsBinary(index) or b"")).strip()
            else:
                values[name] = f"{feature.GetField(index):.15g}" if kind == ogr.OFTReal else feature.GetFieldAsString(
                    index)
        return values

    def features(self) -> Iterator[tuple[dict[str, str], Any]]:
        self._layer.ResetReading()
        for feature in self._layer:
            yield self._values(feature), feature.GetGeometryRef()

    def has_polygons(self) -> bool:
        return any(shape and shape.GetDimension() == 2 for _, shape in itertools.islice(self.features(), 1000))

    def describe(self) -> None:
        say(f'layer "{self.name}": {self.count} features, {"" if self.has_polygons() else "no "}polygons, '
            f"{self.crs.GetName() if self.crs else 'no coordinate system'}")
        rows = [values for values, _ in itertools.islice(self.features(), 200)]
        for name in self.fields:
            samples = list(dict.fromkeys(row[name] for row in rows if row[name]))[:SAMPLES]
            say(f"  {name:{max(map(len, self.fields))}}  " + ", ".join(f'"{sample[:40]}"' for sample in samples))


def open_layers(source: Path) -> Iterator[Layer]:
    for name, dataset in gdal_files.open_all(source):
        for index in range(dataset.GetLayerCount()):
            yield Layer(dataset, index, gdal_files.is_truncated(name))


def _polygons_of(shape: Any) -> Iterator[Any]:
    if shape.GetGeometryName() == "POLYGON":
        yield shape
    else:
        for index in range(shape.GetGeometryCount()):
            yield from _polygons_of(shape.GetGeometryRef(index))


class Projection:
    """Turns a layer's shapes into GeoJSON."""

    def __init__(self, layer: Layer, crs_name: Optional[str]) -> None:
        self._name, self._crs = layer.name, gdal_files.find_crs(crs_name) if crs_name else layer.crs
        # GeoPackage's "undefined" systems.
        if self._crs and (self._crs.IsLocal() or self._crs.GetName().startswith("Undefined")):
            self._crs = None
        self._transform = gdal_files.to_degrees(self._crs) if self._crs else None
        if not self._crs:
            say(f'warning: layer "{layer.name}" names no coordinate system; '
                'it is taken for WGS 84, unless you give --crs')

    def _check_degrees(self, shape: Any) -> None:
        west, east, south, north = shape.GetEnvelope()
        if not (-360 <= west <= east <= 360 and -90 <= south <= north <= 90):
            raise Refusal(f'layer "{self._name}": [{west:g}, {south:g}] is no longitude and latitude; '
                          "name the file's projection with --crs EPSG:n")

    def convert(self, shape: Any) -> Optional[dict[str, Any]]:
        """None if it has no polygon."""
        ogr = gdal_files.osgeo("ogr")
        whole = ogr.Geometry(ogr.wkbMultiPolygon)
        plain = shape.GetLinearGeometry(0.5) if shape else whole.Clone()
        plain.FlattenTo2D()
        for polygon in _polygons_of(plain):
            if not polygon.IsEmpty():
                whole.AddGeometry(polygon)
        if whole.IsEmpty():
            return None
        if self._crs and self._crs.IsProjected():
            whole.Segmentize(LONGEST_EDGE_METRES / self._crs.GetLinearUnits())
        else:
            self._check_degrees(whole)
        if self._transform:
            whole.Transform(self._transform)
        self._check_degrees(whole)
        converted: dict[str, Any] = json.loads(whole.ExportToJson(["COORDINATE_PRECISION=7"]))
        return converted
