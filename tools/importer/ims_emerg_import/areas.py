"""Boundaries, into areas.geojson."""

import json
import re
from argparse import Namespace
from pathlib import Path
from typing import Any, Iterator, Optional

from . import gdal_files, psaps
from .console import Progress, Refusal, say
from .layers import Layer, Projection, open_layers
from .staging import stage

FILE = "areas.geojson"
# Taken from a field of that name, if the layer has one.
NENA = {"name": "DsplayName", "service": "ServiceURN", "code": "code", "Effective": "Effective", "Expire": "Expire"}
IS_SERVICE = re.compile(r"(urn:.*|(test\.)?sos\b.*|(police|fire|ambulance|ems|marine|mountain|poison|gas|physician"
                        r"|animal-control|ecall)(\..*)?)?", re.I)
IS_URI = re.compile(r"(sips?|tel):", re.I)


def choose_layers(layers: list[Layer], options: Namespace) -> list[Layer]:
    by_name = {layer.name.casefold() for layer in layers}
    if unknown := [name for name in options.layer if name.casefold() not in by_name]:
        raise Refusal(f'there is no layer "{unknown[0]}", only: {", ".join(layer.name for layer in layers)}')
    wanted = [layer for layer in layers if layer.name.casefold() in map(str.casefold, options.layer)]
    if not options.psap:
        return wanted or layers
    chosen = wanted or [layer for layer in layers if layer.field(options.psap) and layer.has_polygons()]
    for layer in layers if not chosen else []:
        layer.describe()
    if not chosen:
        raise Refusal(f'no layer of polygons has a field "{options.psap}"')
    for layer in layers if not wanted else []:
        if layer not in chosen and layer.has_polygons():
            say(f'warning: layer "{layer.name}" has no field "{options.psap}", and is left out')
    return chosen


def find_fields(layer: Layer, options: Namespace) -> dict[str, str]:
    """Which field gives which property."""
    fields = {name: found for name, usual in NENA.items() if (found := layer.field(usual) or layer.field(name))}
    if "service" in fields and not layer.field("ServiceURN") and not options.service:
        for values, _ in layer.features():
            if not IS_SERVICE.fullmatch(value := values[fields["service"]]):
                raise Refusal(f'layer "{layer.name}": its "{fields["service"]}" has "{value}", which is no emergency '
                              "service; name the areas' service with --service, such as sos")
    for name in ("psap", "name", "code"):
        if wanted := getattr(options, name):
            if not (found := layer.field(wanted)):
                raise Refusal(f'layer "{layer.name}" has no field "{wanted}", only: {", ".join(layer.fields)}')
            fields[name] = found
    return fields


def read_features(layer: Layer, options: Namespace, used: dict[str, psaps.Psap]) -> Iterator[dict[str, Any]]:
    fields, projection = find_fields(layer, options), Projection(layer, options.crs)
    progress = Progress(f'features of "{layer.name}"', layer.count)
    say(f'reading layer "{layer.name}": {layer.count} features; '
        + ", ".join(f'"{field}" as {name}' for name, field in fields.items()))
    for values, shape in layer.features():
        progress.step()
        properties = {name: values[field] for name, field in fields.items() if values[field]}
        label = f'layer "{layer.name}", feature {progress.count} ({properties.get("name", "no name")})'
        if not (geometry := projection.convert(shape)):
            say(f"warning: {label} has no polygon, and is left out")
            continue
        if not (psap := properties.get("psap")):
            raise Refusal(f'{label}: its "{fields["psap"]}" is empty')
        if options.service:
            properties["service"] = options.service
        if IS_URI.match(psap):
            properties["ServiceURI"] = properties.pop("psap")
        elif psaps.key_of(psap) not in used:
            used[psaps.key_of(psap)] = psaps.Psap(psap, properties.get("name", ""),
                                                  psaps.make_uri(options.uri, psap, values))
        yield {"type": "Feature", "properties": properties, "geometry": geometry}
    if progress.count < layer.count:
        raise Refusal(f'layer "{layer.name}" ends after {progress.count} of {layer.count} features')


def service_of(feature: dict[str, Any]) -> str:
    """The same text for each way of writing one service."""
    properties = {name.casefold(): value for name, value in (feature.get("properties") or {}).items()}
    name = str(properties.get("service") or properties.get("serviceurn") or "").casefold().rpartition(":")[2]
    labels = [label for label in name.split(".") if label not in ("", "sos", "responder", "psap")]
    return ".".join(labels).replace("ems", "ambulance") or "sos"


def others_in(path: Path, services: set[str]) -> Iterator[dict[str, Any]]:
    """The present areas of the services that are not being imported."""
    if not path.exists():
        return
    try:
        [(_, dataset)] = gdal_files.open_all(path)
    except (Refusal, ValueError):
        say(f"warning: the present {path} cannot be read, so none of it is kept")
        return
    kept = set()
    for feature in dataset.GetLayer(0):
        if (service := service_of({"properties": feature.items()})) not in services:
            kept.add(service)
            yield {name: value for name, value in feature.ExportToJson(as_object=True).items() if name != "id"}
    if kept:
        say(f"keeping the present areas of: {', '.join(sorted(kept))}")


def write(path: Path, features: Iterator[dict[str, Any]], present: Path) -> None:
    """One feature to a line, so that a message's line names it."""
    services: set[str] = set()
    separator: Optional[str] = None
    with path.open("w", encoding="utf-8") as file:
        file.write('{"type": "FeatureCollection", "features": [')
        for source in (features, others_in(present, services)):
            for feature in source:
                if source is features:
                    services.add(service_of(feature))
                file.write((separator or "\n") + json.dumps(feature, ensure_ascii=False, separators=(",", ":")))
                separator = ",\n"
            if not separator:
                raise Refusal("the source has no polygons")
        file.write("\n]}\n")


def run(options: Namespace) -> None:
    layers = choose_layers([layer for source in options.source for layer in open_layers(source)], options)
    if not options.psap:
        for layer in layers:
            layer.describe()
        say("Name the field that tells the PSAP with --psap, and the tables' directory with --into.")
        return
    if layers[-1].is_truncated:
        raise Refusal("exceededTransferLimit is true: the ArcGIS server left features out; "
                      "fetch the further pages, and name them all, in their order")
    if not options.into:
        raise Refusal("name the tables' directory with --into")
    used: dict[str, psaps.Psap] = {}
    with stage(options.into) as staged:
        write(staged.directory / FILE, (feature for layer in layers for feature in read_features(layer, options, used)),
              options.into / FILE)
        staged.add_psaps(used, options.default)
        staged.check()
        staged.commit()
