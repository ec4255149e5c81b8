"""Segments, B-splines and paths. They cannot change: `dataclasses.replace` makes an edited copy."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._bridge import call
from .._wire import Floats, floats
from .records import NUMBERS, POINTS, Record, checked_array, curve_file, fields_of, figures_of, freeze_arrays
from .reports import FitReport, PathReport

# Which reading of a file a path is from, or was made from, and which path of it.
Place = tuple[bytes, int]


class _Curve:
    """What segments, B-splines and paths all answer."""

    def __call__(self, u: ArrayLike, order: int = 0) -> Floats:
        """The points, or derivatives of this order, at parameters within `domain`. The last axis holds their coordinates."""
        parameters = floats(u, "u")
        points: Floats = call("Documents.SamplePath", document=self._alone(), u=parameters.ravel(), order=order)
        return points.reshape(*parameters.shape, points.shape[1])

    @property
    def domain(self) -> tuple[float, float]:
        """The parameters at its two ends."""
        measures = call("Documents.MeasurePath", document=self._alone())
        return measures["start"], measures["end"]

    def length(self) -> float:
        return float(call("Documents.MeasurePath", document=self._alone())["length"])

    def to_path(self) -> "CurvePath":
        """A B-spline's is closed if it is periodic."""
        return _built_path(self._alone())

    def to_scipy(self, *, homogeneous: bool = False) -> Any:
        """As a `scipy.interpolate.BSpline` with the same parameter, if it is one B-spline or Bézier segment.

        A closed one extrapolates periodically. Radii are left out. SciPy has no weights, so a rational curve needs
        `homogeneous=True`: each control is then multiplied by its weight, which follows as one more coordinate. Divide a
        point's other coordinates by that one.
        """
        path = self.to_path()
        only = path.segments[0]
        if len(path.segments) > 1 or only.family not in ("bezier", "b-spline"):
            raise ValueError("Only one B-spline or Bézier segment converts to SciPy's BSpline. Make one with spline.")
        controls = only.controls.copy()
        if homogeneous:
            weights = np.ones(len(controls)) if only.weights is None else only.weights
            controls = np.column_stack([controls * weights[:, None], weights])
        elif only.weights is not None and np.ptp(only.weights) > 0:
            raise ValueError("SciPy's BSpline has no weights. Give homogeneous=True, or approximate this curve with spline.")

        from scipy.interpolate import BSpline as ScipyBSpline  # type: ignore[import-untyped, import-not-found, unused-ignore]

        knots = only.knots.copy() if isinstance(only, BSpline) else np.repeat(path.domain, len(controls))
        return ScipyBSpline(knots, controls, only.degree, extrapolate="periodic" if path.closed else True)

    def _alone(self) -> Record:
        """As a document for the engine."""
        return {"curves": curve_file(paths=[{"segments": [self]}]), "colours": [None], "places": [None]}


@dataclass(frozen=True, eq=False, repr=False)
class Segment(_Curve):
    """One piece of a path, whose parameter runs from 0 to 1. `controls` has a row of two or three coordinates for each.

    `family` is bezier, wang-ball, said-ball, q-bezier, sg-bezier, qgs-ball, qt-bezier or arc. `shape` has the family's
    parameters by name. An arc has its ends for controls, and a `bulge` of tan(sweep / 4).
    """

    controls: Floats
    family: str = "bezier"
    _: KW_ONLY
    radii: Floats | None = None
    weights: Floats | None = None
    shape: Mapping[str, float] | None = None
    bulge: float | None = None
    report: FitReport | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self, controls=POINTS, radii=NUMBERS, weights=NUMBERS)

    @property
    def degree(self) -> int:
        return len(self.controls) - 1

    def __repr__(self) -> str:
        proof = f", within {self.report.errors.max_bound:.4g}" if self.report else ""
        return f"<Segment: {self._summary()}{proof}>"

    def _summary(self) -> str:
        return "an arc" if self.family == "arc" else f"{_rational(self)}{self.family} of degree {self.degree}"


