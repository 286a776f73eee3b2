"""GeoJSON features as a table with a column of geometries."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd
import shapely.geometry

from stacy_neo.errors import InputError
from stacy_neo.prepare.validation import Origin
from stacy_neo.readers.delimited import fold_name


def read_features(path: Path, text: str, wanted: Collection[str]) -> tuple[pd.DataFrame, Any]:
    """A row a feature, numbered from 1, with its `wanted` properties; and the file's CRS."""
    content = _parse(path, text)
    features = content.get("features", [content]) if isinstance(content, dict) else content
    if not isinstance(features, list) or not all(
        isinstance(feature, dict) and "geometry" in feature for feature in features
    ):
        raise InputError(f"{path} is JSON, but not GeoJSON features. Export it as GeoJSON or CSV.")
    origin = Origin(str(path), lambda row: f"feature {row + 1}")
    # GeoPandas and GDAL write row numbers as ids, which would clash with another file's.
    ids = [str(feature.get("id")) for feature in features]
    numbered = any(ids == [str(n + first) for n in range(len(ids))] for first in (0, 1))
    rows = []
    for row, feature in enumerate(features):
        try:
            properties = dict(feature.get("properties") or {})
            if isinstance(tags := properties.get("tags"), dict):
                properties |= tags
            geometry = shapely.geometry.shape(feature["geometry"]) if feature["geometry"] else None
        except (AttributeError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError):
            raise origin.error(row, "the geometry or the properties are not GeoJSON.") from None
        values = {fold_name(key): value for key, value in properties.items()}
        if not numbered and feature.get("id") is not None:
            values["id"] = feature["id"]
        rows.append({key: values[key] for key in values if key in wanted} | {"geometry": geometry})
    return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1), dtype=object), _crs(content)


def _parse(path: Path, text: str) -> Any:
    try:
        return json.loads(text)
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be GeoJSON.") from None
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            try:
                return [json.loads(line) for line in text.split("\n") if line.strip()]
            except json.JSONDecodeError:
                pass
        raise InputError(
            f"{path}, line {error.lineno}: not JSON ({error.msg}). Is the file truncated?"
        ) from None


def _crs(content: Any) -> Any:
    """RFC 7946 dropped this member, but QGIS and GDAL still write projected files with it."""
    try:
        return content["crs"]["properties"]["name"]
    except (KeyError, TypeError):
        return None
