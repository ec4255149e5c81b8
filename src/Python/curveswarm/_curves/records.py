"""Turns our values into those of the curve file, in which they cross to the engine, and back."""

import dataclasses
import json
import math
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._wire import Floats, floats

Record = dict[str, Any]

COORDINATES = "2 or 3"
NUMBERS, POINTS, GRID = ("n",), ("n", COORDINATES), ("rows", "columns", COORDINATES)


def checked_array(values: ArrayLike, name: str, shape: tuple[str, ...]) -> Floats:
    """A copy that cannot change."""
    array = floats(values, name).copy()
    if array.ndim != len(shape) or (shape[-1] == COORDINATES and array.shape[-1] not in (2, 3)):
        raise ValueError(f"{name} must have the shape ({', '.join(shape)}), not {array.shape}.")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, and are not at index {np.argwhere(~np.isfinite(array))[0].tolist()}.")
    array.flags.writeable = False
    return array


def freeze_arrays(value: object, **shapes: tuple[str, ...]) -> None:
    """Makes checked arrays of those fields of a frozen dataclass that are not None."""
    for name, shape in shapes.items():
        if (given := getattr(value, name)) is not None:
            object.__setattr__(value, name, checked_array(given, name, shape))


def fields_of(record: Record) -> Record:
    """With the file's keys as our fields' names."""
    return {_field(key): value for key, value in record.items()}


def figures_of(record: Record) -> Record:
    """Likewise for a report, in which null stands for infinity."""
    return {name: math.inf if value is None else value for name, value in fields_of(record).items()}


def record_of(value: Any) -> Record:
    """The fields of a dataclass by the file's keys. The file has no place for a colour."""
    items = ((key, getattr(value, name)) for name, key in _keys(value.__class__))
    return {key: None if isinstance(item, float) and math.isinf(item) else item for key, item in items if item is not None}


def curve_file(**contents: object) -> bytes:
    return json.dumps(contents, default=_plain, allow_nan=False).encode()


def _plain(value: Any) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if not dataclasses.is_dataclass(value):
        raise TypeError(f"A curve cannot hold a {type(value).__name__}.")
    return record_of(value)


@cache
def _keys(kind: Any) -> list[tuple[str, str]]:
    names = [field.name for field in dataclasses.fields(kind) if field.name not in ("colour", "_place")]
    return [(name, "points" if name == "controls" else re.sub("_(.)", lambda gap: gap[1].upper(), name)) for name in names]


@cache
def _field(key: str) -> str:
    return "controls" if key == "points" else re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), key)