@dataclass(frozen=True, eq=False, repr=False)
class BSpline(_Curve):
    """A B-spline, with as many knots as its controls, plus its degree, plus one.

    A periodic one repeats its first `degree` controls at the end.
    """

    controls: Floats
    knots: Floats
    degree: int = 3
    _: KW_ONLY
    radii: Floats | None = None
    weights: Floats | None = None
    family: str = field(default="b-spline", init=False)

    def __post_init__(self) -> None:
        freeze_arrays(self, controls=POINTS, knots=NUMBERS, radii=NUMBERS, weights=NUMBERS)

    @staticmethod
    def from_scipy(spline: Any) -> "BSpline":
        """From a `scipy.interpolate.BSpline` whose values are points."""
        return BSpline(spline.c[: len(spline.t) - spline.k - 1], spline.t, spline.k)

    def __repr__(self) -> str:
        return f"<BSpline: {self._summary()}>"

    def _summary(self) -> str:
        return f"{_rational(self)}b-spline of degree {self.degree} with {len(self.controls):,} controls"


@dataclass(frozen=True, eq=False, repr=False)
class CurvePath(_Curve):
    """A chain of segments and B-splines. An array among them is taken for the controls of a Bézier segment.

    Its parameter has the values `knots` at its ends and joints: by default 0, 1, 2, …, or those of a lone B-spline. `closed`
    implies no closing segment. `colour` is an index in DXF's palette. A `sampled` path stands for the smooth curve through
    its vertices.
    """

    segments: Sequence[Segment | BSpline]
    _: KW_ONLY
    closed: bool = False
    name: str | None = None
    layer: str | None = None
    colour: int | None = None
    knots: Floats | None = None
    sampled: bool = False
    report: PathReport | None = None
    _place: Place | None = None

    def __post_init__(self) -> None:
        given: Iterable[Any] = self.segments
        segments = tuple(each if isinstance(each, (Segment, BSpline)) else Segment(each) for each in given)
        object.__setattr__(self, "segments", segments)
        freeze_arrays(self, knots=NUMBERS)

    @staticmethod
    def from_samples(points: ArrayLike, radii: ArrayLike | None = None) -> "CurvePath":
        """The path that a table of these points would give. It is closed if the last repeats the first."""
        return _built_path(samples(points, radii))

    @property
    def controls(self) -> Floats:
        """Those of all its segments, with each joint once. For a polyline these are its vertices."""
        dimension = max(segment.controls.shape[1] for segment in self.segments)
        parts: list[Floats] = []
        for segment in self.segments:
            rows = segment.controls
            rows = rows if rows.shape[1] == dimension else np.pad(rows, [(0, 0), (0, 1)])
            parts.append(rows[1:] if parts and parts[-1][-1].tolist() == rows[0].tolist() else rows)
        return np.concatenate(parts)

    @property
    def spline(self) -> BSpline | None:
        """The B-spline that it is, if it is just one."""
        only = self.segments[0] if len(self.segments) == 1 else None
        return only if isinstance(only, BSpline) else None

    def to_path(self) -> "CurvePath":
        return self

    def __repr__(self) -> str:
        count = len(self.segments)
        facts = [self.segments[0]._summary() if count == 1 else f"{count:,} segments"]
        facts += ["sampled"] * self.sampled + ["closed"] * self.closed
        facts += [f"on layer {self.layer!r}"] if self.layer else []
        facts += [f"within {self.report.distance_bound:.4g}"] if self.report else []
        return f"<CurvePath{f' {self.name!r}' if self.name else ''}: {', '.join(facts)}>"

    def _alone(self) -> Record:
        return {"curves": curve_file(paths=[self]), "colours": [self.colour], "places": [None]}

    @staticmethod
    def _from_record(record: Record, colour: int | None, place: Place | None) -> "CurvePath":
        parts: Record = {"segments": [_segment(each) for each in record["segments"]], "colour": colour, "_place": place}
        if "report" in record:
            parts["report"] = PathReport(**figures_of(record["report"]))
        return CurvePath(**fields_of(record) | parts)


def samples(points: ArrayLike, radii: ArrayLike | None = None) -> Record:
    """As a document for the engine."""
    return {
        "samples": checked_array(points, "points", POINTS),
        "radii": None if radii is None else checked_array(radii, "radii", NUMBERS),
    }


def _built_path(document: Record) -> CurvePath:
    reply = call("Documents.Build", document=document)
    return CurvePath._from_record(json.loads(reply["curves"])["paths"][0], None, None)


def _segment(record: Record) -> Segment | BSpline:
    fields = fields_of(record)
    if fields["family"] == "b-spline":
        del fields["family"]
        return BSpline(**fields)
    if "report" in fields:
        fields["report"] = FitReport._from_record(fields["report"])
    return Segment(**fields)


def _rational(curve: Segment | BSpline) -> str:
    return "" if curve.weights is None else "rational "
