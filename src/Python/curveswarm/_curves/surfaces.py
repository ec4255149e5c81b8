"""Surfaces. They cannot change: `dataclasses.replace` makes an edited copy."""

import json
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._bridge import call
from .._wire import Floats, floats
from .records import GRID, NUMBERS, Record, checked_array, curve_file, fields_of, freeze_arrays
from .reports import SurfaceReport


@dataclass(frozen=True, eq=False)
class SurfaceBasis:
    """One direction of a surface: a family of segments with its `shape`, or "b-spline" with its `degree` and `knots`."""

    family: str = "bezier"
    _: KW_ONLY
    shape: Mapping[str, float] | None = None
    degree: int | None = None
    knots: Floats | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self, knots=NUMBERS)


@dataclass(frozen=True, eq=False, repr=False)
class Surface:
    """A tensor-product surface. `controls` has the shape (along u, along v, 3)."""

    controls: Floats
    u: SurfaceBasis = SurfaceBasis()
    v: SurfaceBasis = SurfaceBasis()
    _: KW_ONLY
    weights: Floats | None = None
    name: str | None = None
    report: SurfaceReport | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self, controls=GRID, weights=GRID[:2])

    @staticmethod
    def from_samples(points: ArrayLike) -> "Surface":
        """The smooth surface through a grid of points, of the shape (rows, columns, 3)."""
        reply = call("Documents.Build", document={"grid": list(checked_array(points, "points", GRID))})
        return Surface._from_record(json.loads(reply["curves"])["surfaces"][0])

    def __call__(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The points at parameters that broadcast together. The last axis holds their coordinates."""
        u, v = np.broadcast_arrays(floats(u, "u"), floats(v, "v"))
        document = {"curves": curve_file(surfaces=[self])}
        points: Floats = call("Documents.SampleSurface", document=document, u=u.ravel(), v=v.ravel())
        return points.reshape(*u.shape, 3)

    def __repr__(self) -> str:
        rows, columns, _ = self.controls.shape
        proof = f", within {self.report.distance_bound:.4g}" if self.report else ""
        return f"<Surface{f' {self.name!r}' if self.name else ''}: {rows} by {columns} controls{proof}>"

    @staticmethod
    def _from_record(record: Record) -> "Surface":
        parts: Record = {direction: SurfaceBasis(**record[direction]) for direction in "uv"}
        if "report" in record:
            parts["report"] = SurfaceReport(**fields_of(record["report"]))
        return Surface(**fields_of(record) | parts)
